"""`fossilshare.calibrate`: end members fitted to reference samples, and how well the methods do with them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Unpack

import attrs
import numpy as np

from fossilshare.engine.calculation import Calculation
from fossilshare.engine.study import Study
from fossilshare.jobs.calibrate import mixing
from fossilshare.jobs.calibrate.references import References, per_row, references
from fossilshare.jobs.options import Options, Sources, open_study
from fossilshare.model.arrays import Array, Indices
from fossilshare.model.end_members import CALIBRATED_RANGE, END_MEMBER_INPUTS, KINDS, PROPERTIES
from fossilshare.model.errors import InputError
from fossilshare.model.measurement import Covariation, Measurement, covarying
from fossilshare.model.method import Method, Role
from fossilshare.model.quantities import MASS_SHARE
from fossilshare.model.results import Provenance
from fossilshare.model.statistics import student_factor
from fossilshare.model.table import Column, Places

LEAST_SAMPLES = 3
# Up to this many samples, each is left out by itself; more are left out in this many groups.
MOST_FOLDS = 30
_PROBE = 0.01


@attrs.frozen
class Performance:
    """A method against the reference, in points."""

    method: str
    samples: int
    bias_before: float
    rmse_before: float
    bias_after: float
    """Each sample is predicted from a fit without it."""
    rmse_after: float
    uncertainty_after: float
    """The typical standard uncertainty of a result with the calibration."""


@attrs.frozen(eq=False)
class Calibration:
    """What `fossilshare.calibrate` finds for one fuel."""

    fuel: str
    """Empty if the samples name none; the inputs then belong to the facility."""
    reference: str
    quantity: str
    """The share that the reference measures, and `performance` refers to."""
    samples: tuple[str, ...]
    inputs: Mapping[str, Measurement]
    """For `update_site`, a `Fuel` or `overrides`."""
    performance: tuple[Performance, ...]
    warnings: tuple[str, ...]
    provenance: Provenance


def _best_reference(study: Study, rows: Indices, chosen: str | None) -> References:
    methods = study.registry.methods.values()
    candidates = [study.registry.method(chosen)] if chosen else [m for m in methods if m.role is Role.REFERENCE]
    if any(method.model_error for method in candidates):
        raise InputError(f"{chosen} rests on the end members itself, so it cannot be their reference")
    found = [each for method in candidates if (each := references(study, rows, method))]
    if enough := [each for each in found if len(each.rows) >= LEAST_SAMPLES]:
        return min(enough, key=lambda each: each.typical_uncertainty)
    raise InputError(
        f"calibrating needs at least {LEAST_SAMPLES} samples with a result of {' or '.join(m.id for m in candidates)}"
        f" and with C or HHV and ash, and there are {max((len(each.rows) for each in found), default=0)}"
    )


def _fitted(known: References) -> list[int]:
    """The positions of the end members to keep: what was measured, and the carbon, which converts every share."""
    measured = np.isfinite(known.observed.properties).any(axis=0) | (np.array(PROPERTIES) == "C")
    return [int(position) for position in np.flatnonzero(np.tile(measured, len(KINDS)))]


def _measurements(known: References, source: str) -> dict[str, Measurement]:
    fit, kept = mixing.fit(known.observed), _fitted(known)
    covariations = covarying("calibrated end members", fit.covariance[np.ix_(kept, kept)])
    inputs = {}
    for position, shared in zip(kept, covariations, strict=True):
        like, spread = END_MEMBER_INPUTS[position], np.sqrt(fit.covariance[position, position])
        figures = round(fit.mean[position], 2), like.unit, round(spread, 2)
        inputs[like.name] = Measurement(*figures, like.basis, source, covariation=shared)
    return inputs


def _with_columns(study: Study, columns: list[Column]) -> Study:
    """With these end members in the rows, in place of any that the file has."""
    names = {each.name for each in END_MEMBER_INPUTS}
    kept = [column for column in study.table.columns if column.name not in names]
    return attrs.evolve(study, table=attrs.evolve(study.table, columns=(*kept, *columns)))


def _left_out(study: Study, known: References) -> Study:
    """Each reference sample gets the end members of a fit without it."""
    size = len(study.table)
    means, spreads = np.full((2, len(END_MEMBER_INPUTS), size), np.nan)
    folds = np.arange(len(known.rows)) % MOST_FOLDS
    for fold in np.unique(folds):
        fit, rows = mixing.fit(known.observed.only(folds != fold)), known.rows[folds == fold]
        means[:, rows], spreads[:, rows] = fit.mean[:, None], np.sqrt(np.diag(fit.covariance))[:, None]
    nowhere = Places("", "end member", np.zeros(size, np.intp), np.zeros(size, np.intp))
    fitted = ((END_MEMBER_INPUTS[position], position) for position in _fitted(known))
    return _with_columns(study, [Column(e.name, e.unit, e.basis, means[i], spreads[i], nowhere) for e, i in fitted])


def _errors(study: Study, known: References, method: Method) -> Array:
    quantity = known.observed.quantity
    values = per_row(study, known.rows, 1, lambda calculation: [calculation.amount(method.id, quantity).value])[0]
    return np.asarray(values - 100 * known.observed.shares)


def _rms(values: Array) -> float:
    return float(np.sqrt(np.mean(values**2)))


def _assess(
    studies: tuple[Study, Study], known: References, inputs: Mapping[str, Measurement], method: Method
) -> tuple[Performance, float] | None:
    """A method's errors, and the model error that makes its intervals as wide as those errors demand."""
    before, after = (_errors(study, known, method) for study in studies)
    if (count := int((both := np.isfinite(before + after)).sum())) < LEAST_SAMPLES:
        return None

    def predicted(calculation: Calculation) -> list[Array]:
        amount = calculation.amount(method.id, known.observed.quantity)
        probed = sum((part for source, part in amount.parts.items() if source.label == method.model_error), np.zeros(1))
        return [np.sqrt(np.maximum(amount.uncertainty**2 - probed**2, 0)), probed / _PROBE]

    probe = {method.model_error: Measurement(0, "1", _PROBE)}
    calibrated = attrs.evolve(_with_columns(studies[0], []), shared=studies[0].shared.overridden({**inputs, **probe}))
    expected, slope = map(_rms, per_row(calibrated, known.rows[both], 2, predicted))
    unexplained = max((student_factor(count - 1) * _rms(after[both])) ** 2 - expected**2, 0)
    extra = float(np.sqrt(unexplained + known.common_uncertainty**2))
    figures = before[both].mean(), _rms(before[both]), after[both].mean(), _rms(after[both]), np.hypot(expected, extra)
    return Performance(method.id, count, *map(float, figures)), extra / slope


