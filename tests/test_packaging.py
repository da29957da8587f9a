"""The command works from an installation, away from the checkout."""

import os
import shutil
import subprocess
import sys

import pytest

from support import ROOT


def install_and_compare(source, folder):
    """Into a folder of its own, which goes before the environment's copy."""
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--no-build-isolation", "--no-index"]
    subprocess.run([*pip, "--target", folder / "site", source], check=True, capture_output=True)
    script = "import fossilshare.cli.main as m; print(m.__file__, flush=True); m.main()"
    environment = os.environ | {"PYTHONPATH": str(folder / "site")}
    command = [sys.executable, "-c", script, "compare", "--example"]
    output = subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True, text=True).stdout
    assert output.startswith(str(folder / "site"))
    assert "Best estimate" in output


def test_from_a_wheel_built_from_the_sdist(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "sdist", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    install_and_compare(next(tmp_path.glob("*.tar.gz")), tmp_path)
    sources = {path.relative_to(ROOT / root) for root in ("core", "plugins") for path in (ROOT / root).rglob("*.*")}
    assert [each for each in sources if each.suffix != ".pyc" and not (tmp_path / "site" / each).exists()] == []


@pytest.mark.skipif(not (shutil.which("git") and (ROOT / ".git").exists()), reason="needs a git checkout")
def test_from_a_git_url(tmp_path):
    install_and_compare(f"git+{ROOT.as_uri()}", tmp_path)
