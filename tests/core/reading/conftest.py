"""All data in these tests are synthetic, unless they come from `outside_data`."""

import math

import pytest

from fossilshare.host.registry import Registry
from fossilshare.model.measurement import as_basis
from fossilshare.reading.options import ReadOptions
from fossilshare.reading.tables import read_table


class Read:
    """A table, in a form that is easy to compare."""

    def __init__(self, table):
        self.table, self.ids, self.messages = table, list(table.ids), "\n".join(table.messages)
        self.unsettled = {column.name: column.unsettled for column in table.columns if column.unsettled}
        self.values = self._by_header("values")
        self.uncertainties = self._by_header("uncertainties")
        self.errors = {
            (table.ids[row], column.name): text for column in table.columns for row, text in column.errors.items()
        }
        self.dates = [str(date) for date in table.dates]
        self.meanings = {reading.header: reading.meaning for reading in table.readings}

    def _by_header(self, attribute):
        found = {}
        for column in self.table.columns:
            if not column.unsettled:
                header = " ".join(filter(None, (column.name, column.unit.replace("wt%", "%"), column.basis)))
                merged = found.setdefault(header, [None] * len(self.ids))
                for row, number in enumerate(getattr(column, attribute).tolist()):
                    if not math.isnan(number):
                        assert merged[row] is None, f"two columns give {header} for one sample"
                        merged[row] = round(number, 9)
        return found


@pytest.fixture(scope="session")
def catalogue():
    return Registry.installed().catalogue()


@pytest.fixture(scope="session")
def read(catalogue, tmp_path_factory):
    """Reads texts, bytes or paths as files."""
    folder = tmp_path_factory.mktemp("tables")

    def read_files(*contents, basis=None, catalogue=catalogue, **options):
        paths = []
        for number, content in enumerate(contents, 1):
            if isinstance(content, str | bytes):
                path = folder / f"lab{number}.csv"
                path.write_bytes(content.encode() if isinstance(content, str) else content)
                content = path
            paths.append(content)
        return Read(read_table(paths, catalogue, ReadOptions(basis=as_basis(basis), **options)))

    return read_files
