"""What several test files need."""

import csv
import io
from pathlib import Path

import pytest
from click.testing import CliRunner

ROOT = Path(__file__).resolve().parents[1]
CASES = ROOT / "tests" / "cases"
FIELD = ROOT / "tests" / "field"


def outside_data(name):
    """A public data file that is not ours to ship. The test is skipped where it is absent."""
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip(f"{name} is not available")
    return path


def run(*arguments, stdin=None):
    """Run the command line in this process. Any traceback fails the test."""
    from fossilshare.cli.main import cli

    return CliRunner().invoke(cli, [str(each) for each in arguments], input=stdin, catch_exceptions=False)


def tidy(*arguments):
    """The CSV rows of a command, by sample, method and quantity."""
    rows = csv.DictReader(io.StringIO(run(*arguments, "--format", "csv").stdout))
    return {(row["sample"], row["method"], row["quantity"]): row for row in rows}
