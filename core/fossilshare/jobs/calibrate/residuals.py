"""What a method's uncertainty is with trial values, and the model error that makes up for the rest."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

import attrs
import numpy as np

from fossilshare.engine.calculation import Calculation
from fossilshare.engine.study import Study
from fossilshare.jobs.calibrate.references import per_row, rms
from fossilshare.model.arrays import Array, Indices
from fossilshare.model.measurement import Covariation, Measurement
from fossilshare.model.method import Method
from fossilshare.model.table import Column
from fossilshare.model.vocabulary.end_members import END_MEMBER_NAMES

_PROBE = 0.01


def with_columns(study: Study, columns: list[Column]) -> Study:
    """With these end members in the rows, in place of any that the file has."""
    kept = [column for column in study.table.columns if column.name not in END_MEMBER_NAMES]
    return attrs.evolve(study, table=attrs.evolve(study.table, columns=(*kept, *columns)))


def with_values(study: Study, values: Mapping[str, Measurement]) -> Study:
    """With these values for all samples, before any others."""
    study = with_columns(study, []) if END_MEMBER_NAMES & values.keys() else study
    return attrs.evolve(study, shared=study.shared.overridden(values))


class Uncertainties(NamedTuple):
    """Typical standard uncertainties of a method's share, in points and without its model error."""

    stated: float
    own: float
    """The part that the samples do not share."""
    per_model_error: float
    """Points for a model error of 1; zero if the method has none."""


def uncertainties_of(study: Study, rows: Indices, method: Method, quantity: str) -> Uncertainties:
    def variances(calculation: Calculation) -> list[Array]:
        stated, own, probed = np.zeros((3, len(calculation.block)))
        for source, part in calculation.amount(method.id, quantity).parts.items():
            if source.label == method.model_error:
                probed += part**2
            else:
                stated += part**2
                own += 0 if source.common else part**2
        return [stated, own, probed / _PROBE**2]

    probe = {method.model_error: Measurement(0, "1", _PROBE)} if method.model_error else {}
    return Uncertainties(*map(rms, np.sqrt(per_row(with_values(study, probe), rows, 3, variances))))


def residual_error(points: float, uncertainties: Uncertainties, source: str) -> Measurement:
    """The model error that adds so many points of uncertainty."""
    # The methods share the reference's error and much of the rest, so the consensus must not average it.
    shared = Covariation("calibration residual", (1.0,))
    return Measurement(0, "%", round(100 * points / uncertainties.per_model_error, 2), None, source, covariation=shared)
