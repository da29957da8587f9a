"""How one sample's results came about."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Unpack

import attrs

from fossilshare.api.study import Options, Sources, open_study
from fossilshare.engine.comparison import Comparison
from fossilshare.model.document import Document
from fossilshare.model.inputs import texts
from fossilshare.reports.comparison_document import headline_quantities
from fossilshare.reports.explanation_document import explanation_document


def explain(
    *sources: Sources,
    sample: str | None = None,
    methods: Iterable[str] = (),
    quantity: str | None = None,
    **options: Unpack[Options],
) -> Document:
    """The inputs, equations and uncertainty budgets of one sample, by default the first. Pass it to `write`."""
    study, named = open_study(sources, **options), texts(methods)
    if sample is None and len(study.table) > 1:
        choice = f"explaining the first of {len(study.table)} samples: choose another with --sample"
        study = attrs.evolve(study, messages=(*study.messages, choice))
    comparison = Comparison(study, named, [quantity] if quantity else (), [sample or study.table.ids[0]])
    return explanation_document(comparison, headline_quantities(comparison)[0], bool(named))
