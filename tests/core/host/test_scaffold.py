"""`plugin new`: names, and never losing a file."""

import tomllib
from pathlib import Path

import pytest

from fossilshare import Registry
from fossilshare.testing import check_method
from support import run


def files_in(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize(
    ("name", "method", "distribution"),
    [
        ("my-lab", "my-lab", "fossilshare-my-lab"),
        ("my_lab", "my_lab", "fossilshare-my-lab"),
        ("MyLab", "mylab", "fossilshare-mylab"),
        ("My Lab", "my-lab", "fossilshare-my-lab"),
        ("14c", "14c", "fossilshare-14c"),
        ("class", "class", "fossilshare-class"),
        ("fossilshare-nir", "fossilshare-nir", "fossilshare-nir"),
    ],
)
def test_a_name_gives_a_folder_a_conforming_method_and_its_entry_point(folder, name, method, distribution):
    assert f"./{name}" in run("plugin", "new", name).stdout
    project = tomllib.loads((folder / name / "pyproject.toml").read_text())["project"]
    assert project["name"] == distribution
    # With fossilshare here, pip would fetch whatever the package index has under that name.
    assert project["dependencies"] == []
    module = project["entry-points"]["fossilshare"][method]
    assert check_method(method, Registry.installed(folder / name / "src" / f"{module.replace('.', '/')}.py")) == []


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("abm", "already belongs to plugin abm"),
        ("SDM_weight", "already belongs to plugin sdm-weight"),
        ("consensus", "already belongs to fossilshare"),
        ("fossilshare", "already belongs to"),
        ("sdm", "a package fossilshare_sdm is already installed"),
        ("../lab", "give its folder as a second argument"),
        *((name, "cannot be a plugin's name") for name in ("", "läb", "a.b", "a--b", 'a"b', "$a", "a" * 41)),
    ],
)
def test_an_unusable_name_is_refused_and_nothing_is_written(folder, name, reason):
    before = files_in(folder.parent)
    outcome = run("plugin", "new", name)
    assert (outcome.exit_code, files_in(folder.parent)) == (2, before)
    assert reason in outcome.stderr


@pytest.mark.parametrize("target", ["empty", "new/and/deep"])
def test_a_folder_can_be_named(folder, target):
    (folder / "empty").mkdir()
    assert run("plugin", "new", "lab", target).exit_code == 0
    assert (folder / target / "src" / "fossilshare_lab" / "method.py").is_file()


@pytest.mark.parametrize("target", ["lab", ".", "samples.csv", "samples.csv/below"])
def test_nothing_is_overwritten(folder, target):
    run("plugin", "new", "lab")
    (folder / "lab" / "README.md").write_text("my own")
    before = files_in(folder)
    assert run("plugin", "new", "lab", target).exit_code == 2
    assert files_in(folder) == before


def test_a_full_disk_leaves_no_half_package(folder, monkeypatch):
    before, real_open = files_in(folder), Path.open

    def open_until_full(path, mode="r", *arguments, **options):
        if path.name == "test_method.py":
            raise OSError(28, "No space left on device")
        return real_open(path, mode, *arguments, **options)

    monkeypatch.setattr(Path, "open", open_until_full)
    assert "No space left on device" in run("plugin", "new", "lab", "new/lab").stderr
    assert files_in(folder) == before
