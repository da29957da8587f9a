import pytest

import fossilshare


@pytest.fixture
def table(tmp_path):
    """Write a CSV file from its lines."""

    def write(*lines, name="rows.csv"):
        (tmp_path / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        return tmp_path / name

    return write


@pytest.fixture
def report_of(table):
    """A report on one file, with an exact 14C reference of 100 pMC so that 40 pMC is 60 % fossil."""

    def report(*lines, **options):
        return fossilshare.report(table(*lines), **{"overrides": {"14C reference": "100 ± 0 pMC"}} | options)

    return report
