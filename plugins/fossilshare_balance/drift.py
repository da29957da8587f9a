"""A test for drift. Errors that all rows share are constant, so a misfit that moves in time points to an instrument."""

from __future__ import annotations

import numpy as np

from fossilshare import Array

# Our choices. Fouling and the seasons move a sound plant's misfit too, so a shift must be large as well as certain.
_PARTS = 4
_LEAST_ROWS = 6
_LEAST_SHIFT = 1.0  # % of the heat
_STANDARD_ERRORS = 4.0
# A normal distribution's standard deviation per median absolute deviation, and its median's error per that of its mean.
_PER_DEVIATION = 1.4826
_MEDIAN_ERROR = 1.2533


def misfit_shift(misfits: Array) -> float | None:
    """By how many points the heat misfit's median differs between quarters of the rows, if that is beyond doubt.

    Quarters are compared with each other and not along a line, since recalibration turns a drift into a sawtooth.
    """
    if len(misfits) < _PARTS * _LEAST_ROWS:
        return None
    parts = np.array_split(misfits, _PARTS)
    medians = [float(np.median(part)) for part in parts]
    deviations = np.concatenate([part - median for part, median in zip(parts, medians, strict=True)])
    error = _MEDIAN_ERROR * _PER_DEVIATION * np.median(np.abs(deviations)) * np.sqrt(2 / len(parts[-1]))
    shift = max(medians) - min(medians)
    return shift if shift > max(_LEAST_SHIFT, _STANDARD_ERRORS * error) else None
