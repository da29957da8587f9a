"""The main job."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Unpack

from fossilshare.api.study import Options, Sources, open_study
from fossilshare.engine.comparison import Comparison
from fossilshare.engine.monte_carlo import MonteCarlo
from fossilshare.model.inputs import texts


def compare(
    *sources: Sources,
    methods: Iterable[str] = (),
    quantities: Iterable[str] = (),
    samples: Iterable[str] = (),
    monte_carlo: int | None = None,
    seed: int = 0,
    **options: Unpack[Options],
) -> Comparison:
    """Run every method that the data allow on files or `Sample` objects.

    `methods`, `quantities` and `samples` narrow it. `monte_carlo` is a number of draws that replace first-order
    propagation. Raises `InputError` if a file or option is unusable; a bad value fails only the results that need it.
    """
    draws = None if monte_carlo is None else MonteCarlo(monte_carlo, seed)
    return Comparison(open_study(sources, **options), texts(methods), texts(quantities), texts(samples), draws)
