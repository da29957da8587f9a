"""A comparison as a document."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence

import attrs
import numpy as np

from fossilshare.engine.bias import Bias
from fossilshare.engine.comparison import Comparison, table_of
from fossilshare.model.document import Document, Section, Text
from fossilshare.model.quantities import CARBON_SHARE, CONSENSUS
from fossilshare.model.result_table import ABSENT
from fossilshare.model.results import Origin, Result, Status
from fossilshare.reports.wording import ALL_SAMPLES

_IN_FULL = 3
_HEADLINES = (CARBON_SHARE, "net_calorific_value", "gross_calorific_value")


def headline_quantities(comparison: Comparison) -> list[str]:
    """Those asked for; or else the fossil carbon share, or what there is in its place."""
    if wanted := comparison.provenance.options.get("quantity"):
        return wanted.split(", ")
    valued = [series.quantity for series in table_of(comparison).series if np.isfinite(series.values).any()]
    return [next((name for name in (*_HEADLINES, *valued) if name in valued), CARBON_SHARE)]


def skip_reasons(comparison: Comparison) -> dict[str, dict[str, None]]:
    """Why methods gave nothing for any sample: each reason with its methods."""
    table = table_of(comparison)
    remarks: dict[str, list[int]] = {}
    for series in table.series:
        codes, counts = np.unique(series.remarks[series.remarks != ABSENT], return_counts=True)
        remarks.setdefault(series.method, []).extend(codes[np.argsort(-counts, kind="stable")].tolist())
    reasons: dict[str, dict[str, None]] = {}
    for method, codes_ in remarks.items():
        if method != CONSENSUS and all(table.remarks[code].status is Status.SKIPPED for code in codes_):
            reasons.setdefault(table.remarks[codes_[0]].notes[0], {})[method] = None
    return reasons


def _unit(comparison: Comparison, quantity: str) -> str:
    table = table_of(comparison)
    return next(table.remarks[int(each.remarks.max())].unit for each in table.series if each.quantity == quantity)


def _summary(comparison: Comparison, biases: Mapping[str, Sequence[Bias]]) -> list[Section]:
    from fossilshare.reports.overview import bias_section, overview_sections
    from fossilshare.reports.sample_view import not_run, sample_sections

    quantities = headline_quantities(comparison)
    against = [section for name, found in biases.items() for section in bias_section(found, _unit(comparison, name))]
    if len(comparison.samples) > _IN_FULL:
        sections = overview_sections(comparison, quantities, against)
        hint = "--sample ID shows one sample in full, and --format csv every result."
    else:
        by_sample = itertools.groupby(comparison, lambda result: result.sample)
        sections = [each for _, results in by_sample for each in sample_sections(comparison, list(results), quantities)]
        sections += against
        hint = "'explain' shows the inputs, equations and budget, and --format csv every result."
    return [*sections, *not_run(skip_reasons(comparison)), Section("", [Text(hint, "faint")])]


@attrs.frozen
class _WithBiases:
    comparison: Comparison
    biases: Sequence[Bias]

    def __iter__(self) -> Iterator[Result]:
        yield from self.comparison
        for each in self.biases:
            note, unit = (f"against {each.reference} in {each.samples} samples",), _unit(self.comparison, each.quantity)
            figures = {
                "bias": (each.bias, each.standard_error),
                "scatter": (each.scatter, None),
                "rmse": (each.rmse, None),
            }
            for name, (value, uncertainty) in figures.items():
                if value is not None:
                    quantity = f"{each.quantity}_{name}"
                    yield Result(
                        ALL_SAMPLES, each.method, quantity, value, uncertainty, unit, Origin.DERIVED, notes=note
                    )


def _pair_records(comparison: Comparison) -> Iterator[Mapping[str, object]]:
    for quantity in headline_quantities(comparison):
        for sample, pairs in comparison.pairs(quantity).items():
            for pair in pairs:
                yield {"sample": sample, "quantity": quantity, **attrs.asdict(pair), "agree": pair.agree}


def _records(comparison: Comparison) -> Mapping[str, Iterable[Mapping[str, object]]]:
    findings = ({"sample": sample, "text": text} for sample, texts in comparison.findings.items() for text in texts)
    return {"pairs": _pair_records(comparison), "findings": findings}


def comparison_document(comparison: Comparison, reference: str | None = None) -> Document:
    """With a reference method, it also has the others' bias and scatter."""
    biases = (
        {name: comparison.against(reference, name) for name in headline_quantities(comparison)} if reference else {}
    )
    every_bias = [each for found in biases.values() for each in found]
    provenance = comparison.provenance
    return Document(
        "Comparison of methods",
        _WithBiases(comparison, every_bias) if every_bias else comparison,
        attrs.evolve(provenance, options={**provenance.options, "reference": reference}) if reference else provenance,
        summary=lambda: _summary(comparison, biases),
        inputs=comparison.inputs,
        warnings=comparison.messages,
        records=lambda: _records(comparison),
    )
