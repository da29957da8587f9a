"""A run as a document that the core can write in any format."""

from __future__ import annotations

from collections.abc import Mapping

from fossilshare import Document, Provenance, __version__
from fossilshare_mrf import sections
from fossilshare_mrf.evaluation import Evaluation
from fossilshare_mrf.notes import warnings
from fossilshare_mrf.results import METHOD, flow_records, input_records, tidy_results
from fossilshare_mrf.sensitivity import Sensitivity


def document(
    evaluation: Evaluation, sensitivity: Sensitivity | None = None, options: Mapping[str, str] | None = None
) -> Document:
    """A run for `fossilshare.write`. `options` go into the record of where the results came from."""
    plant = evaluation.plant
    return Document(
        ": ".join(filter(None, (plant.name, plant.description))),
        tidy_results(evaluation, sensitivity),
        Provenance(METHOD, plant.files, options or {}, {METHOD: f"fossilshare {__version__}"}),
        summary=lambda: sections.summary(evaluation, sensitivity),
        details=lambda: sections.details(evaluation, sensitivity),
        inputs=lambda: input_records(plant),
        warnings=tuple(warnings(evaluation)),
        records=lambda: {"flows": flow_records(evaluation), "notes": [{"note": note} for note in plant.notes]},
    )
