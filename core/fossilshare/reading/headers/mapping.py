"""A column's heading to its meaning: the user's word first, then ours."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

import attrs

from fossilshare.model.catalogue import Catalogue
from fossilshare.model.errors import InputError
from fossilshare.model.labels import ColumnRole
from fossilshare.reading.headers.lexicon import Lexicon
from fossilshare.reading.headers.meaning import Meaning
from fossilshare.reading.headers.qualifiers import (
    NO_UNIT,
    is_qualifier,
    option_units,
    qualifiers,
    stated,
    stated_among_words,
)
from fossilshare.reading.headers.words import OTHER_MATTER
from fossilshare.reading.options import ReadOptions
from fossilshare.reading.wording import quoted


@attrs.frozen
class Heading:
    """All that stands over a column, or beside a row."""

    text: str
    below: str = ""
    """Further header rows, such as the unit's."""
    above: str = ""
    """A heading over several columns."""

    def __str__(self) -> str:
        return " ".join(filter(None, (self.above, self.text, self.below)))


def _spelling(header: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", header).casefold().split())


def _names_other_matter(words: Iterable[str]) -> bool:
    stems = (re.sub("(analyse|zusammensetzung|untersuchung)n?$", "", word.casefold()) for word in words)
    return not OTHER_MATTER.isdisjoint(stems)


class Headers:
    """Reads the headings of all files of one run."""

    def __init__(self, catalogue: Catalogue, options: ReadOptions) -> None:
        self._catalogue = catalogue
        self.lexicon = Lexicon(catalogue, option_units(options))
        self._given = {header: self._meant(header, meaning) for header, meaning in options.columns.items()}
        if options.id_column:
            self._given[options.id_column] = Meaning(ColumnRole.SAMPLE, rank=-2, mapped=True)
        self._loosely = {_spelling(header): header for header in self._given}
        words = [spelling.split() for spelling in self._loosely]
        self._beginnings = {
            " ".join(each[:length]): self._given[header]
            for each, header in zip(words, self._loosely.values(), strict=True)
            for length in range(1, len(each))
            if self._given[header].is_input
        }
        self._used: set[str] = set()

    def _meant(self, header: str, text: str) -> Meaning:
        if text.strip().casefold() in (ColumnRole.IGNORE, ""):
            return Meaning(mapped=True)
        meaning = self.lexicon.read(text.strip())
        try:
            if meaning.role is ColumnRole.IGNORE:
                name = self._catalogue.name_of(text.partition("[")[0].strip())
                raise InputError(f"write the meaning as in '{self._catalogue.declarations(name)[0].header}'")
            if meaning.is_input and meaning.unit and not self.lexicon.fits(meaning.name, meaning.unit):
                self._catalogue.settle(meaning.name, meaning.unit, meaning.basis)
        except InputError as error:
            raise InputError(f"the column {quoted(header)} cannot mean {quoted(text)}: {error}") from None
        if meaning.choices:
            names = " or ".join(name for name, _ in meaning.choices)
            raise InputError(f"the column {quoted(header)} cannot mean {quoted(text)}: write {names}")
        return attrs.evolve(meaning, mapped=True, rank=-1)

    def _mapping(self, header: str) -> Meaning | None:
        key = header if header in self._given else self._loosely.get(_spelling(header)) if self._given else None
        if key is None:
            return None
        self._used.add(key)
        return self._given[key]

    def glance(self, text: str) -> Meaning:
        """What one cell would mean as a header, for finding the header among the rows."""
        meaning = self._mapping(text) or self.lexicon.read(text)
        if meaning.role is ColumnRole.IGNORE and not meaning.mapped and self._beginnings:
            return self._beginnings.get(_spelling(text), meaning)
        return meaning

    def has_met_id(self) -> bool:
        """Whether the header that the user has named as that of the ids has turned up."""
        return any(self._given[header].role is ColumnRole.SAMPLE for header in self._used)

    def is_known(self, text: str) -> bool:
        return self.glance(text.strip()).role is not ColumnRole.IGNORE

    def matters(self, group: str, text: str) -> bool:
        """Whether a heading over several columns changes the meaning of one of them."""
        unit, basis, unknown = stated_among_words(group)
        return bool(unit or basis or _names_other_matter(unknown)) or self.glance(f"{group} {text}").is_input

    def read_all(self, headings: Sequence[Heading]) -> list[tuple[str, Meaning]]:
        """Each column's header, numbered where it repeats so that a mapping can name it, and its meaning."""
        seen: Counter[str] = Counter()
        found = []
        for heading in headings:
            seen[text := str(heading)] += 1
            is_repeat = bool(text) and seen[text] > 1
            header = f"{text} #{seen[text]}" if is_repeat else text
            found.append((header, self._read(heading, header, is_repeat)))
        return found

    def _read(self, heading: Heading, header: str, is_repeat: bool) -> Meaning:
        if given := self._mapping(header):
            return self._completed(given, heading)
        if not is_repeat and (given := self._mapping(heading.text)):
            # A mapping of the name alone must not flatten rows that differ in unit or basis.
            unit, basis, _ = stated_among_words(f"{heading.above} {heading.below}")
            given = (
                attrs.evolve(given, unit=unit or given.unit, basis=basis or given.basis) if given.is_input else given
            )
            return self._completed(given, heading)
        own = self._read_rows(heading.text, heading.below)
        return self._under_group(own, heading) if heading.above else own

    def _completed(self, given: Meaning, heading: Heading) -> Meaning:
        """What a mapping leaves out may stand in the header."""
        if not given.is_input:
            return given
        own = self.lexicon.read(str(heading))
        unit, basis, unknown = (own.unit, own.basis, ()) if own.is_input else stated_among_words(str(heading))
        if not (given.basis or basis) and qualifiers(unknown).basis:
            given = attrs.evolve(given, doubt="a word in the header may be its basis")
        unit = unit if unit and unit != NO_UNIT and self.lexicon.fits(given.name, unit) else ""
        return attrs.evolve(given, unit=given.unit or unit, basis=given.basis or basis)

    def _read_rows(self, text: str, below: str) -> Meaning:
        read = self.lexicon.read
        if not below or not text:
            return Meaning() if is_qualifier(below) and stated(below).basis else read(text or below)
        alone = read(text)
        if below == "-":
            below = "[-]"
        for attempt in (f"{text} {below}", f"{text} [{below}]"):
            if (meaning := read(attempt)).role is not ColumnRole.IGNORE:
                return meaning
        if alone.is_input and alone.unit and is_qualifier(below):
            return attrs.evolve(alone, doubt=f"the header contradicts {quoted(below)} beside it")
        return read(f"{text} {below}") if alone.is_input or alone.role is ColumnRole.IGNORE else alone

    def _under_group(self, own: Meaning, heading: Heading) -> Meaning:
        whole = self.lexicon.read(str(heading))
        if whole.role in (ColumnRole.INPUT, ColumnRole.UNCERTAINTY) and (whole.role, whole.names) != (
            own.role,
            own.names,
        ):
            return whole
        if not own.is_input:
            return own
        unit, basis, unknown = stated_among_words(heading.above)
        if _names_other_matter(unknown):
            return attrs.evolve(own, doubt=f"under {quoted(heading.above)} it may not be the fuel's {own.name}")
        unit = unit if unit and unit != NO_UNIT and self.lexicon.fits(own.name, unit) else ""
        return attrs.evolve(own, unit=own.unit or unit, group_basis=basis)

    def misspelt(self, unread: Iterable[str]) -> list[str]:
        """Messages on mappings that nearly match a header. Other unused ones may be meant for other files."""
        spellings = {_spelling(header): header for header in unread}
        return [
            f"no column is called {quoted(header)}: did you mean {quoted(spellings[close[0]])}?"
            for header in self._given
            if header not in self._used and (close := difflib.get_close_matches(_spelling(header), spellings, 1, 0.8))
        ]
