"""The mass balance of a plant, its use and cost, and their allocation to the waste fractions."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import attrs
import numpy as np

from fossilshare import Array
from fossilshare_mrf import equations
from fossilshare_mrf.burden import Burden, Use, priced
from fossilshare_mrf.plant import (
    BUILDING,
    CONVEYOR,
    DELIVERY,
    ROLLING_STOCK,
    Building,
    Equipment,
    Operation,
    Plant,
    Unit,
)
from fossilshare_mrf.schema import PRODUCT, RESIDUE


class Flow(NamedTuple):
    source: str
    destination: str
    stream: str
    """`delivered`, `removed` or `rest`."""
    masses: Array


class _Charge(NamedTuple):
    """What one part of the plant uses for one stream."""

    part: str
    throughput: float
    use: Use
    weights: Array
    """Each fraction's mass, in proportion to which the use is allocated."""


@attrs.frozen(eq=False)
class Evaluation:
    """What a plant does with a tonne. Masses are in tonnes per tonne delivered, and rates are shares of 1."""

    plant: Plant
    flows: tuple[Flow, ...]
    total: Burden
    _inflows: Mapping[str, Array]
    _charges: list[_Charge]
    _allocated: Array
    """A row of `Use` for each fraction."""

    def output(self, outlet: str) -> dict[str, float]:
        """The mass of each fraction that leaves by an outlet."""
        return dict(zip(self.plant.fractions.names, self._inflows[outlet].tolist(), strict=True))

    @property
    def outputs(self) -> dict[str, float]:
        """The mass that leaves by each outlet."""
        return {outlet.name: float(self._inflows[outlet.name].sum()) for outlet in self.plant.flowsheet.outlets}

    @property
    def residual_rate(self) -> float:
        """The share of the delivery that ends as residue."""
        outputs = self.outputs
        return sum((outputs[outlet.name] for outlet in self.plant.flowsheet.outlets if outlet.kind == RESIDUE), 0.0)

    @property
    def delivered(self) -> dict[str, float]:
        """The mass of each material that the composition holds."""
        masses = {
            name: float(self.plant.composition[each].sum()) for name, each in self.plant.fractions.members.items()
        }
        return {name: mass for name, mass in masses.items() if mass}

    def _shares_in(self, kind: str, *, only_wanted: bool = False) -> dict[str, float]:
        return {
            material: sum(
                float(self._inflows[outlet.name][self.plant.fractions.members[material]].sum())
                for outlet in self.plant.flowsheet.outlets
                if outlet.kind == kind and (material in outlet.materials or not only_wanted)
            )
            / mass
            for material, mass in self.delivered.items()
        }

    @property
    def recovery_rates(self) -> dict[str, float]:
        """The share of each delivered material that reaches a product meant for it."""
        return self._shares_in(PRODUCT, only_wanted=True)

    @property
    def residue_shares(self) -> dict[str, float]:
        """The share of each delivered material that ends as residue."""
        return self._shares_in(RESIDUE)

    @property
    def contamination(self) -> dict[str, float]:
        """The share of each product that is material it is not meant for."""
        outputs, members = self.outputs, self.plant.fractions.members
        return {
            outlet.name: sum(
                float(self._inflows[outlet.name][each].sum())
                for material, each in members.items()
                if material not in outlet.materials
            )
            / outputs[outlet.name]
            for outlet in self.plant.flowsheet.outlets
            if outlet.kind == PRODUCT and outputs[outlet.name]
        }

    @property
    def throughputs(self) -> dict[str, float]:
        """The mass through each unit, baler, the conveyor, the rolling stock and the building."""
        return {part: sum(each.throughput for each in charges) for part, charges in self._parts().items()}

    @property
    def by_unit(self) -> dict[str, Burden]:
        """The burden of each part in `throughputs`, per tonne delivered. They add up to `total`."""
        sums = {part: np.sum([each.use for each in charges], axis=0) for part, charges in self._parts().items()}
        return {part: priced(Use(*use.tolist()), self.plant) for part, use in sums.items()}

    @property
    def by_material(self) -> dict[str, Burden]:
        """The burden allocated to each material, per tonne of it that is delivered (Pressley's Table 7)."""
        sums = {name: self._allocated[each].sum(axis=0).tolist() for name, each in self.plant.fractions.members.items()}
        return {
            name: priced(Use(*(item / mass for item in sums[name])), self.plant)
            for name, mass in self.delivered.items()
        }

    def _parts(self) -> dict[str, list[_Charge]]:
        """The charges by part of the plant. A baler has one for each product."""
        parts: dict[str, list[_Charge]] = {}
        for charge in self._charges:
            parts.setdefault(charge.part, []).append(charge)
        return parts


def evaluate(plant: Plant) -> Evaluation:
    """Follow one tonne of the plant's composition through it."""
    flows, inflows = _mass_balance(plant)
    charges = list(_charges(plant, flows, inflows))
    uses = np.array([charge.use for charge in charges])
    total = priced(Use(*uses.sum(axis=0).tolist()), plant)
    return Evaluation(plant, tuple(flows), total, inflows, charges, _allocate(uses, charges))


