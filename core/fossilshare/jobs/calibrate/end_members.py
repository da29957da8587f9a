"""Calibrating the methods that rest on end members: the fitted end members, and the error that remains."""

from __future__ import annotations

from collections.abc import Mapping

import attrs
import numpy as np

from fossilshare.engine.calculation import Calculation
from fossilshare.engine.study import Study
from fossilshare.jobs.calibrate import mixing
from fossilshare.jobs.calibrate.references import References, folds_of, per_row, rms, shares_by
from fossilshare.model.arrays import Array
from fossilshare.model.end_members import CALIBRATED_RANGE, END_MEMBER_INPUTS, END_MEMBER_NAMES, KINDS, PROPERTIES
from fossilshare.model.material import Material
from fossilshare.model.measurement import Covariation, Measurement, covarying
from fossilshare.model.method import Method
from fossilshare.model.quantities import MASS_SHARE
from fossilshare.model.statistics import student_factor
from fossilshare.model.table import Column, Places

_PROBE = 0.01


def rests_on_end_members(method: Method) -> bool:
    """Whether it is calibrated through them. Any other method gets an offset and a slope."""
    return bool(method.model_error) and any(each.name in END_MEMBER_NAMES for each in method.inputs)


def _with_columns(study: Study, columns: list[Column]) -> Study:
    """With these end members in the rows, in place of any that the file has."""
    kept = [column for column in study.table.columns if column.name not in END_MEMBER_NAMES]
    return attrs.evolve(study, table=attrs.evolve(study.table, columns=(*kept, *columns)))


def with_values(study: Study, values: Mapping[str, Measurement]) -> Study:
    """With these values for all samples, before any others."""
    study = _with_columns(study, []) if END_MEMBER_NAMES & values.keys() else study
    return attrs.evolve(study, shared=study.shared.overridden(values))


class EndMemberFit:
    """To samples that have a reference result, and carbon or a calorific value."""

    def __init__(self, study: Study, known: References, material: Material, source: str) -> None:
        self._study, self._known, self._source, self._prior = study, known, source, mixing.prior_of(material)
        # What was measured is kept, and the carbon, which converts every share.
        measured = np.isfinite(known.observed.properties).any(axis=0) | (np.array(PROPERTIES) == "C")
        self._kept: list[int] = np.flatnonzero(np.tile(measured, len(KINDS))).tolist()
        self.inputs = self._measurements()
        self._left_out = self._study_left_out()

    def _measurements(self) -> dict[str, Measurement]:
        fit, kept = mixing.fit(self._known.observed, self._prior), self._kept
        covariations = covarying("calibrated end members", fit.covariance[np.ix_(kept, kept)])
        inputs = {}
        for position, shared in zip(kept, covariations, strict=True):
            like, spread = END_MEMBER_INPUTS[position], np.sqrt(fit.covariance[position, position])
            figures = round(fit.mean[position], 2), like.unit, round(spread, 2)
            inputs[like.name] = Measurement(*figures, like.basis, self._source, covariation=shared)
        return inputs

    def _study_left_out(self) -> Study:
        """Each reference sample gets the end members of a fit without it."""
        known, size = self._known, len(self._study.table)
        means, spreads = np.full((2, len(END_MEMBER_INPUTS), size), np.nan)
        folds = folds_of(len(known.rows))
        for fold in np.unique(folds):
            fit, rows = mixing.fit(known.observed.only(folds != fold), self._prior), known.rows[folds == fold]
            means[:, rows], spreads[:, rows] = fit.mean[:, None], np.sqrt(np.diag(fit.covariance))[:, None]
        nowhere = Places("", "end member", np.zeros(size, np.intp), np.zeros(size, np.intp))
        fitted = ((END_MEMBER_INPUTS[position], position) for position in self._kept)
        return _with_columns(
            self._study, [Column(e.name, e.unit, e.basis, means[i], spreads[i], nowhere) for e, i in fitted]
        )

    def left_out_errors(self, method: Method) -> Array:
        """Each sample's result less its reference in points, with the end members of a fit without it."""
        known = self._known
        return shares_by(self._left_out, known.rows, method.id, known.observed.quantity) - 100 * known.observed.shares

    def model_error(self, method: Method, errors: Array) -> tuple[Measurement, float]:
        """That which makes a method's intervals as wide as its errors demand, and its uncertainty with it in points."""
        known, usable = self._known, np.isfinite(errors)

        def predicted(calculation: Calculation) -> list[Array]:
            amount = calculation.amount(method.id, known.observed.quantity)
            probed = sum(
                (part for source, part in amount.parts.items() if source.label == method.model_error), np.zeros(1)
            )
            return [np.sqrt(np.maximum(amount.uncertainty**2 - probed**2, 0)), probed / _PROBE]

        calibrated = with_values(self._study, {**self.inputs, method.model_error: Measurement(0, "1", _PROBE)})
        expected, slope = map(rms, per_row(calibrated, known.rows[usable], 2, predicted))
        unexplained = max((student_factor(int(usable.sum()) - 1) * rms(errors[usable])) ** 2 - expected**2, 0)
        extra = float(np.sqrt(unexplained + known.common_uncertainty**2))
        # The methods share the reference's error and much of the rest, so the consensus must not average it.
        shared = Covariation("calibration residual", (1.0,))
        error = Measurement(0, "%", round(100 * extra / slope, 2), None, self._source, covariation=shared)
        return error, float(np.hypot(expected, extra))

    def range(self) -> dict[str, Measurement]:
        """The lowest and the highest fossil mass share among the samples."""
        shares = shares_by(self._left_out, self._known.rows, self._known.method, MASS_SHARE)
        ends = zip(CALIBRATED_RANGE, (np.nanmin(shares), np.nanmax(shares)), strict=True)
        return {end.name: Measurement(round(share, 1), end.unit, source=self._source) for end, share in ends}
