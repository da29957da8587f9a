"""Calibrations as a document."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from fossilshare.jobs.calibrate.calibration import MOST_FOLDS, Calibration
from fossilshare.model.constants import COVERAGE_FACTOR
from fossilshare.model.document import Document, Grid, Rows, Section, Text
from fossilshare.model.end_members import END_MEMBER_INPUTS
from fossilshare.model.results import Result
from fossilshare.model.rounding import number_cell, plus_minus
from fossilshare.writing.wording import ALL_SAMPLES, label

_FIGURES = ("bias_before", "rmse_before", "bias_after", "rmse_after")


def _results(calibration: Calibration) -> Iterator[Result]:
    sample, note = calibration.fuel or ALL_SAMPLES, f"against {calibration.reference}"
    for each in calibration.performance:
        for name in _FIGURES:
            yield Result(
                sample, each.method, f"{calibration.quantity}_{name}", getattr(each, name), None, "%", notes=note
            )
    for name, value in calibration.inputs.items():
        unit = " ".join(filter(None, (value.unit, value.basis)))
        yield Result(sample, "calibrate", name, value.value, value.uncertainty, unit, notes=note)


def _sections(calibration: Calibration) -> Iterator[Section]:
    count = len(calibration.samples)
    errors: Rows = [
        [
            each.method,
            *(number_cell(getattr(each, name), 1) for name in _FIGURES),
            number_cell(COVERAGE_FACTOR * each.uncertainty_after, 1),
        ]
        for each in calibration.performance
    ]
    how = "leave-one-out" if count <= MOST_FOLDS else f"left out in {MOST_FOLDS} groups"
    yield Section(
        f"{calibration.fuel or 'Calibration'}: {count} samples against {calibration.reference}",
        [
            Grid(("method", "bias before", "RMSE before", "bias after", "RMSE after", "new ± 95 %"), errors, "lrrrrr"),
            Text(f"In points of the {label(calibration.quantity)}. After is {how}.", "faint"),
        ],
    )
    members: Rows = [
        [
            like.name,
            plus_minus(like.default or 0, like.default_uncertainty),
            Text(plus_minus(own.value, own.uncertainty), number=own.value),
            like.unit,
        ]
        for like in END_MEMBER_INPUTS
        if (own := calibration.inputs.get(like.name))
    ]
    yield Section("End members, dry and ash-free (± 95 %)", [Grid(("", "generic", "calibrated", ""), members, "lrrl")])


def calibration_document(calibrations: Sequence[Calibration]) -> Document:
    """Of one run, so at least one."""
    return Document(
        "Calibration of end members",
        [result for each in calibrations for result in _results(each)],
        calibrations[0].provenance,
        summary=lambda: [section for each in calibrations for section in _sections(each)],
        warnings=list(dict.fromkeys(warning for each in calibrations for warning in each.warnings)),
    )
