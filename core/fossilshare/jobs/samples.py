"""`fossilshare.read_samples`: the rows of files as `Sample` objects."""

from __future__ import annotations

from typing import Unpack

from fossilshare.jobs.options import Options, open_files
from fossilshare.model.sample import Sample
from fossilshare.reading.samples import samples_of
from fossilshare.reading.sources import Sources


def read_samples(*sources: Sources, **options: Unpack[Options]) -> list[Sample]:
    """A `Sample` for each row of these files or data frames. Any job takes them back, with the same results.

    Only the options that say how to read apply here. Give `site`, `fuel` and `overrides` to the job as well.
    """
    return list(samples_of(open_files(sources, **options)))
