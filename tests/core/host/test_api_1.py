"""A plugin written for API 1 gives what it gave in fossilshare 0.1.0, which wrote results.csv."""

import csv

import pytest

from support import ROOT, run, tidy

STORED = ROOT / "tests" / "stored" / "api-1"
OPTIONS = (STORED / "run.acme", "--plugin", STORED / "acme.py", "--fuel", "acme blend")


def test_it_gives_the_same_values_uncertainties_and_statuses():
    quantities = [f"--quantity={name}" for name in ("fossil_mass_share", "fossil_carbon_share", "paper")]
    now = tidy("compare", *OPTIONS, "--method", "acme", *quantities)
    then = list(csv.DictReader((STORED / "results.csv").read_text(encoding="utf-8").splitlines()))
    assert len(now) == len(then) == 9
    for old in then:
        new = now[old["sample"], old["method"], old["quantity"]]
        assert (new["status"], new["unit"]) == (old["status"], old["unit"])
        for column in ("value", "uncertainty"):
            assert float(new[column] or "nan") == pytest.approx(float(old[column] or "nan"), nan_ok=True)


def test_its_command_prints_the_same():
    outcome = run("acme", *OPTIONS)
    assert (outcome.stdout, outcome.stderr) == ("63 ± 22\n", "")


def test_it_still_conforms():
    assert run("plugin", "check", STORED / "acme.py").exit_code == 0
