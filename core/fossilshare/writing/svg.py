"""A figure as SVG for a page: the same bytes every time, whatever the user's matplotlib settings."""

from __future__ import annotations

import contextlib
import io
import os
import re
import sys
import warnings
from typing import TYPE_CHECKING

from fossilshare.model.document import Figure
from fossilshare.writing.printable import printable

if TYPE_CHECKING:
    import matplotlib.figure

_STYLE = {
    # Text stays text: `$x$` is no formula, and the browser supplies the glyphs of any script.
    "text.parse_math": False,
    "svg.fonttype": "none",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "font.size": 8.5,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#777777",
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e5e5e5",
    "legend.frameon": False,
}
_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))
# Matplotlib numbers its groups from 1 in every figure, and a page must not repeat an id.
_GROUP_ID = re.compile(r'<g id="[^"]*"')


def _import_matplotlib() -> None:
    """Import it even if MPLBACKEND names a backend that is not installed, as Jupyter's does in a `!command`."""
    backend = None if "matplotlib" in sys.modules else os.environ.pop("MPLBACKEND", None)
    import matplotlib

    if backend:
        os.environ["MPLBACKEND"] = backend
        with contextlib.suppress(ValueError):
            matplotlib.rcParams["backend"] = backend


def _plain_logarithmic_labels(canvas: matplotlib.figure.Figure) -> None:
    """Label logarithmic axes with plain numbers. The stock labels are formulas, which are switched off."""
    import matplotlib.ticker

    for axis in (axis for axes in canvas.axes for axis in (axes.xaxis, axes.yaxis)):
        if isinstance(axis.get_major_formatter(), matplotlib.ticker.LogFormatterMathtext):
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(matplotlib.ticker.NullFormatter())


def svg_of(figure: Figure, name: str) -> str:
    """An `svg` element. Figures with different names share no ids."""
    _import_matplotlib()
    import matplotlib.figure
    import matplotlib.style

    drawn = io.StringIO()
    with matplotlib.style.context(["default", _STYLE | {"svg.hashsalt": name}]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support", UserWarning)
        canvas = matplotlib.figure.Figure(figure.size, layout="constrained")
        figure.draw(canvas)
        _plain_logarithmic_labels(canvas)
        canvas.savefig(drawn, format="svg", metadata=_NO_METADATA)
    text = drawn.getvalue()
    return printable(_GROUP_ID.sub("<g", text[text.index("<svg") :]))
