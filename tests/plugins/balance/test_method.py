"""The method `balance` on single rows."""

import numpy as np
import pytest

import fossilshare
from fossilshare import PUBLISHED_MATERIALS
from fossilshare.testing import assert_conforms
from fossilshare_balance.method import BALANCE
from plugins.balance import furnace, trials
from plugins.balance.furnace import BIOGENIC, CO2, FOSSIL, O2
from plugins.balance.trials import SHARE, compared, stated, values
from support import CASES, run, tidy

TRUE, TRUTH = furnace.burn()


def only(columns, quantity=SHARE, **overrides):
    comparison = compared(columns, overrides=stated() | overrides)
    return comparison.result(comparison.samples[0], "balance", quantity)


def without(columns, word):
    return {name: value for name, value in columns.items() if word not in name}


def test_the_reference_cases():
    rows = tidy("compare", CASES / "plant.csv")
    for sample, expected in (("household", 39.4852), ("commercial", 60.599)):
        assert float(rows[sample, "balance", SHARE]["value"]) == pytest.approx(expected, abs=0.2)
        assert rows[sample, "balance", SHARE]["status"] == "ok"


def test_it_conforms_and_reproduces_its_case():
    assert_conforms("balance")


@pytest.mark.parametrize("auxiliary", [{}, {"oil": 0.5}, {"gas": 800.0}, {"oil": 0.2, "gas": 300.0}])
def test_exact_readings_give_back_what_was_burned(auxiliary):
    random = np.random.default_rng(0)
    waste = [random.uniform(low, high, 50) for low, high in ((3, 9), (0.5, 5), (1, 6), (2, 9))]
    true, truth = furnace.burn(*waste, air_ratio=random.uniform(1.2, 2.4, 50), **auxiliary)
    headers = {"oil": "auxiliary oil [t]", "gas": "auxiliary gas [Nm3]"}
    comparison = compared(true | {headers[name]: amount for name, amount in auxiliary.items()}, overrides=stated())
    for quantity, expected in truth.items():
        tolerance = {"abs": 0.05} if quantity.endswith(("_share", "_ar")) else {"rel": 0.002}
        assert values(comparison, quantity)[0] == pytest.approx(expected, **tolerance), quantity


def test_auxiliary_co2_is_kept_apart():
    columns = furnace.burn(gas=1000.0)[0] | {"auxiliary gas [Nm3]": 1000}
    assert only(columns, "auxiliary_co2").value == pytest.approx(1000 / 22.414 * 0.04401, rel=1e-3)
    assert any("14C sample from the stack includes" in note for note in only(columns).notes)


def test_the_reconciliation_is_the_least_chi_square_of_all_five_balances():
    """A general optimiser adjusts every input and runs the furnace forwards, so the balances hold by construction."""
    from scipy.optimize import least_squares

    shown = TRUE | {"steam [t]": TRUE["steam [t]"] * 1.06, O2: TRUE[O2] + 0.1}
    spreads = np.array([(5, 1, 7, 1, 1, 0.2), (10, 2, 7, 2, 1, 0.4)])
    stated_matter = np.array([[*each.elements.values(), each.net] for each in (BIOGENIC, FOSSIL)])

    def forwards(unknowns):
        adjusted = stated_matter + unknowns[7:].reshape(2, 6) * spreads
        matter = [furnace.Matter(dict(zip("CHONS", each, strict=False)), each[-1]) for each in adjusted]
        readings, truth = furnace.burn(*unknowns[:4], matter=matter, air_ratio=unknowns[4])
        factors = {"boiler efficiency [%]": unknowns[5], "steam enthalpy rise [kJ/kg]": unknowns[6]}
        readings |= {name: readings[name] * factor for name, factor in factors.items()}
        return readings | {"steam [t]": readings["steam [t]"] * unknowns[5] / unknowns[6]}, truth

    def adjustments(unknowns):
        readings = forwards(unknowns)[0]
        errors = furnace.ERRORS | {"steam enthalpy rise [kJ/kg]": (0.005, 0)}
        scale = {name: np.hypot(*pair) * (1 if name in (O2, CO2) else shown[name]) for name, pair in errors.items()}
        return [*((readings[name] - shown[name]) / scale[name] for name in errors), *unknowns[7:]]

    fit = least_squares(adjustments, [6.6, 2.6, 4.4, 6.4, 1.7, 1, 1, *[0] * 12])
    exact = {"oxygen balance error": "0 ± 0 %"}
    assert only(shown, "chi_square", **exact).value == pytest.approx(2 * fit.cost, rel=0.1)
    assert only(shown, **exact).value == pytest.approx(forwards(fit.x)[1][SHARE], abs=0.15)
    assert only(shown, "total_co2", **exact).value == pytest.approx(forwards(fit.x)[1]["total_co2"], rel=0.003)
    assert forwards(fit.x)[1]["total_co2"] > 1.02 * TRUTH["total_co2"]


def test_monte_carlo_confirms_the_first_order_uncertainty():
    columns = furnace.by_steam_state(TRUE)
    linear, drawn = (values(compared(columns, overrides=stated(), monte_carlo=n))[1] for n in (None, 4000))
    assert drawn == pytest.approx(linear, rel=0.05)


