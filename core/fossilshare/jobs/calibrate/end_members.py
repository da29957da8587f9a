"""Calibrating the methods that rest on end members: the fitted end members, and the error that remains."""

from __future__ import annotations

import numpy as np

from fossilshare.engine.study import Study
from fossilshare.jobs.calibrate import mixing
from fossilshare.jobs.calibrate.references import References, folds_of, rms, shares_by
from fossilshare.jobs.calibrate.residuals import residual_error, uncertainties_of, with_columns, with_values
from fossilshare.model.arrays import Array
from fossilshare.model.material import Material
from fossilshare.model.measurement import Measurement, covarying
from fossilshare.model.method import Method
from fossilshare.model.quantities import MASS_SHARE
from fossilshare.model.statistics import student_factor
from fossilshare.model.table import Column, Places
from fossilshare.model.vocabulary.end_members import (
    CALIBRATED_RANGE,
    END_MEMBER_INPUTS,
    END_MEMBER_NAMES,
    KINDS,
    PROPERTIES,
)


def rests_on_end_members(method: Method) -> bool:
    """Whether it is calibrated through them. Any other method gets an offset and a slope."""
    return bool(method.model_error) and any(each.name in END_MEMBER_NAMES for each in method.inputs)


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
        return with_columns(
            self._study, [Column(e.name, e.unit, e.basis, means[i], spreads[i], nowhere) for e, i in fitted]
        )

    def left_out_errors(self, method: Method) -> Array:
        """Each sample's result less its reference in points, with the end members of a fit without it."""
        known = self._known
        return shares_by(self._left_out, known.rows, method.id, known.observed.quantity) - 100 * known.observed.shares

    def model_error(self, method: Method, errors: Array) -> tuple[Measurement, float]:
        """That which makes a method's intervals as wide as its errors demand, and its uncertainty with it in points."""
        known, usable = self._known, np.isfinite(errors)
        calibrated = with_values(self._study, self.inputs)
        expected = uncertainties_of(calibrated, known.rows[usable], method, known.observed.quantity)
        unexplained = max((student_factor(int(usable.sum()) - 1) * rms(errors[usable])) ** 2 - expected.stated**2, 0)
        extra = float(np.sqrt(unexplained + known.common_uncertainty**2))
        return residual_error(extra, expected, self._source), float(np.hypot(expected.stated, extra))

    def range(self) -> dict[str, Measurement]:
        """The lowest and the highest fossil mass share among the samples."""
        shares = shares_by(self._left_out, self._known.rows, self._known.method, MASS_SHARE)
        ends = zip(CALIBRATED_RANGE, (np.nanmin(shares), np.nanmax(shares)), strict=True)
        return {end.name: Measurement(round(share, 1), end.unit, source=self._source) for end, share in ends}
