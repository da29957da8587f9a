"""An evaluation for programs: tidy results, the parameters used, and the flows."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import attrs

from fossilshare import InputRecord, Result
from fossilshare_mrf.burden import Burden
from fossilshare_mrf.entries import PACKAGE
from fossilshare_mrf.equations import KG_PER_T
from fossilshare_mrf.evaluation import Evaluation
from fossilshare_mrf.notes import NO_GRID_FACTOR, parameter_counts, warnings
from fossilshare_mrf.plant import Plant
from fossilshare_mrf.sensitivity import Sensitivity

METHOD = "mrf"
_Row = tuple[str, float | None, str]


def percent(share: float | None) -> float | None:
    return None if share is None else 100 * share


def _burden_rows(burden: Burden, pattern: str) -> Iterator[_Row]:
    for field in attrs.fields(Burden):
        if (value := getattr(burden, field.name)) is not None:
            yield pattern.format(field.name), value, field.metadata["unit"]


def _rows(evaluation: Evaluation) -> Iterator[_Row]:
    yield from _burden_rows(evaluation.total, "{}")
    yield "residual_rate", percent(evaluation.residual_rate), "%"
    rates = {
        "recovery_rate": evaluation.recovery_rates,
        "residue_share": evaluation.residue_shares,
        "contamination": evaluation.contamination,
    }
    for quantity, shares in rates.items():
        yield from ((f"{quantity}.{name}", percent(share), "%") for name, share in shares.items())
    masses = {"delivered": evaluation.delivered, "output": evaluation.outputs, "throughput": evaluation.throughputs}
    for quantity, tonnes in masses.items():
        yield from ((f"{quantity}.{name}", KG_PER_T * mass, "kg/t") for name, mass in tonnes.items())
    for prefix, burdens in (("unit", evaluation.by_unit), ("allocated", evaluation.by_material)):
        for name, burden in burdens.items():
            yield from _burden_rows(burden, f"{prefix}_{{}}.{name}")


def _sensitivity_rows(sensitivity: Sensitivity) -> Iterator[_Row]:
    for name, change in sensitivity.by_unit.items():
        yield from ((f"{key}_change.{name}", percent(value), "%") for key, value in attrs.asdict(change).items())
    for name, case in sensitivity.by_composition.items():
        yield f"electricity_with.{name}", case.total.electricity, "kWh/t"
        yield f"total_cost_with.{name}", case.total.total_cost, "USD/t"
        yield f"residual_rate_with.{name}", percent(case.residual_rate), "%"


def tidy_results(evaluation: Evaluation, sensitivity: Sensitivity | None) -> list[Result]:
    """The rows of the tidy CSV. They have no uncertainties; their notes say what the parameters rest on."""
    plant, warned = evaluation.plant, tuple(warnings(evaluation))
    status, notes = "warning" if warned else "ok", (*warned, parameter_counts(plant))
    results = [
        Result(plant.name, METHOD, quantity, value, None, unit, status=status, notes=notes)
        for quantity, value, unit in (*_rows(evaluation), *(_sensitivity_rows(sensitivity) if sensitivity else ()))
        if value is not None
    ]
    if evaluation.total.operating_co2e is None:
        field = attrs.fields(Burden).operating_co2e
        unit = field.metadata["unit"]
        results.append(Result(plant.name, METHOD, field.name, None, None, unit, status="skipped", notes=NO_GRID_FACTOR))
    return results


def input_records(plant: Plant) -> Iterator[InputRecord]:
    """Every parameter that was used, with its status and source."""
    for entry in plant.parameters:
        origin = entry.origin
        where = ", ".join(
            filter(None, ("" if origin.tier == PACKAGE and origin.source else origin.place(()), origin.source))
        )
        basis = "ar" if entry.key[0] == "composition" else ""
        yield InputRecord(
            plant.name, entry.name, entry.value, None, entry.unit or "", basis, origin.tier, f"{origin.status}: {where}"
        )


def flow_records(evaluation: Evaluation) -> Iterator[Mapping[str, object]]:
    """The mass of each fraction in each stream."""
    for flow in evaluation.flows:
        for fraction, mass in zip(evaluation.plant.fractions.names, flow.masses.tolist(), strict=True):
            if mass:
                ends = {"from": flow.source, "to": flow.destination, "stream": flow.stream}
                yield ends | {"fraction": fraction, "kg_per_t": KG_PER_T * mass}
