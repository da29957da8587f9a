"""Which plugins are loaded: files, registrations from Python, and what is disabled."""

import hashlib
import json
import sys

import pytest

from fossilshare import Facility, FossilshareError, InputError, Registry, Sample, compare, hookimpl
from plugin_support import SHARE, method, python, source
from support import ROOT, run, tidy

SOUND = source(methods="[method()]")
TRIPWIRE = "open('loaded', 'w').close()"


def methods_with_results(*arguments):
    return {method for (_, method, _), row in tidy(*arguments).items() if row["value"]}


@pytest.mark.parametrize(
    "arguments",
    [
        "--plugin lab.py compare samples.csv",
        "compare samples.csv --plugin lab.py",
        "--plugin lab.py compare samples.csv --plugin ./lab.py",
    ],
)
def test_a_file_is_loaded_once_and_its_checksum_is_its_version(folder, arguments):
    (folder / "lab.py").write_bytes(SOUND.encode())
    outcome = run(*arguments.split(), "--format", "json")
    assert outcome.exit_code == 0
    assert {each["plugin"] for each in json.loads(outcome.stdout)["results"] if each["method"] == "lab"} == {
        f"lab.py sha256:{hashlib.sha256(SOUND.encode()).hexdigest()[:12]}"
    }
    assert sorted(path.name for path in folder.iterdir()) == ["lab.py", "samples.csv"]


def test_an_edit_of_the_same_length_takes_effect_at_once(folder):
    for divisor in (2, 4):
        (folder / "lab.py").write_text(source(methods=f"[method(compute=lambda x: {{SHARE: x['C'] / {divisor}}})]"))
        rows = tidy("compare", "samples.csv", "--plugin", "lab.py")
        assert float(rows["B", "lab", SHARE]["value"]) == pytest.approx(60 / divisor)


@pytest.mark.parametrize(
    ("name", "reason"), [("absent.py", "cannot read"), ("samples.csv", "must end in .py"), (".", "is a folder")]
)
@pytest.mark.parametrize("command", ["--help", "methods"])
def test_a_wrong_path_is_an_error(name, reason, command):
    outcome = run("--plugin", name, command)
    assert outcome.exit_code == 2
    assert reason in outcome.stderr


def test_nothing_is_loaded_for_lying_in_the_folder(folder):
    for name in ("plugin", "plugins", "conftest", "fossilshare_lab", "lab"):
        (folder / f"{name}.py").write_text(TRIPWIRE)
    (folder / "lab.egg-info").mkdir()
    (folder / "lab.egg-info" / "PKG-INFO").write_text("Name: lab\nVersion: 1\n")
    (folder / "lab.egg-info" / "entry_points.txt").write_text("[fossilshare]\nlab = lab\n")
    assert python("-m", "fossilshare", "compare", "samples.csv", cwd=folder).returncode == 0
    assert not (folder / "loaded").exists()


def test_loading_the_built_in_plugins_needs_no_heavy_library(folder):
    code = "import sys, fossilshare; fossilshare.Registry.installed().commands(); print(*sys.modules)"
    imported = set(python("-c", code, cwd=folder, path=[ROOT / "tests"]).stdout.split())
    assert "fossilshare_abm.method" in imported
    assert imported.isdisjoint({"pint", "scipy", "matplotlib", "rich", "jinja2", "xlsxwriter", "pytest"})


@pytest.mark.parametrize("name", ["lab", "tools", "acme-lab", "Acme_Lab"])
def test_a_method_plugin_or_distribution_is_disabled_by_option_or_site_file(install, folder, name):
    install("lab", tools=SOUND)
    (folder / "site.toml").write_text(f'disabled = ["{name}"]')
    assert "lab" in methods_with_results("compare", "samples.csv")
    for option in (["--disable", name], ["--site", "site.toml"]):
        assert {"lab", "radiocarbon"} & methods_with_results("compare", "samples.csv", *option) == {"radiocarbon"}
    for registry in (None, Registry.installed()):
        assert "lab" not in compare("samples.csv", site="site.toml", registry=registry).methods


def test_a_disabled_distribution_is_not_imported(install, folder):
    install("lab", lab=TRIPWIRE)
    assert run("compare", "samples.csv", "--disable", "lab").exit_code == 0
    assert not (folder / "loaded").exists()


def test_the_inputs_of_a_disabled_method_stay_readable(install):
    install("lab", lab=source(methods="[method()]", aliases="{'modern': '14C'}"))
    site = Facility(inputs={"14C reference": "108 pMC"}, disabled=["radiocarbon"])
    comparison = compare(Sample("A", {"modern": "54 pMC", "C": "40 % dry"}), site=site)
    assert comparison.result("A").value == pytest.approx(40)
    assert not comparison.messages


def test_disabling_one_plugin_does_not_fail_another_of_its_distribution(install):
    own = source(methods="[method(inputs=[Input('gloss', '1')])]")
    install("lab", extras=source(fuels="[Fuel('a', {'gloss': '50 %'})]"), own=own)
    assert Registry.installed().failures == Registry.installed(disabled="own").failures == []


def test_a_misspelt_name_to_disable_is_an_error():
    with pytest.raises(InputError, match="cannot disable 'radiocarbn'"):
        Registry.installed(disabled=["radiocarbn"])


def test_disabling_the_method_of_a_failed_plugin_costs_no_results(install):
    install("lab", tools="1 / 0")
    assert "radiocarbon" in methods_with_results("compare", "samples.csv", "--disable", "lab")


def test_asking_for_a_disabled_method_says_so():
    assert "'hhv' is disabled" in run("compare", "samples.csv", "--method", "hhv", "--disable", "hhv").stderr


def test_a_method_registered_from_python_joins_only_that_registry():
    registry = Registry.installed()
    registry.register(method(), version="7")
    result = compare("samples.csv", registry=registry).result("B", "lab")
    assert (result.value, result.plugin) == (pytest.approx(60), "registered from Python 7")
    assert "lab" not in compare("samples.csv").methods


class Hooks:
    def __init__(self, *methods):
        self._methods = methods

    @hookimpl
    def fossilshare_methods(self):
        yield from self._methods

    @hookimpl(optionalhook=True)
    def fossilshare_hook_of_a_later_api(self):
        sys.exit()


def test_a_failed_registration_raises_and_adds_nothing():
    registry = Registry()
    registry.register(Hooks(method()))
    with pytest.raises(FossilshareError, match="cannot register Hooks: the id 'lab' already belongs to"):
        registry.register(Hooks(method(id="other"), method()))
    assert (list(registry.methods), registry.failures) == (["lab"], [])
    registry.register(method(id="other"))
    assert list(registry.methods) == ["lab", "other"]


@pytest.mark.parametrize("plugin", [None, "abm", len, Hooks])
def test_registering_what_is_no_plugin_raises(plugin):
    with pytest.raises(FossilshareError, match="cannot register"):
        Registry().register(plugin)
