"""From the name of a fuel, as a plant writes it, to a material."""

from __future__ import annotations

import functools
import re
import unicodedata
from collections.abc import Iterable, Iterator, Set

import attrs

from fossilshare.model.material import Material

# Words of form, grade, history and book-keeping. They say nothing of what a fuel is made of.
_NEUTRAL = frozenset(
    """
    waste scrap used spent old recycled recovered post consumer end of life mixed mix sorted unsorted dirty clean pure
    industrial commercial household hazardous liquid solid dry dried wet dewatered fine coarse light heavy high low
    hard soft rigid flexible raw whole cut shredded shred chipped crushed ground milled baled loose fluff flake chip
    crumb granulate granule pellet briquette powder dust piece offcut bale film foil foam bottle packaging fibre fiber
    residue fraction fuel derived grade class category cat type quality lot batch sample supplier delivery stream kiln
    line main burner calciner north south east west imported import local and from code ewc lo low avv asn eu us
    car truck lorry passenger pkw lkw auto ipcc default ii iii iv ai aii aiii aiv
    abfall abfaelle alt gebraucht gebrauchte gemischt gemischte misch sortiert rest reststoff gewerbe fluessig fest
    trocken getrocknet getrockneter entwaessert entwaesserter nass fein grob hart weich roh ganz ganze geschreddert
    geschredderte zerkleinert schnitzel hackschnitzel granulat mahlgut brikett staub spaene ballen folie schaum flasche
    verpackung faser fraktion brennstoff klasse kategorie kat typ sorte qualitaet charge probe lieferant lieferung ofen
    linie hauptbrenner nord sued ost und aus von nr
    """.split()  # noqa: SIM905
)
_ENDINGS = ("", "s", "es", "e", "n", "en", "ien")
# Shorter names, such as PE and PET, would turn up inside ordinary words.
_SHORTEST_PART, _SHORTEST_MENTION = 3, 5
_LONGEST_WORD = 40
_WASTE_CODE = re.compile(r"(?<!\d)(\d\d)[ ._/-]?(\d\d)[ ._/-]?(\d\d)(?!\d)")
_REMARK = re.compile(r"[(,;:]| [-–] | from | von ")
_PART_OF_A_BLEND = re.compile(r"(?<![\d.,])\d\d?(?:[.,]\d+)? ?%")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})

_NOTHING_KNOWN = Material("no material", elements_cannot_tell="no plugin gives end members for it")


def _words(text: str) -> list[str]:
    """Without numbers, single letters and accents."""
    plain = unicodedata.normalize("NFKD", unicodedata.normalize("NFC", text).casefold().translate(_UMLAUTS))
    plain = "".join(letter for letter in plain if not unicodedata.combining(letter))
    return re.findall(r"[^\W\d_]{2,}", re.sub(r"\bno\.? ?\d", " ", plain))


def _split(word: str, stems: Set[str]) -> list[str] | None:
    """A word as stems without their endings, as `braunkohlenstaub` is two; None if it is not made of such."""
    if word in stems:
        return [word]
    for end in range(len(word) - 1, _SHORTEST_PART - 1, -1) if len(word) <= _LONGEST_WORD else ():
        for ending in _ENDINGS if word[:end] in stems else ():
            if not word.startswith(ending, end):
                continue
            if not (rest := word[end + len(ending) :]):
                return [word[:end]]
            if len(rest) >= _SHORTEST_PART and (others := _split(rest, stems)):
                return [word[:end], *others]
    return None


def _waste_codes(text: str) -> list[str]:
    # A spreadsheet drops the first zero of 030307.
    return ["".join(code) for code in _WASTE_CODE.findall(text.zfill(6) if text.isdigit() else text)]