def _mass_balance(plant: Plant) -> tuple[list[Flow], dict[str, Array]]:
    flows: list[Flow] = []
    inflows: dict[str, Array] = {}

    def send(flow: Flow) -> None:
        flows.append(flow)
        earlier = inflows.get(flow.destination)
        inflows[flow.destination] = flow.masses if earlier is None else earlier + flow.masses

    for destination, shares in plant.flowsheet.delivery.items():
        send(Flow(DELIVERY, destination, "delivered", shares * plant.composition))
    for unit in plant.flowsheet.units:
        rest = inflows[unit.name]
        if unit.removed_to:
            removed, rest = equations.split(rest, unit.efficiencies)
            send(Flow(unit.name, unit.removed_to, "removed", removed))
        send(Flow(unit.name, unit.rest_to, "rest", rest))
    return flows, inflows


def _charge(part: str, equipment: Equipment, masses: Array, plant: Plant, wire_per_t: float = 0.0) -> _Charge:
    """A machine's use for the masses that pass through it."""
    tonnes = float(masses.sum())
    operation = plant.operation
    rate = equations.working_rate(equipment.max_throughput_t_per_h, equipment.capacity_used)
    ownership = equations.ownership_cost(
        equipment.investment_usd,
        equipment.installation_share,
        equations.capital_recovery_factor(operation.discount_rate, equipment.lifetime_years),
        equipment.maintenance_usd_per_year,
        rate * operation.hours_per_day * operation.days_per_year,
    )
    use = Use(
        tonnes * equations.electricity_use(equipment.motor_kw, equipment.motor_load, rate),
        tonnes * equipment.diesel_l_per_t,
        tonnes * wire_per_t,
        tonnes * equations.staff_hours(equipment.labourers, rate),
        tonnes * equations.staff_hours(equipment.drivers, rate),
        tonnes * ownership,
    )
    return _Charge(part, tonnes, use, masses)


def _unit_charge(unit: Unit, inflow: Array, removed: Array | None, plant: Plant) -> _Charge:
    charge = _charge(unit.name, unit.equipment, inflow, plant)
    # What a unit costs while it removes nothing stays with its throughput, or it would vanish from the allocation.
    if removed is None or not unit.allocate_to_removed or not (tonnes := float(removed.sum())):
        return charge
    use = charge.use
    if unit.picking_kg_per_h:
        use = use._replace(labourer_hours=use.labourer_hours + equations.picker_hours(tonnes, unit.picking_kg_per_h))
    return _Charge(unit.name, charge.throughput, use, removed)


def _charges(plant: Plant, flows: list[Flow], inflows: Mapping[str, Array]) -> Iterator[_Charge]:
    removed = {flow.source: flow.masses for flow in flows if flow.stream == "removed"}
    for unit in plant.flowsheet.units:
        yield _unit_charge(unit, inflows[unit.name], removed.get(unit.name), plant)
    for outlet in plant.flowsheet.outlets:
        if baling := outlet.baling:
            bale = baling.bale
            wire = equations.wire_use(bale.width_m, bale.length_m, bale.height_m, bale.straps, baling.t_per_m3)
            yield _charge(baling.baler, baling.equipment, inflows[outlet.name], plant, wire)
    # One notional conveyor carries the delivery, and then the inflow of each unit.
    conveyed = sum((inflows[unit.name] for unit in plant.flowsheet.units if unit.conveyed), plant.composition)
    yield _charge(CONVEYOR, plant.conveyor, conveyed, plant)
    yield _charge(ROLLING_STOCK, plant.rolling_stock, plant.composition, plant)
    yield _Charge(BUILDING, 1.0, _building_use(plant.building, plant.operation), plant.composition)


def _building_use(building: Building, operation: Operation) -> Use:
    floor = building.floor_m2_per_short_ton_day
    paving = building.paved_per_floor_area * building.paving_usd_per_m2
    grading = building.graded_per_floor_area * building.grading_usd_per_m2
    investment = equations.building_investment(
        floor,
        building.construction_usd_per_m2 + paving + grading,
        building.engineering_share,
        building.land_per_floor_area * building.land_usd_per_m2,
        building.connections_usd / building.capacity_short_tons_per_day,
    )
    recovery_factor = equations.capital_recovery_factor(operation.discount_rate, building.lifetime_years)
    electricity = equations.building_electricity(
        floor, building.office_share, building.office_kwh_per_m2_day, building.hall_kwh_per_m2_day
    )
    return Use(electricity, building_cost=equations.building_cost(investment, recovery_factor, operation.days_per_year))


def _allocate(uses: Array, charges: list[_Charge]) -> Array:
    """Each part's use over the fractions, in proportion to its weights. Pressley et al. 2015, section 2.8."""
    weights = np.array([charge.weights for charge in charges])
    totals = weights.sum(axis=1, keepdims=True)
    shares: Array = np.divide(weights, totals, out=np.zeros_like(weights), where=totals > 0)
    return shares.T @ uses
