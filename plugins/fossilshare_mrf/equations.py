"""The equations of Pressley et al. 2015 (Waste Management 35, 307-317).

Those without a number are not in the paper's main text and follow Pressley's spreadsheet.
"""

import math

from fossilshare import Array
from fossilshare_mrf.plant import Baling, Building, Equipment, Operation, Prices

KG_PER_T = 1000.0
# Both as the spreadsheet has them; a short ton is 0.90718 t to be exact.
_T_PER_SHORT_TON = 0.90703
_WIRE_M_PER_KG = 13.441


def split(inflow: Array, efficiencies: Array) -> tuple[Array, Array]:
    """The removed and the remaining mass of each fraction. Eqs. 1 and 2."""
    removed = efficiencies * inflow
    return removed, inflow - removed


def working_rate(equipment: Equipment) -> float:
    """In t/h. The denominator of Eqs. 3 and 4."""
    return equipment.max_throughput_t_per_h * equipment.capacity_used


def electricity_use(equipment: Equipment) -> float:
    """In kWh per tonne through the equipment. Eq. 3."""
    return equipment.motor_kw * equipment.motor_load / working_rate(equipment)


def staff_hours(people: float, equipment: Equipment) -> float:
    """In hours per tonne through the equipment. Eq. 4."""
    return people / working_rate(equipment)


def picker_hours(removed_t: float, picking_kg_per_h: float) -> float:
    """In hours. Eq. 5, times the station's throughput."""
    return removed_t * KG_PER_T / picking_kg_per_h


def capital_recovery_factor(discount_rate: float, years: float) -> float:
    """The share of an investment that is due each year: d / (1 - (1 + d)^-n), and 1/n without interest."""
    denominator = -math.expm1(-years * math.log1p(discount_rate))
    return discount_rate / denominator if denominator else 1 / years


def ownership_cost(equipment: Equipment, operation: Operation) -> float:
    """Installed investment and maintenance, in USD per tonne through the equipment."""
    installed = equipment.investment_usd * (1 + equipment.installation_share)
    yearly = installed * capital_recovery_factor(operation.discount_rate, equipment.lifetime_years)
    tonnes = working_rate(equipment) * operation.hours_per_day * operation.days_per_year
    return (yearly + equipment.maintenance_usd_per_year) / tonnes


def effective_wage(base_usd_per_h: float, prices: Prices) -> float:
    """With fringe benefits and management, in USD/h. Section 2.6."""
    return base_usd_per_h * (1 + prices.fringe_share) * (1 + prices.management_share)


def wire_use(baling: Baling) -> float:
    """In kg per tonne baled."""
    bale = baling.bale
    metres = bale.straps * 2 * (bale.width_m + bale.height_m)
    return metres / _WIRE_M_PER_KG / (bale.width_m * bale.length_m * bale.height_m * baling.t_per_m3)


def house_load(building: Building) -> float:
    """Electricity for the office and the hall, in kWh per tonne delivered.

    The spreadsheet takes the floor area as per tonne here, and as per short ton in the cost. The paper's results
    need both, so we keep them.
    """
    office = building.office_share * building.office_kwh_per_m2_day
    return building.floor_m2_per_short_ton_day * (office + (1 - building.office_share) * building.hall_kwh_per_m2_day)


def building_investment(building: Building) -> float:
    """Building, land and connections, in USD per short ton of daily capacity."""
    paving = building.paved_per_floor_area * building.paving_usd_per_m2
    grading = building.graded_per_floor_area * building.grading_usd_per_m2
    works = (building.construction_usd_per_m2 + paving + grading) * (1 + building.engineering_share)
    land = building.land_per_floor_area * building.land_usd_per_m2
    connections = building.connections_usd / building.capacity_short_tons_per_day
    return building.floor_m2_per_short_ton_day * (works + land) + connections


def building_cost(building: Building, operation: Operation) -> float:
    """In USD per tonne delivered."""
    yearly = building_investment(building) * capital_recovery_factor(operation.discount_rate, building.lifetime_years)
    return yearly / operation.days_per_year / _T_PER_SHORT_TON