class Materials:
    """The materials that the plugins offer. A later one takes over the names of an earlier one."""

    def __init__(self, materials: Iterable[Material] = ()) -> None:
        self._by_name = {material.name: material for material in materials}
        self._found: dict[str, Material] = {}

    def __iter__(self) -> Iterator[Material]:
        return iter(self._by_name.values())

    @functools.cached_property
    def assumed(self) -> Material:
        """What a sample is taken to be if it names no known material."""
        return next((each for each in reversed(list(self)) if each.is_assumed), _NOTHING_KNOWN)

    def is_ordinary(self, material: Material) -> bool:
        """Whether it has the end members of the assumed material."""
        return (material.biogenic, material.fossil) == (self.assumed.biogenic, self.assumed.fossil)

    def find(self, text: str) -> Material | None:
        """The material that a name or waste code selects beyond doubt, if any."""
        material = self.named(text)
        return material if material.name in self._by_name and not material.is_assumed else None

    def named(self, text: str) -> Material:
        """The material to compute with.

        A name that only mentions one, as `tyre pyrolysis oil` does, is neither that material nor the assumed one.
        """
        if text not in self._found:
            self._found[text] = self._read(text) if text else self.assumed
        return self._found[text]

    def _read(self, text: str) -> Material:
        if text in self._by_name:
            return self._by_name[text]
        mentioned = dict.fromkeys(self._by_code[code] for code in _waste_codes(text) if code in self._by_code)
        mentioned |= dict.fromkeys(self._mentions(text)[0])
        if not mentioned:
            return self.assumed
        material = self._covering(list(mentioned))
        # A remark, such as the supplier in `tyres (Miller Ltd)`, may hold words that we do not know.
        in_name, unknown = self._mentions(_REMARK.split(text.casefold())[0])
        is_plain = not unknown and not _PART_OF_A_BLEND.search(text)
        if material and is_plain and (in_name or _waste_codes(text) or not self._mentions(text)[1]):
            return material
        if material and self.is_ordinary(material):
            return attrs.evolve(material, inputs={})
        names = " and ".join(each.name for each in mentioned)
        return Material(
            f"'{text}'",
            elements_cannot_tell=f"the name mentions {names} but may mean something else, so name its material",
            unsuitable={method: why for each in mentioned for method, why in each.unsuitable.items()},
        )

    def _covering(self, mentioned: list[Material]) -> Material | None:
        """The narrowest of these that covers the others, or else the first material that covers them all."""
        names = {each.name for each in mentioned}
        candidates = sorted(mentioned, key=lambda each: len(each.covers))
        if all(each.biogenic for each in mentioned):
            candidates += self
        return next((each for each in candidates if names <= {each.name, *each.covers}), None)

    def _mentions(self, text: str) -> tuple[list[Material], list[str]]:
        """The materials in a text, longest names first, and the words that are not understood."""
        words = self._stems(text)
        materials, unknown = [], []
        while words:
            length = next((n for n in range(len(words), 0, -1) if tuple(words[:n]) in self._by_words), 0)
            if length:
                materials.append(self._by_words[tuple(words[:length])])
            elif words[0] not in _NEUTRAL:
                unknown.append(words[0])
                materials += self._inside(words[0])
            words = words[length or 1 :]
        return materials, unknown

    def _stems(self, text: str) -> list[str]:
        return [stem for word in _words(text) for stem in _split(word, self._vocabulary) or [word]]

    def _inside(self, word: str) -> list[Material]:
        return [
            material
            for (name, *more), material in self._by_words.items()
            if not more and len(name) >= _SHORTEST_MENTION and (word.startswith(name) or word.endswith(name))
        ]

    @functools.cached_property
    def _by_words(self) -> dict[tuple[str, ...], Material]:
        names = {tuple(self._stems(name)): each for each in self for name in (each.name, *each.aliases)}
        return {words: each for words, each in names.items() if words and not each.is_assumed}

    @functools.cached_property
    def _by_code(self) -> dict[str, Material]:
        return {code: each for each in self for text in each.waste_codes for code in _waste_codes(text)}

    @functools.cached_property
    def _vocabulary(self) -> set[str]:
        """The words of all names, and the neutral ones, less those that are made of shorter ones."""
        words = _NEUTRAL.union(*(_words(name) for each in self for name in (each.name, *each.aliases)))
        stems: set[str] = set()
        for word in sorted(words, key=len):
            if word in _NEUTRAL or not _split(word, stems):
                stems.add(word)
        return stems
