import sys

import pytest

from plugin_support import SAMPLES


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The working folder, with samples.csv."""
    work = tmp_path / "work"
    work.mkdir()
    (work / "samples.csv").write_text(SAMPLES)
    monkeypatch.chdir(work)
    return work


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Make a distribution `acme-NAME` 1.2 look installed, with an entry point for each module's text."""
    site, modules = tmp_path / "site", []
    site.mkdir()

    def add(name, /, **texts):
        record = site / f"acme_{name}-1.2.dist-info"
        record.mkdir()
        (record / "METADATA").write_text(f"Metadata-Version: 2.1\nName: acme-{name}\nVersion: 1.2\n")
        points = [f"{plugin} = acme_{name}_{plugin}" for plugin in texts]
        (record / "entry_points.txt").write_text("\n".join(["[fossilshare]", *points]))
        for plugin, text in texts.items():
            modules.append(f"acme_{name}_{plugin}")
            (site / f"{modules[-1]}.py").write_text(text, encoding="utf-8")
        monkeypatch.syspath_prepend(site)

    yield add
    for module in modules:
        sys.modules.pop(module, None)
