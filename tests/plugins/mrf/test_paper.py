"""Against Pressley et al. 2015 and the results stored in its spreadsheet.

The single-stream plant is held to the printed digits. The other three are rebuilt without the paper's appendices, and
their tolerances are what that allows without calibration.
"""

import pytest

from fossilshare_mrf.api import evaluate, load_plant, sensitivity

MATERIALS = ("cardboard", "fibre", "aluminium", "ferrous", "film", "hdpe", "pet", "glass")
UNINSTALLED = ("disc-screen-1", "disc-screen-2", "disc-screen-3", "optical-pet", "magnet", "eddy-current")
AS_IN_THE_SPREADSHEET = {
    "equipment.conveyor.motor_kw": 5.5928,
    "equipment.conveyor.investment_usd": 46_258,
    **{f"equipment.{name}.installation_share": 0 for name in UNINSTALLED},
}
TABLE_7 = {
    "single-stream": (2.6, 3.0, 9.7, 11.7, 3.0, 32.7, 9.9, 16.8),
    "mixed-waste": (4.7, 5.4, 28.1, 52.0, 4.7, 116.1, 36.9, 36.4),
    "dual-stream": (3.4, 3.8, 6.1, 7.8, 2.1, 22.0, 6.9, 14.8),
    "pre-sorted": (2.7, 2.7, 3.1, 3.1, 3.1, 3.1, 3.1, 14.0),
}


def evaluated(*arguments, **options):
    return evaluate(load_plant(*arguments, **options))


def electricity_by_material(plant):
    by_material = evaluated(plant).by_material
    return [by_material[name].electricity for name in MATERIALS]


@pytest.mark.parametrize(
    ("plant", "recovery", "glass_points", "residue", "residue_points"),
    [
        ("single-stream", (100, 99, 97, 98, 90, 98, 98, 95), 0.5, 10, 0.5),
        ("dual-stream", (99, 98, 96, 97, 0, 97, 97, 93), 1.2, 11, 0.5),
        ("pre-sorted", (100, 100, 100, 100, 0, 100, 100, 95), 0.5, 2, 1),
        # No validation: this plant's efficiencies are derived from these figures. It guards the derivation.
        ("mixed-waste", (76, 39, 87, 88, 77, 83, 83, 69), 0.5, 76, 0.5),
    ],
)
def test_table_5_recovery_and_residue(plant, recovery, glass_points, residue, residue_points):
    result = evaluated(plant)
    rates = [100 * result.recovery_rates[name] for name in MATERIALS]
    assert rates[:-1] == pytest.approx(recovery[:-1], abs=0.5)
    assert rates[-1] == pytest.approx(recovery[-1], abs=glass_points)
    assert 100 * result.residual_rate == pytest.approx(residue, abs=residue_points)


@pytest.mark.parametrize(
    ("plant", "electricity", "wire"),
    [
        ("single-stream", pytest.approx(6.2, abs=0.05), 0.6),
        ("mixed-waste", pytest.approx(7.8, rel=0.02), 0.3),
        ("dual-stream", pytest.approx(6.0, rel=0.08), 0.6),
        ("pre-sorted", pytest.approx(4.7, rel=0.18), 0.7),
    ],
)
def test_table_6_resources(plant, electricity, wire):
    total = evaluated(plant).total
    assert total.electricity == electricity
    assert (total.diesel, total.wire) == pytest.approx((0.7, wire), abs=0.05)


@pytest.mark.parametrize(
    ("plant", "tolerances"),
    [
        ("single-stream", [{"abs": 0.06}] * 8),
        ("mixed-waste", [{"rel": share} for share in (0.2, 0.2, 0.03, 0.03, 0.2, 0.03, 0.03, 0.07)]),
        ("dual-stream", [{"rel": 0.25}] * 8),
        ("pre-sorted", [{"abs": 0.9}] * 8),
    ],
)
def test_table_7_electricity_by_material(plant, tolerances):
    expected = [pytest.approx(value, **within) for value, within in zip(TABLE_7[plant], tolerances, strict=True)]
    assert electricity_by_material(plant) == expected


def test_the_calibrated_plants_meet_what_they_were_calibrated_to():
    assert electricity_by_material("pre-sorted-calibrated") == pytest.approx(TABLE_7["pre-sorted"], abs=0.05)
    assert evaluated("dual-stream-calibrated").total.electricity == pytest.approx(6.0, abs=0.05)


@pytest.mark.parametrize(
    ("plant", "cost"),
    [
        ("single-stream", pytest.approx(24.9, abs=0.2)),
        ("mixed-waste", pytest.approx(23.6, rel=0.03)),
        ("dual-stream", pytest.approx(23.4, rel=0.02)),
        ("pre-sorted", pytest.approx(19.8, rel=0.02)),
    ],
)
def test_table_8_total_cost(plant, cost):
    total = evaluated(plant).total
    assert total.total_cost == cost
    assert total.building_cost == pytest.approx(12.3, abs=0.05)


