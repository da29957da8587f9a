"""A run's tables for the terminal, the page and the workbook."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import attrs

from fossilshare import Grid, Section, Text
from fossilshare.toolkit import number_cell
from fossilshare_mrf.burden import Burden
from fossilshare_mrf.diagram import flow_diagram
from fossilshare_mrf.equations import KG_PER_T
from fossilshare_mrf.evaluation import Evaluation
from fossilshare_mrf.notes import NO_GRID_FACTOR, parameter_counts
from fossilshare_mrf.results import percent
from fossilshare_mrf.sensitivity import EFFICIENCY_DROP, Sensitivity

_FIELDS = attrs.fields_dict(Burden)
_COSTS = [name for name in _FIELDS if name.endswith("_cost")]
_USES = [name for name in _FIELDS if name not in _COSTS]


def summary(evaluation: Evaluation, sensitivity: Sensitivity | None) -> Iterator[Section]:
    yield _outputs(evaluation)
    yield from _totals(evaluation.total)
    yield _materials(evaluation)
    yield from _sensitivity(sensitivity) if sensitivity else [_units(evaluation)]
    yield _basis(evaluation)


def details(evaluation: Evaluation, sensitivity: Sensitivity | None) -> Iterator[Section]:
    yield _outputs(evaluation)
    yield _basis(evaluation)
    yield Section("Flows", [flow_diagram(evaluation)])
    yield from _totals(evaluation.total)
    yield _materials(evaluation)
    yield _allocation(evaluation.by_material)
    yield _units(evaluation)
    yield from _sensitivity(sensitivity) if sensitivity else ()
    yield _fractions(evaluation)


def _grid(header: Sequence[str], rows: Sequence[Sequence[str | Text]], words: int = 1) -> Grid:
    return Grid(header, rows, "l" * words + "r" * (len(header) - words))


def _kg(tonnes: float) -> Text:
    return number_cell(KG_PER_T * tonnes, 1)


def _percent(share: float | None, decimals: int = 1) -> Text:
    return number_cell(percent(share), decimals)


def _outputs(evaluation: Evaluation) -> Section:
    plant, outputs, contamination = evaluation.plant, evaluation.outputs, evaluation.contamination
    rows: list[list[str | Text]] = [
        [outlet.name, outlet.kind, _kg(outputs[outlet.name]), _percent(contamination.get(outlet.name))]
        for outlet in plant.flowsheet.outlets
    ]
    about = f"Composition: {plant.composition_name}. Residual rate: {100 * evaluation.residual_rate:.1f} %."
    grid = _grid(("outlet", "kind", "kg/t delivered", "contamination %"), rows, words=2)
    return Section(f"Outputs of {plant.name}", [about, grid])


def _totals(total: Burden) -> Iterator[Section]:
    def row(name: str) -> list[str | Text]:
        about, value = _FIELDS[name].metadata, getattr(total, name)
        cell = number_cell(value, 3 if about["unit"] == "h/t" else 2, "strong" if name == "total_cost" else "plain")
        return [about["label"], cell, about["unit"]]

    missing = [Text(f"Operating CO2e {NO_GRID_FACTOR}.", "faint")] if total.operating_co2e is None else []
    yield Section("Use per tonne delivered", [Grid(("", "", ""), [row(name) for name in _USES], "lrl"), *missing])
    scope = Text("Without sales and without the disposal of residue.", "faint")
    yield Section("Cost per tonne delivered", [Grid(("", "", ""), [row(name) for name in _COSTS], "lrl"), scope])


def _materials(evaluation: Evaluation) -> Section:
    delivered, recovered, lost = evaluation.delivered, evaluation.recovery_rates, evaluation.residue_shares
    rows: list[list[str | Text]] = [
        [
            *(name, _kg(delivered[name]), _percent(recovered[name]), _percent(lost[name])),
            *(number_cell(value, 1) for value in (burden.electricity, burden.total_cost, burden.operating_co2e)),
        ]
        for name, burden in evaluation.by_material.items()
    ]
    header = ("material", "kg/t", "recovered %", "to residue %", "kWh/t", "USD/t", "kg CO2e/t")
    note = Text("kWh, USD and CO2e are allocated per tonne of the material that is delivered.", "faint")
    return Section("Materials", [_grid(header, rows), note])


def _allocation(by_material: Mapping[str, Burden]) -> Section:
    rows: list[list[str | Text]] = [
        [field.metadata["label"], field.metadata["unit"]]
        + [number_cell(getattr(burden, name), 2) for burden in by_material.values()]
        for name, field in _FIELDS.items()
    ]
    return Section("Allocation per tonne of material", [_grid(("item", "unit", *by_material), rows, words=2)])


def _units(evaluation: Evaluation) -> Section:
    throughputs, total = evaluation.throughputs, evaluation.total.electricity
    pickers = {unit.name: " (pickers)" for unit in evaluation.plant.flowsheet.units if unit.picking_kg_per_h}
    rows: list[list[str | Text]] = [
        [
            *(name + pickers.get(name, ""), _kg(throughputs[name]), number_cell(burden.electricity, 3)),
            *(_percent(burden.electricity / total if total else None), number_cell(burden.total_cost, 2)),
        ]
        for name, burden in evaluation.by_unit.items()
    ]
    return Section("Units, per tonne delivered", [_grid(("unit", "kg through", "kWh", "% of kWh", "USD"), rows)])


def _sensitivity(sensitivity: Sensitivity) -> Iterator[Section]:
    changes: list[list[str | Text]] = [
        [name, *(_percent(value, 2) for value in attrs.astuple(change))] for name, change in sensitivity.by_unit.items()
    ]
    yield Section(
        f"Change when a unit's efficiencies fall by {100 * EFFICIENCY_DROP:g} points",
        [_grid(("unit", "electricity %", "total cost %", "residual rate, points"), changes)],
    )
    cases: list[list[str | Text]] = [
        [
            name,
            number_cell(case.total.electricity, 2),
            number_cell(case.total.total_cost, 2),
            _percent(case.residual_rate),
        ]
        for name, case in sensitivity.by_composition.items()
    ]
    if cases:
        yield Section("With other compositions", [_grid(("composition", "kWh/t", "USD/t", "residual rate %"), cases)])


def _fractions(evaluation: Evaluation) -> Section:
    plant = evaluation.plant
    outputs = {name: evaluation.output(name) for name, mass in evaluation.outputs.items() if mass}
    rows: list[list[str | Text]] = [
        [name, _kg(mass), *(_kg(output[name]) if output[name] else "" for output in outputs.values())]
        for name, mass in zip(plant.fractions.names, plant.composition.tolist(), strict=True)
        if mass
    ]
    return Section("Fractions, in kg per tonne delivered", [_grid(("fraction", "delivered", *outputs), rows)])


def _basis(evaluation: Evaluation) -> Section:
    plant = evaluation.plant
    counts = f"Model of Pressley et al. 2015, without uncertainties; {parameter_counts(plant)}."
    return Section("What this rests on", [counts, *plant.notes])
