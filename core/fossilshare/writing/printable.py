"""Text made safe for a terminal, a file and a spreadsheet."""

import re
import unicodedata

_STEERING = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_SPELLED = {"±": "+/-", "×": "x", "−": "-", "–": "-", "≤": "<=", "≥": ">=", "‰": "permil", "°": "deg ", "█": "#"}


def printable(text: str) -> str:
    """Text whose control characters are shown as escapes. Line feeds and tabs stay."""
    return _STEERING.sub(lambda match: ascii(match[0])[1:-1], text)


def inert(text: str) -> str:
    """A cell that stays text: an apostrophe goes before what a spreadsheet would take for a formula."""
    text = printable(text)
    return f"'{text}" if _FORMULA.match(text) else text


def encodable(text: str, encoding: str | None) -> str:
    """Text in which what an encoding lacks is spelled out, such as χ as chi in cp1252."""
    if text.isascii() or not encoding:
        return text
    return "".join(each if each.encode(encoding, "ignore") else _spelled(each) for each in text)


def _spelled(character: str) -> str:
    plain = "".join(each for each in unicodedata.normalize("NFKD", character) if not unicodedata.combining(each))
    if greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(plain[:1] or " ", "")):
        return greek[2].lower() if greek[1] == "SMALL" else greek[2].title()
    if plain in _SPELLED:
        return _SPELLED[plain]
    return plain if plain and plain.isascii() else ascii(character)[1:-1]
