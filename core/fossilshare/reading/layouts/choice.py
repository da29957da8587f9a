"""Telling which way round a sheet is: each way is read, and the one that explains most of the sheet is taken."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice

import attrs

from fossilshare.model.errors import InputError
from fossilshare.model.vocabulary.labels import LABELS, ColumnRole
from fossilshare.reading.formats.sheet import Sheet, texts_of
from fossilshare.reading.headers.mapping import Headers
from fossilshare.reading.headers.qualifiers import is_unit
from fossilshare.reading.layouts.region import LAYOUTS, LONG, TRANSPOSED, WIDE, Field, Region
from fossilshare.reading.layouts.wide import regions_by_position, wide_regions
from fossilshare.reading.values.compositions import FEWEST_PARTS
from fossilshare.reading.values.numbers import is_number

_SEARCHED_ROWS = 200
_SEARCHED_COLUMNS = 40
_SEARCHED_IDS = 50
_HAS_UNIT = re.compile(r"%|[gJ]/|\[|pMC")
# Our weights for a header, by how unlikely it is to stand in a sheet by chance: samples are called C or H as well.
_LETTER, _WORD, _WITH_UNIT = 1, 2, 6
# For `Parameter` over the names; and the least that a reading weighs if nothing speaks against it.
_TITLE, _LEAST = 12, 1e-3
# A reading wins if it weighs this many times as much as any in another layout.
_CLEAR = 1.5
_BATCH_LABELS = (ColumnRole.SAMPLE, ColumnRole.TICKET, ColumnRole.DATE, ColumnRole.FUEL)
_WHAT_IT_NEEDS = {
    WIDE: "name the columns of the inputs with --column",
    TRANSPOSED: "name the rows of the inputs with --column",
    LONG: "name its columns sample, analyte and result with --column",
}


@attrs.frozen(eq=False)
class _Candidate:
    regions: list[Region]
    headers: Headers
    weight: float
    name_column: int | None = None
    """Where the names run down the side. The regions then cover only the top of the sheet."""
    is_titled: bool = False

    @property
    def is_wide(self) -> bool:
        return self.name_column is None


def regions_of(sheet: Sheet, headers: Headers) -> list[Region]:
    """The tables on a sheet; none if nothing on it names an input. Raises `InputError` if its layout is in doubt."""
    rows = list(islice((row for row in range(len(sheet.cells)) if (sheet.cells[row] != "").any()), _SEARCHED_ROWS))
    if not rows:
        return []
    widths = None if sheet.widths is None else sheet.widths[: rows[-1] + 1]
    top = attrs.evolve(sheet, cells=sheet.cells[: rows[-1] + 1], widths=widths)
    candidates = _candidates(sheet, top, rows, headers)
    if asked := headers.options.layout:
        fitting = [each for each in candidates if each.regions[0].layout == asked]
        if candidates and not fitting:
            raise InputError(
                f"{sheet.name} cannot be read as --layout {asked}: {_WHAT_IT_NEEDS[asked]}, or leave the option out"
            )
        candidates = fitting
    if not candidates:
        return []
    best = max(candidates, key=lambda each: each.weight)
    if rivals := [each for each in candidates if each.is_wide != best.is_wide and _CLEAR * each.weight > best.weight]:
        ways = " or ".join(
            f"--layout {layout} ({LAYOUTS[layout]})"
            for layout in (each.regions[0].layout for each in (best, rivals[0]))
        )
        raise InputError(f"{sheet.name} has names of inputs both across and down: say which count with {ways}")
    if 0 < best.weight < _LEAST and not asked:
        raise InputError(f"{sheet.name} has headers where the ids should be: say how it is laid out with --layout")
    if best.name_column is not None and len(top.cells) < len(sheet.cells):
        return _side_regions(sheet, best.name_column, best.headers)
    if not any(len(region) and region.having(ColumnRole.INPUT) for region in best.regions):
        raise InputError(f"{sheet.name} has a header in row {best.regions[0].header_row} but no values under it")
    return [region for region in best.regions if len(region)]


def _candidates(sheet: Sheet, top: Sheet, rows: list[int], headers: Headers) -> list[_Candidate]:
    """The readings that are worth weighing."""
    across = _across(wide_regions(sheet, rows, headers), headers)
    inputs = [field for each in across if each.weight >= _LEAST for field in _filled_inputs(each.regions)]
    if all(field.meaning.mapped and len(field.header) == 1 for field in inputs):
        inputs = []  # The letter may be an id, and the mapping a position.
    # Masses without ids, dates or fuels may be those of a sorting, whose categories stand beside them.
    has_only_masses = all(field.meaning.name == "mass" for field in inputs)
    is_labelled = bool(inputs) and (headers.options.records or bool(across[0].regions[0].having(*_BATCH_LABELS)))
    may_be_sorting = has_only_masses and not is_labelled
    asks_for_side = headers.options.layout in (TRANSPOSED, LONG)
    is_plain = any(field.meaning.unit for field in inputs) and not _has_side_title(top, across[0])
    if is_plain and not (may_be_sorting or asks_for_side):
        return across
    down = list(_down(top, headers, across))
    down = [each for each in down if each.is_titled] or down
    compositions = []
    if may_be_sorting or asks_for_side or down:
        compositions = _across(wide_regions(sheet, rows, headers.by_keywords()), headers) if may_be_sorting else []
        compositions += _compositions_down(top, headers, [] if may_be_sorting else across, down)
        # Tonnes of wood and of plastics are likelier to be two fuels.
        compositions = [each for each in compositions if _is_composition(each, in_tonnes=asks_for_side or not inputs)]
    if inputs and may_be_sorting and compositions and headers.options.layout != WIDE:
        across = []
    found = [*across, *down, *compositions]
    if inputs or not (by_position := regions_by_position(sheet, rows, headers)):
        return found
    # The same letters may name rows, or be meant for the headers of another file.
    is_asked = bool(headers.options.columns.keys() - headers.options.site_columns.keys())
    if is_asked and all(_mappings(each.regions) < _mappings(by_position) for each in found):
        found = []
    return [*found, _Candidate(by_position, headers, _LETTER)]


def _compositions_down(
    top: Sheet, headers: Headers, across: list[_Candidate], down: list[_Candidate]
) -> list[_Candidate]:
    found = list(_down(top, headers.by_keywords(), across))
    if down:
        return [each for each in found if each.is_titled or not down[0].is_titled]
    # Of categories and their sub-categories, the more numerous count, whichever has the title.
    return [each if each.is_titled else attrs.evolve(each, weight=each.weight + _TITLE) for each in found]


def _mappings(regions: list[Region]) -> int:
    """How many of the user's mappings a reading follows."""
    return sum(field.meaning.mapped for field in regions[0].fields)


