"""The flow diagram. Lengths are in inches."""

from __future__ import annotations

import functools
import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING

from fossilshare import Figure
from fossilshare_mrf.equations import KG_PER_T
from fossilshare_mrf.evaluation import Evaluation
from fossilshare_mrf.layout import POINTER, UNIT, Box, layout
from fossilshare_mrf.schema import FUEL, PRODUCT, RESIDUE

if TYPE_CHECKING:
    import matplotlib.figure
    from matplotlib.axes import Axes

_COLUMN, _ROW = 1.86, 0.58
_WIDTH, _HEIGHT = 1.56, 0.36
_FONT_POINTS, _LETTERS_A_LINE = 8.0, 23
_HEAD = 0.07
_THINNEST_POINTS, _POINTS_PER_TONNE = 0.6, 11.0
_INK, _STREAM = "#1f2933", "#8c9aa8"
_FILLS = {UNIT: "#e3ecf5", POINTER: "#ffffff", PRODUCT: "#cfe9d4", FUEL: "#fbdcb0", RESIDUE: "#dedbd7"}
_CAPTION = (
    "Flows in kg per tonne delivered; a line's width follows its mass. Units are blue, products green, fuel orange and "
    "residue grey. Balers are left out."
)


def flow_diagram(evaluation: Evaluation) -> Figure:
    boxes = layout(evaluation)
    size = (_COLUMN * (1 + max(box.column for box in boxes)), _ROW * (1 + max(box.row for box in boxes)))
    caption = _CAPTION
    if any(box.kind == POINTER for box in boxes):
        caption += " A dashed box leads to the unit of that name below."
    return Figure(caption, functools.partial(_draw, boxes, size), size)


def _draw(boxes: Sequence[Box], size: tuple[float, float], figure: matplotlib.figure.Figure) -> None:
    figure.set_layout_engine("none")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, size[0]), ylim=(size[1], 0))
    axes.set_axis_off()
    for box in boxes:
        _draw_box(axes, box)
        if box.parent:
            _draw_stream(axes, box.parent, box)


def _centre(box: Box) -> tuple[float, float]:
    return _COLUMN * (box.column + 0.5), _ROW * (box.row + 0.5)


def _draw_box(axes: Axes, box: Box) -> None:
    from matplotlib.patches import Rectangle

    x, y = _centre(box)
    corner, line = (x - _WIDTH / 2, y - _HEIGHT / 2), "--" if box.kind == POINTER else "-"
    axes.add_patch(Rectangle(corner, _WIDTH, _HEIGHT, fc=_FILLS[box.kind], ec=_INK, lw=0.6, ls=line, zorder=2))
    lines = textwrap.wrap(f"to {box.name}" if box.kind == POINTER else box.name, _LETTERS_A_LINE)
    kg = KG_PER_T * box.mass
    lines.append(f"{kg:.1f} kg" if kg >= 0.05 else "< 0.1 kg")
    size = _FONT_POINTS * 2 / len(lines)
    axes.text(x, y, "\n".join(lines), ha="center", va="center", fontsize=size, color=_INK, zorder=3)


def _draw_stream(axes: Axes, source: Box, target: Box) -> None:
    (x0, y0), (x1, y1) = _centre(source), _centre(target)
    points = _THINNEST_POINTS + _POINTS_PER_TONNE * target.mass
    half = points / 72 / 2 + 0.035
    if source.column == target.column:
        tip = y1 - _HEIGHT / 2
        path, head = ([x0, x0], [y0, tip - _HEAD]), ([x1 - half, x1, x1 + half], [tip - _HEAD, tip, tip - _HEAD])
    else:
        # Several streams leave only the delivery: they share the gap between the columns.
        tip, bend = x1 - _WIDTH / 2, x0 + _WIDTH / 2 + (_COLUMN - _WIDTH) / 3
        path = [x0, bend, bend, tip - _HEAD], [y0, y0, y1, y1]
        head = [tip - _HEAD, tip, tip - _HEAD], [y1 - half, y1, y1 + half]
    axes.plot(*path, color=_STREAM, lw=points, solid_capstyle="butt", solid_joinstyle="miter", zorder=1)
    axes.fill(*head, color=_STREAM, lw=0, zorder=1)
