"""The papers' tables, through the command line."""

import csv
import functools
import shlex

import pytest

from support import CASES, tidy

with (CASES / "expected.csv").open(encoding="utf-8") as file:
    EXPECTED = list(csv.DictReader(file))


@functools.cache
def results(command):
    return tidy(*(CASES / word if word.endswith(".csv") else word for word in shlex.split(command)))


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: f"{case['sample']}-{case['method']}-{case['quantity']}")
def test_case(case):
    row = results(case["command"])[case["sample"], case["method"], case["quantity"]]
    assert row["unit"] == case["unit"]
    assert float(row["value"]) == pytest.approx(float(case["value"]), abs=float(case["tolerance"]))
    if case["uncertainty"]:
        assert float(row["uncertainty"]) == pytest.approx(float(case["uncertainty"]), rel=0.1)