def _range(left_out: Study, known: References, source: str) -> dict[str, Measurement]:
    shares = per_row(left_out, known.rows, 1, lambda calculation: [calculation.amount(known.method, MASS_SHARE).value])
    ends = zip(CALIBRATED_RANGE, (np.nanmin(shares), np.nanmax(shares)), strict=True)
    return {end.name: Measurement(round(share, 1), end.unit, source=source) for end, share in ends}


def _warnings(study: Study, performance: list[Performance]) -> list[str]:
    names = {each.name for each in END_MEMBER_INPUTS}
    shadowing = any(column.name in names for column in study.table.columns)
    return [
        *["the file has end members in its rows, which go before those of a site file: remove them"] * shadowing,
        *(
            f"the calibration does not improve {each.method}"
            for each in performance
            if each.rmse_after > each.rmse_before
        ),
    ]


def calibrate_fuel(study: Study, fuel: str, rows: Indices, reference: str | None) -> Calibration:
    """Raises `InputError` if these rows have too few reference results."""
    known = _best_reference(study, rows, reference)
    doubt = ", which had warnings" if known.warnings else ""
    source = f"calibrated on {len(known.rows)} samples against {known.method}{doubt}"
    inputs = _measurements(known, source)
    studies, performance, model_errors = (study, _left_out(study, known)), [], {}
    for method in study.registry.methods.values():
        if method.model_error and (assessed := _assess(studies, known, inputs, method)):
            performance.append(assessed[0])
            # The methods share the reference's error and much of the rest, so the consensus must not average it.
            shared = Covariation("calibration residual", (1.0,))
            model_errors[method.model_error] = Measurement(
                0, "%", round(100 * assessed[1], 2), None, source, covariation=shared
            )
    if not performance:
        raise InputError("no method that uses end members runs on the reference samples: 'fossilshare check' says why")
    return Calibration(
        fuel,
        known.method,
        known.observed.quantity,
        tuple(study.table.ids[row] for row in known.rows.tolist()),
        inputs | model_errors | _range(studies[1], known, source),
        tuple(performance),
        (*study.messages, *(f"{known.method}: {each}" for each in known.warnings), *_warnings(study, performance)),
        study.provenance("calibrate", {"reference": reference} if reference else {}),
    )


def calibrate(*sources: Sources, reference: str | None = None, **options: Unpack[Options]) -> list[Calibration]:
    """One calibration for each fuel, against `reference` or the most precise reference method in the data.

    A fuel with too few reference samples is named in the others' warnings. If all are such, `InputError` is raised.
    """
    study = open_study(sources, **options)
    fuels: dict[str, tuple[str, list[int]]] = {}
    for row, name in enumerate(study.table.fuels):
        known = study.shared.fuel(name)
        name = known.name if known else name
        fuels.setdefault(name.casefold(), (name, []))[1].append(row)
    done, problems = [], []
    for name, rows in fuels.values():
        try:
            if not name and len(fuels) > 1:
                # Values for the facility would apply to every other fuel as well.
                raise InputError("samples without a fuel are left out: name it with --fuel")
            done.append(calibrate_fuel(study, name, np.array(rows), reference))
        except InputError as error:
            problems.append(f"{name}: {error}" if name else str(error))
    if not done:
        raise InputError("; ".join(problems[:3]))
    return [attrs.evolve(each, warnings=(*each.warnings, *problems)) for each in done]