def test_a_known_calibration_error_is_taken_off():
    columns = TRUE | {O2: TRUE[O2] + 0.4, "flue gas volume [Nm3]": TRUE["flue gas volume [Nm3]"] * 1.08}
    known = {"flue gas O2 calibration error": "0.4 % vol", "flue gas volume calibration error": "8 %"}
    assert only(columns, **known).value == pytest.approx(TRUTH[SHARE], abs=0.05)
    assert only(columns, "total_co2", **known).value == pytest.approx(TRUTH["total_co2"], rel=1e-3)


def test_a_residue_share_replaces_weighed_residues():
    result = only(without(TRUE, "residues"), "water_mass_ar", **{"residue share": "22 %"})
    assert result.value == pytest.approx(32, abs=0.05)


def test_the_calorific_value_follows_the_composition_unless_it_is_given():
    matter = (furnace.BIOPOLYMERS[1], furnace.PLASTICS[0])
    true, truth = furnace.burn(matter=matter)
    composition = without(stated(matter), "NCV")
    assert abs(values(compared(true, overrides=composition), "heat_misfit")[0]) < 1.5
    gross = compared(true, overrides=composition | {"biogenic HHV": "26 MJ/kg daf", "fossil HHV": "46.3 MJ/kg daf"})
    assert abs(values(gross, "heat_misfit")[0]) < 0.05
    assert values(gross, "fossil_energy_share")[0] == pytest.approx(truth["fossil_energy_share"], abs=0.05)


@pytest.mark.parametrize("kind", ["biogenic", "fossil"])
def test_the_default_heat_per_oxygen_is_that_of_the_published_materials(kind):
    c, h, o, _, s, heat = np.array(list(PUBLISHED_MATERIALS[kind].values())).T
    published = np.nanmean(1000 * heat / (c / 12.011 + h / 4.032 - o / 31.998 + s / 32.06))
    declared = next(each for each in BALANCE.inputs if each.name == f"{kind} heat per oxygen")
    assert declared.default == pytest.approx(published, abs=0.5)


def test_inputs_that_are_all_called_exact_leave_the_misfit_to_the_heat():
    inputs = {name: text.replace(" ", " ± 0 ", 1) for name, text in BALANCE.cases[0].inputs.items()}
    inputs |= {each.name: f"0 ± 0 {each.unit}" for each in BALANCE.inputs if each.name.endswith("error")}
    inputs |= {each.name: f"{each.default} ± 0 {each.unit}" for each in BALANCE.inputs if "auxiliary gas " in each.name}
    result = fossilshare.compare(fossilshare.Sample("exact", inputs)).result("exact", "balance")
    assert (result.value, result.uncertainty) == pytest.approx((40, 0), abs=0.01)


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({O2: 20.9, CO2: 0.04}, "no fire"),
        ({"flue gas volume [Nm3]": -5}, "no fire"),
        ({"steam [t]": 0}, "almost no steam"),
        ({"boiler efficiency [%]": 0.83}, "fraction in a percent column"),
        ({"steam enthalpy rise [kJ/kg]": -3}, "not positive"),
        ({"auxiliary oil [t]": 400}, "auxiliary fuel"),
        ({O2: 25}, "oxygen consumed"),
        ({"mass [t]": -20}, "impossible"),
    ],
)
def test_a_row_that_cannot_be_evaluated_says_why(changed, words):
    result = only(TRUE | changed)
    assert result.status == "failed"
    assert words in result.notes[0]


@pytest.mark.parametrize("name", [name for name in TRUE if "residues" not in name])
@pytest.mark.parametrize("factor", [0.001, 0.01, 0.5, 100, 1000])
def test_a_slip_of_unit_never_gives_a_valid_result(name, factor):
    assert not only(TRUE | {name: TRUE[name] * factor}).valid


def test_dry_waste_is_marginal_but_right():
    true, truth = furnace.burn(water=2.0)
    result = only(true)
    assert result.notes[0] == "marginal: heat per O2 above 400 kJ/mol"
    assert result.valid
    assert result.value == pytest.approx(truth[SHARE], abs=0.05)


def test_a_shutdown_hour_is_skipped_in_compare(tmp_path):
    log = furnace.measured(furnace.by_steam_state(TRUE), np.random.default_rng(0), 3, noise=0, calibration=0)
    furnace.shut_down(log, slice(1, 3))
    log["steam [t]"][2], log[CO2][2] = -0.2, -0.01
    path = furnace.write_log(tmp_path / "plant.csv", log)
    assert run("compare", path).exit_code == 0
    rows = tidy("compare", path, "--method", "balance")
    assert [rows[time, "balance", SHARE]["status"] for time in furnace.times(3)] == ["ok", "skipped", "skipped"]


def test_a_stack_14c_result_stands_beside_it_and_borrows_its_co2(tmp_path):
    columns = TRUE | furnace.end_member_columns() | {"flue gas 14C [pMC]": 63, "14C reference [pMC]": 105}
    rows = tidy("compare", furnace.write_log(tmp_path / "plant.csv", columns, ["May"], id_header="sample"))
    assert float(rows["May", "radiocarbon", "fossil_co2"]["value"]) == pytest.approx(0.4 * TRUTH["total_co2"], rel=1e-3)
    assert rows["May", "consensus", SHARE]["value"] == rows["May", "stack", SHARE]["value"]


def test_the_analysers_move_the_share_as_the_manual_says():
    """By hand: 0.1 % vol changes oxygen per carbon (1.2) by 1.0 or 1.2 %, and the end members span 0.35 of it."""
    for analyser in (O2, CO2):
        lower, higher = trials.offset(analyser, (-0.1, 0.1))[1]
        assert 2.5 < lower < 4.2
        assert -4.2 < higher < -2.5