def _across(regions: list[Region], headers: Headers) -> list[_Candidate]:
    if not regions:
        return []
    ids = [text for region in regions for field in region.fields[:1] for text in texts_of(field.cells[:_SEARCHED_IDS])]
    return [_Candidate(regions, headers, _weight(regions, ids, headers))]


def _down(top: Sheet, headers: Headers, across: list[_Candidate]) -> Iterator[_Candidate]:
    """A reading for each column that holds the name of an input."""
    # Ash and water are materials too.
    kinds = [field for each in across for field in each.regions[0].having(ColumnRole.FUEL, ColumnRole.MATERIAL)]
    taken = set() if headers.options.layout else {field.column - 1 for field in kinds}
    for column in range(min(top.cells.shape[1], _SEARCHED_COLUMNS)):
        cells = list(filter(None, texts_of(top.cells[:, column])))
        if 2 * sum(map(is_number, cells)) > len(cells):
            continue
        texts = {text for text in cells if not is_number(text)}
        meanings = [headers.glance(text) for text in texts if not is_unit(text)]
        holds_units = 2 * len(meanings) < len(texts)
        if column in taken or holds_units or not any(each.is_input for each in meanings):
            continue
        if regions := _side_regions(top, column, headers):
            ids = [text for field in regions[0].having(ColumnRole.SAMPLE) for text in texts_of(field.cells)]
            weight = _weight(regions, ids, headers)
            is_titled = bool(weight) and any(each.role is ColumnRole.ANALYTE for each in meanings)
            yield _Candidate(regions, headers, weight + _TITLE if is_titled else weight, column, is_titled)


def _side_regions(sheet: Sheet, name_column: int, headers: Headers) -> list[Region]:
    from fossilshare.reading.layouts.transposed import side_region

    region = side_region(sheet, name_column, headers)
    return [region] if region else []


def _has_side_title(top: Sheet, across: _Candidate) -> bool:
    """Whether a title such as `Parameter` stands in the header or above it."""
    texts = (text for row in range(across.regions[0].header_row) for text in top.texts(row))
    return any(across.headers.glance(text).role is ColumnRole.ANALYTE for text in texts)


def _is_composition(candidate: _Candidate, *, in_tonnes: bool) -> bool:
    meanings = [field.meaning for field in _filled_inputs(candidate.regions[:1])]
    names = {each.name for each in meanings if in_tonnes or each.unit not in ("", "t", "kt")}
    return len(names.intersection(candidate.headers.parts.names)) >= FEWEST_PARTS


def _filled_inputs(regions: list[Region]) -> list[Field]:
    inputs = (field for region in regions for field in region.having(ColumnRole.INPUT))
    return [field for field in inputs if field.has_numbers]


def _weight(regions: list[Region], ids: list[str], headers: Headers) -> float:
    """The weights of the inputs and labels that a reading finds, times the share of its headers that it understands."""
    if not (inputs := _filled_inputs(regions)):
        return 0.0
    labels = [field for field in regions[0].having(*LABELS) if field.column and (field.cells != "").any()]
    weights = {_subject(field): _header_weight(field) for field in (*inputs, *labels)}
    # A header that repeats is likelier a word in the data.
    named = [field for region in regions for field in region.fields if field.header]
    known = {re.sub(r" #\d+$", "", field.header) for field in named if field.meaning.role is not ColumnRole.IGNORE}
    weight = sum(weights.values()) * (len(known) + 1) / (len(named) + 1)
    # No sample is called `C [% dry]`.
    meanings = map(headers.glance, {each for each in ids if _HAS_UNIT.search(each) and not is_unit(each)})
    return (
        min(weight, _LEAST / 2) if any(each.is_input and each.unit and not each.mapped for each in meanings) else weight
    )


def _subject(field: Field) -> object:
    """What counts once, however often it is named."""
    meaning = field.meaning
    return field.header.partition(" #")[0] if meaning.by_keyword else (meaning.role, meaning.names)


def _header_weight(field: Field) -> int:
    meaning = field.meaning
    if meaning.is_input and len(field.header.partition(" #")[0]) == 1:
        return _LETTER
    return _WITH_UNIT if meaning.unit or meaning.mapped else _WORD
