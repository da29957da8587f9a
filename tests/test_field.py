"""Files of the kinds that users bring, through the command line."""

import csv
import functools
import io
import re
import shlex

import pytest

from support import FIELD, run

with (FIELD / "expected.csv").open(encoding="utf-8") as file:
    EXPECTED = list(csv.DictReader(file))


@functools.cache
def outcome_of(command):
    """The rows by sample, method and quantity, where the method * is the first; and how the command ended."""
    words = [FIELD / word if (FIELD / word).is_file() else word for word in shlex.split(command)]
    ended = run(*words, "--format", "csv")
    rows = {}
    for row in csv.DictReader(io.StringIO(ended.stdout)):
        rows[row["sample"], row["method"], row["quantity"]] = row
        rows.setdefault((row["sample"], "*", row["quantity"]), row)
    return rows, ended


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: f"{case['command']}-{case['sample']}-{case['rule']}")
def test_the_right_value_or_the_allowed_way_out(case):
    """`unless` allows no value at all (`none`), or a warning that matches it. A value of -1 is never right."""
    rows, ended = outcome_of(case["command"])
    row, unless = rows.get((case["sample"], case["method"], case["quantity"]), {}), case["unless"]
    assert "Usage:" not in ended.stderr
    assert unless or ended.exit_code == 0, ended.stderr
    warnings = ended.stderr + (row["notes"] if row.get("status") in ("warning", "failed") else "")
    has_way_out = not row.get("value") if unless == "none" else unless and re.search(unless, warnings, re.IGNORECASE)
    if not has_way_out:
        interval = 1.96 * float(row["uncertainty"] or 0) if case["rule"] == "covers" else 0
        assert row["unit"] == case["unit"]
        assert float(row["value"]) == pytest.approx(float(case["value"]), abs=float(case["tolerance"]) + interval)
