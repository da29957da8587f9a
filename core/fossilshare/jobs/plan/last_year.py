"""What a stream's past analyses show about the errors of any plan."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from fossilshare.engine.inputs.conversion import standard
from fossilshare.jobs.plan.prediction import DAYS, ErrorModel
from fossilshare.jobs.report.estimate import sampling, two_phase
from fossilshare.jobs.report.estimate.analyses import Series, Stream, measured, share_without
from fossilshare.jobs.report.estimate.variation import LEAST_ANALYSES
from fossilshare.model.arrays import Array
from fossilshare.model.basis import Basis
from fossilshare.model.catalogue import completed
from fossilshare.model.errors import InputError
from fossilshare.model.sampling import CARBON_VARIATION, MOISTURE_VARIATION, SHARE_VARIATION

_REFERENCE_VALUE = "14C reference"
_TYPICAL_NOISE = 0.5
"""Points, of one 14C result, for a fuel that has none yet. Our assumption."""
_LEAST_SHARE = 1.0


class LastYear(NamedTuple):
    """A stream's analyses, summed up."""

    errors: ErrorModel
    share: float
    """The mean fossil share of the carbon, in %."""
    samples: int
    references: int
    reference: str
    """The reference method; empty if it has had none."""
    notes: list[str]


def _factors(stream: Stream) -> list[sampling.Property]:
    """Carbon and dry matter; or the carbon as received, if the moisture is not known."""
    declared = standard("C", "%", Basis.DRY), standard("moisture", "%", Basis.AR), standard("C", "%", Basis.AR)
    dry, water, wet = stream.series([measured(each) for each in declared])
    has_both = dry.known.any() and dry.known.sum() >= wet.known.sum()
    wanted = (
        [(CARBON_VARIATION, dry.values), (MOISTURE_VARIATION, 100 - water.values)]
        if has_both
        else [(CARBON_VARIATION, wet.values)]
    )

    def mean(values: Array) -> float:
        return float(np.nanmean(values)) if (values > 0).any() else 100.0

    return [sampling.varying(stream, typical, values, mean(values), DAYS) for typical, values in wanted]


def _unmeasured_reference(stream: Stream, share: float) -> float:
    """Points by which the error of the 14C reference would move this share."""
    declared = next(iter(stream.study.registry.catalogue().declarations(_REFERENCE_VALUE)), None)
    if declared is not None:
        (value,) = stream.series([lambda calculation: calculation.resolver(completed(declared))])
        if value.known.any():
            return (100 - share) * value.typical_uncertainty / float(np.nanmean(value.values))
    raise InputError(f"there is no reference result, and no {_REFERENCE_VALUE} to tell how good one would be")


def _misfit(reference: Series | None, routine: Series, noise: float) -> tuple[float, int]:
    """The scatter of reference less routine result in points, and how many samples have both."""
    expected = noise**2 + float(np.median(routine.noise[routine.known])) ** 2
    differences = (reference.values - routine.values)[reference.known & routine.known] if reference else np.zeros(0)
    if not len(differences):
        return math.sqrt(expected + two_phase.TYPICAL_MISFIT**2), 0
    return two_phase.offset_of(differences, expected).scatter, len(differences)


def last_year(stream: Stream) -> LastYear:
    """Raises `InputError` if no analysis gives a fossil share."""
    reference: Series | None = None
    if best := two_phase.best_reference(stream):
        method, reference, routine, _ = two_phase.phases(stream, *best)
    else:
        method, (routine,) = "", stream.series([share_without("")])
    known = [each for each in (reference, routine) if each and each.known.any()]
    if not known:
        raise InputError("no analysis gives its fossil share")
    if (share := float(np.nanmean(known[0].values))) < _LEAST_SHARE:
        raise InputError(
            f"it is under {_LEAST_SHARE:g} % fossil, so an uncertainty in % of its fossil CO2 says nothing"
        )

    most = max(known, key=lambda each: np.count_nonzero(each.known & ~stream.is_composite))
    properties = [sampling.varying(stream, SHARE_VARIATION, most.values, share, DAYS), *_factors(stream)]
    per_point = 100 / share
    slopes = np.array([per_point, *[100.0] * (len(properties) - 1)])
    scatter, drift = (math.sqrt(max(slopes @ each @ slopes, 0)) for each in sampling.between_samples(properties))
    notes = []
    if typical := ", ".join(
        f"{each.typical.name} {each.stated:.2g} %" for each in properties if each.variation.is_typical
    ):
        notes.append(
            f"too few analyses, or too close in time, to show how the fuel varies: typical values are used ({typical})"
        )

    noise = float(np.median(reference.noise[reference.known])) if reference else _TYPICAL_NOISE
    bias = reference.common_uncertainty if reference else _unmeasured_reference(stream, share)
    misfit = routine_bias = None
    if routine.known.any():
        points, pairs = _misfit(reference, routine, noise)
        misfit, routine_bias = per_point * points, per_point * routine.common_uncertainty
        if pairs < LEAST_ANALYSES:
            notes.append(
                f"{pairs} samples have both kinds of result, so their scatter is assumed to be {points:.1f} points"
            )
    errors = ErrorModel(scatter, drift, per_point * noise, per_point * bias, misfit, routine_bias)
    return LastYear(errors, share, int(most.known.sum()), int(reference.known.sum()) if reference else 0, method, notes)
