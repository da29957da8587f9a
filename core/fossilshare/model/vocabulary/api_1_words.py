"""The words that fossilshare itself had taken in plugin API 1. A plugin of that API may own any other word.

`api_1_words.txt` has the keys of that API's inputs, aliases, labels, presets, methods and commands, and never changes.
"""

import functools
from importlib import resources

from fossilshare.model.vocabulary.header_keys import key_of, tokens_of


@functools.cache
def _taken() -> frozenset[str]:
    return frozenset(resources.files(__package__).joinpath("api_1_words.txt").read_text(encoding="utf-8").split())


def was_free(word: str) -> bool:
    """Whether a plugin could have it for an input, alias, preset, method or command."""
    return key_of(tokens_of(word)) not in _taken()
