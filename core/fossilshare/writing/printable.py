"""Users' text without the characters that would steer a terminal or break a file."""

import re

_STEERING = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Such characters are shown as escapes. Line feeds and tabs stay."""
    return _STEERING.sub(lambda match: ascii(match[0])[1:-1], text)