def test_table_8_items_with_the_spreadsheets_installation_costs():
    total = evaluated("single-stream", settings=AS_IN_THE_SPREADSHEET).total
    items = (total.equipment_cost, total.labour_cost, total.wire_cost, total.energy_cost, total.total_cost)
    assert items == pytest.approx((5.8, 4.3, 1.3, 1.3, 24.9), abs=0.05)


@pytest.mark.parametrize(
    ("composition", "paper", "spreadsheet"),
    [
        ("cascadia", (10, 6.2, 24.9), (9.9148, 6.1546, 24.886)),
        ("odeq", (9, 4.2, 23.9), (8.5188, 4.2384, 23.942)),
        ("beck", (2, 7.0, 26.6), (2.2542, 6.9798, 26.596)),
        ("us-epa", (2, 5.4, 24.3), (2.0123, 5.3789, 24.266)),
    ],
)
def test_table_9_compositions(composition, paper, spreadsheet):
    def figures(result):
        return [100 * result.residual_rate, result.total.electricity, result.total.total_cost]

    def near(values, tolerances):
        return [pytest.approx(value, abs=within) for value, within in zip(values, tolerances, strict=True)]

    assert figures(sensitivity(load_plant("single-stream")).by_composition[composition]) == near(
        paper, (0.5, 0.05, 0.2)
    )
    exact = evaluated("single-stream", composition, AS_IN_THE_SPREADSHEET)
    assert figures(exact) == near(spreadsheet, (0.001, 0.0002, 0.001))


def test_electricity_by_unit_and_co2e_as_in_the_spreadsheet():
    expected = {
        **{"drum-feeder": 0.25, "manual-sort-1": 0.0588, "vacuum": 0.0016, "disc-screen-1": 0.1105},
        **{"disc-screen-2": 0.1340, "disc-screen-3": 0.3362, "manual-sort-2a": 0.0276, "manual-sort-2b": 0.0044},
        **{"one-way-baler": 0.4138, "glass-breaker": 0.6367, "air-knife": 0.4616, "optical-glass": 1.2495},
        **{"manual-sort-3": 0.0097, "optical-pet": 0.1167, "optical-hdpe": 0.3107, "magnet": 0.1426},
        **{"eddy-current": 0.0448, "manual-sort-5": 0.0055, "two-way-baler": 0.0641, "conveyor": 0.8010},
        "building": 0.9712,
    }
    result = evaluated("single-stream", settings=AS_IN_THE_SPREADSHEET | {"emissions.grid_kg_co2e_per_kwh": 0.78163})
    assert {name: result.by_unit[name].electricity for name in expected} == pytest.approx(expected, abs=0.0001)
    assert result.total.operating_co2e == pytest.approx(7.308, abs=0.001)


def test_a_weaker_glass_breaker_saves_3_6_percent_and_leads_the_ranking():
    changes = {name: 100 * each.electricity for name, each in sensitivity(load_plant("single-stream")).by_unit.items()}
    assert next(iter(changes)) == "glass-breaker"
    assert changes["glass-breaker"] == pytest.approx(-3.6, abs=0.05)
    spreadsheet = {
        **{"glass-breaker": -3.592, "disc-screen-2": 3.471, "disc-screen-3": 2.231, "disc-screen-1": 0.481},
        **{"optical-pet": 0.283, "optical-glass": -0.116, "optical-hdpe": 0.038},
        **{"eddy-current": -0.036, "magnet": -0.035},
    }
    assert {name: changes[name] for name in spreadsheet} == pytest.approx(spreadsheet, abs=0.002)


@pytest.mark.parametrize(
    ("plant", "fuel"), [("rdf", {"rdf": 0.8449}), ("rdf-organics-apart", {"rdf": 0.5875, "organics": 0.2575})]
)
def test_the_rdf_line_has_the_masses_of_swolfpy(plant, fuel):
    result = evaluated(plant)
    assert result.outputs == pytest.approx(fuel | {"ferrous": 0.0122, "aluminium": 0.0080, "residue": 0.1349}, abs=1e-4)
    assert result.residual_rate == pytest.approx(0.1349, abs=1e-4)
    assert result.total.wire == pytest.approx(0.062, abs=0.0005)


def test_the_rdf_lines_electricity_is_near_that_of_swolfpy():
    # swolfpy allocates on an equal mix of all fractions, so the two cannot agree exactly.
    assert evaluated("rdf").total.electricity == pytest.approx(48.9, rel=0.015)
