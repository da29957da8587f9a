"""What all spellings of a header have in common, so that two words can be told to mean the same."""

import functools
import re
import unicodedata
from typing import TypeAlias

Tokens: TypeAlias = tuple[str, ...]

STANDARD_REFERENCE = re.compile(
    r"\b(?:(?:nach|acc\.? to|per|by) )?(?:DIN|EN|ISO|ASTM|CEN|BS|EPA|VDI|UNI|ÖNORM)(?:[ /-]*(?:EN|ISO|TS|TR))*"
    r" ?[A-Z]? ?\d[\w:.-]*|\b(?:at |bei )?(?:105|550|815) ?° ?C\b"
    r"|(?i:at const(?:ant|\.)? (?:volume|pressure))"
)
"""A test standard, or a condition that it prescribes."""

_ONLY_WORDS = re.compile(r"(?i)(?!.*const)[a-z ]*", re.ASCII)
"""Most of the thousands of words that are known at start-up need no cleaning."""
_TOKEN = re.compile(r"[^\W_]+|[%‰/°+<>±]|(?<=[\[(])-(?=[\]) ])|^-$")
_FOOTNOTE = re.compile(r"(?<![mM⁻¹²³⁴-⁹])[¹²³⁴-⁹]⁾?(?=[\s\[(,)]|$)|[ᵃᵇᶜᵈ]⁾?")
# The d of `taux d'humidité` would pass for dry.
_ELISION = re.compile(r"(?i)(?<![^\W_])[dl]['’](?=\w)")
_INVERSE_UNIT = re.compile(r"[ ·⋅*.]([^\W\d_]+) ?\^?[-−–]1\b")
# A small delta is the deviation that is not normalised, which letter case alone tells from the capital.
_SMALL_DELTA = re.compile(r"(?<![^\W_])(?:δ|d|delta) ?(?=\d+[A-Za-z])")


@functools.lru_cache(maxsize=4096)
def tokens_of(text: str) -> Tokens:
    """The words and signs of a header, without punctuation, footnote marks and test standards."""
    if _ONLY_WORDS.fullmatch(text):
        return tuple(text.split())
    if not text.isascii():
        text = unicodedata.normalize("NFKC", _FOOTNOTE.sub("", text)).replace("Δ", "Delta").replace("∆", "Delta")
    if text.count(")") > text.count("("):
        text = re.sub(r"(?<=[\s\]])\w\)", "", text)
    text = _INVERSE_UNIT.sub(r"/\1", STANDARD_REFERENCE.sub("", _ELISION.sub("", text)))
    return tuple(_TOKEN.findall(_SMALL_DELTA.sub("small delta ", re.sub(r"\[1(?=[] ])", "[-", text))))


def key_of(tokens: Tokens) -> str:
    """What all spellings of a name have in common."""
    key = "".join(tokens).casefold()
    return key if key.isascii() else key.replace("ä", "ae").replace("ö", "oe").replace("ü", "ue")
