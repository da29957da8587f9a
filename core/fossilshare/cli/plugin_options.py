"""`--plugin`, `--disable` and `--debug`, which may stand anywhere in a command line but are needed first."""

from collections.abc import Collection, Sequence

_VALUE_COUNTS = {"--plugin": 1, "--disable": 1, "--debug": 0}


def split_plugin_options(words: Sequence[str], leave: Collection[str] = ()) -> tuple[list[str], list[str]]:
    """These options with their values, and the other words. The flags in `leave` count as other words."""
    options: list[str] = []
    others: list[str] = []
    position = 0
    while position < len(words) and words[position] != "--":
        flag, joined, _ = words[position].partition("=")
        end = position + 1 + (0 if joined else _VALUE_COUNTS.get(flag, 0))
        is_ours = flag in _VALUE_COUNTS and flag not in leave and end <= len(words)
        (options if is_ours else others).extend(words[position:end])
        position = end
    return options, [*others, *words[position:]]
