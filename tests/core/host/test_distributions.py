"""The scaffolded and the tutorial's plugin, built as wheels and installed into a folder of the test's own."""

import json
import re
import shlex
import shutil
import zipfile

import pytest
from hatchling.builders.wheel import WheelBuilder

from plugin_support import SHARE, python
from support import ROOT, run

TUTORIAL = ROOT / "docs" / "tutorial"
BLOCKS = re.findall(
    r'^```(\w+)(?: title="(.+?)")?\n(.*?)^```$',
    (ROOT / "docs" / "plugin-tutorial.md").read_text(encoding="utf-8"),
    re.MULTILINE | re.DOTALL,
)


def wheel_of(project, folder):
    folder.mkdir(exist_ok=True)
    return next(iter(WheelBuilder(str(project)).build(directory=str(folder), versions=["standard"])))


def install_into(site, project, members=""):
    """For a wheel of pure Python without scripts, installing is unpacking."""
    with zipfile.ZipFile(wheel_of(project, site.with_name("wheels"))) as wheel:
        wheel.extractall(site, [name for name in wheel.namelist() if members in name])


def test_both_plugins_install_as_distributions_and_appear_in_the_comparison(folder, tmp_path):
    run("plugin", "new", "my-lab")
    site = tmp_path / "site"
    for project in (folder / "my-lab", TUTORIAL / "tga"):
        install_into(site, project)
    (folder / "both.csv").write_text(
        "sample,C [% dry],ash [% dry],Step 2,biogenic C [% daf],fossil C [% daf]\nA,55,20,41.6,50,75\n"
    )
    arguments = ["compare", "both.csv", "--fuel", "pellets", "--format", "json"]
    ended = python("-m", "fossilshare", *arguments, cwd=folder, path=[site])
    assert (ended.returncode, ended.stderr) == (0, "")
    results = {(each["method"], each["quantity"]): each for each in json.loads(ended.stdout)["results"]}
    # By hand: C is 68.75 % daf, three quarters from 50 to 75; the loss is 52 % daf, halfway from 12 to 92.
    for key, value, unit, plugin in [
        (("my-lab", SHARE), 100 * 0.75 * 75 / 68.75, "%", "fossilshare-my-lab 0.1.0"),
        (("tga", "fossil_mass_share"), 50, "%", "fossilshare-tga 0.2.0"),
        (("tga", "plastics"), 400, "kg/t", "fossilshare-tga 0.2.0"),
    ]:
        assert [results[key][name] for name in ("value", "unit", "plugin")] == [pytest.approx(value), unit, plugin]
        assert results[key]["uncertainty"] > 0
    tests = python("-m", "pytest", "my-lab", cwd=folder, path=[site])
    assert "3 passed" in tests.stdout, tests.stdout


@pytest.mark.parametrize(
    "arguments",
    ["methods", "compare --example", "explain --example", "check --example", "compare --example --format html"],
)
def test_the_scaffolded_method_appears(arguments):
    run("plugin", "new", "my-lab")
    outcome = run(*arguments.split(), "--plugin", "my-lab/src/fossilshare_my_lab/method.py")
    assert outcome.exit_code == 0
    assert "my-lab" in outcome.stdout


def test_the_scaffolded_method_does_not_move_a_measured_consensus():
    run("plugin", "new", "lab")
    with_it, without_it = (
        run("compare", "--example", "--method", "consensus", "--format", "csv", *more).stdout
        for more in (["--plugin", "lab/src/fossilshare_lab/method.py"], [])
    )
    assert SHARE in with_it
    assert with_it == without_it


def test_the_tutorial_lists_its_files_as_they_are():
    listed = {title: text for _, title, text in BLOCKS if title}
    files = [path for path in TUTORIAL.rglob("*.*") if path.suffix != ".pyc" and path.name != "__init__.py"]
    assert listed == {path.relative_to(TUTORIAL).as_posix(): path.read_text(encoding="utf-8") for path in files}


def test_the_tutorial_method_is_short():
    assert len((TUTORIAL / "tga" / "src" / "fossilshare_tga" / "method.py").read_bytes().splitlines()) <= 30


def pip(words, folder, site):
    """What the tutorial's pip commands come to, without a package index and outside this environment."""
    if words[:2] == ["install", "-e"]:
        shutil.rmtree(site, ignore_errors=True)
        install_into(site, folder / words[2], members=".dist-info/")
    elif words[0] == "wheel":
        wheel_of(folder / words[1], folder)
    else:
        assert words == ["install", "pytest"]


def test_the_tutorial_can_be_followed(folder, tmp_path):
    site = tmp_path / "site"
    for language, title, text in BLOCKS:
        if title:
            (folder / title).write_text(text, encoding="utf-8")
        for step in text.split("$ ")[1:] if language == "console" else ():
            command, *expected = step.splitlines()
            program, *words = shlex.split(command)
            if program == "pip":
                pip(words, folder, site)
                continue
            ended = python("-B", "-m", program, *words, cwd=folder, path=[site, folder / "tga" / "src"])
            assert ended.returncode == 0, ended.stdout + ended.stderr
            for line in set(expected) - {"..."}:
                assert " ".join(line.split()) in " ".join(ended.stdout.split())
    assert (folder / "fossilshare_tga-0.2.0-py3-none-any.whl").is_file()
