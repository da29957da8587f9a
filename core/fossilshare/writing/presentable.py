"""What all results share: they print, show in a notebook, become data frames and pickle."""

from __future__ import annotations

import importlib
import itertools
import pickle
from collections.abc import Callable
from typing import Any

from fossilshare.model.document import Document, Figure, Section, Text
from fossilshare.model.results import TIDY_COLUMNS

_MOST_PLOTS = 3
"""In a notebook. The HTML page has them all."""


class Presentable:
    """The base of what a job returns. A subclass supplies `document`, and can then be passed to `write`."""

    __slots__ = ()

    def document(self) -> Document:
        """Its results, and the sections and figures that every format is made from."""
        raise NotImplementedError

    def to_pandas(self) -> Any:
        """A pandas data frame with the rows and columns of the tidy CSV."""
        frame = _library("pandas").DataFrame(self._tidy_columns())
        return frame.astype({"value": float, "uncertainty": float})

    def to_polars(self) -> Any:
        """The same as a polars data frame."""
        schema = dict.fromkeys(TIDY_COLUMNS, str) | {"value": float, "uncertainty": float}
        return _library("polars").DataFrame(self._tidy_columns(), schema=schema)

    def _tidy_columns(self) -> dict[str, list[object]]:
        columns: dict[str, list[object]] = {name: [] for name in TIDY_COLUMNS}
        for result in self.document().every_result():
            for name, cell in result.as_record().items():
                columns[name].append(cell)
        return columns

    def __str__(self) -> str:
        from fossilshare.writing.terminal import plain_text

        return plain_text(_summary(self.document())).rstrip("\n")

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        """For IPython in a terminal, which would otherwise show the short `repr`."""
        return {"text/plain": str(self)}

    def _repr_html_(self) -> str:
        from fossilshare.writing.html_file import sections_html

        document = self.document()
        plots = (
            Section(section.title, [part])
            for section in (document.details or tuple)()
            for part in section.parts
            if isinstance(part, Figure)
        )
        return sections_html([*_summary(document), *itertools.islice(plots, _MOST_PLOTS)])

    def __reduce_ex__(self, protocol: object) -> tuple[Callable[[bytes], object], tuple[bytes]]:
        from fossilshare.writing.pickling import pickled

        return pickle.loads, (pickled(self, Presentable),)


def _summary(document: Document) -> list[Section]:
    """With the warnings, which the command line prints apart."""
    warnings = [Section("Warnings", [Text(each, "warning") for each in document.warnings])] if document.warnings else []
    return [*document.summary(), *warnings]


def _library(name: str) -> Any:
    try:
        return importlib.import_module(name)
    except ImportError as error:
        raise ImportError(f"to_{name}() needs {name}: pip install {name}") from error
