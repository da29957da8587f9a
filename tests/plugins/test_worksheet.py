"""Heating values and the worksheet, against Kim et al. 2013, CSIRO's data and hand calculations."""

import csv

import numpy as np
import pytest

import fossilshare
from fossilshare_worksheet import heat
from one_sample import EXAMPLES, result, said, without
from support import outside_data, run

CORRELATIONS = ("dulong", "boie", "channiwala-parikh")
ELEMENTS = {"C": "60 % dry", "H": "8 % dry", "O": "4 % dry", "N": "1 % dry", "S": "1 % dry", "ash": "26 % dry"}
FUEL = ELEMENTS | {"moisture": "20 % ar"}
MEASURED = FUEL | {"HHV": "30 MJ/kg dry", "mass": "10 t", "electricity generated": "16 MWh"}
NET = (30 - 0.2122 * 8 - 0.0008 * 5) * 0.8 - 0.02443 * 20


@pytest.mark.parametrize(("facility", "factor", "net"), [("A", 61.3, 35.3), ("B", 60.3, 37.0), ("C", 57.4, 40.1)])
def test_kims_factors_with_the_calorific_values_as_received(facility, factor, net):
    comparison = fossilshare.compare(EXAMPLES / "kim_2013_rpf.csv", methods=["dulong"])
    found = comparison.result(facility, "dulong", "co2_factor")
    assert found.value == pytest.approx(factor, abs=0.3)
    assert "hydrogen" in said(found)
    assert comparison.result(facility, "dulong", "net_calorific_value").value == pytest.approx(net, abs=0.08)


def test_kims_calorific_values_come_from_taking_daf_as_the_whole_fuel():
    carbon, hydrogen, oxygen, sulfur, water = np.array(
        [(66.81, 16.81, 15.47, 0.70, 7.13), (70.39, 17.38, 11.19, 0.71, 3.71), (68.54, 18.81, 11.79, 0.77, 2.80)]
    ).T
    kcal = heat.dulong(carbon, hydrogen, oxygen, sulfur) / 4.184e-3 - 6 * (9 * hydrogen + water)
    assert kcal == pytest.approx([9555, 10230, 10473], rel=0.005)


@pytest.fixture(scope="module")
def csiro():
    """Measured gross calorific values, and each correlation's results, for the complete samples."""
    headers = {"C": "C db", "H": "H db", "O": "O db", "N": "N db", "S": "S db", "ash": "Ash db"}
    with outside_data("csiro_biomass_waste.csv").open(encoding="utf-8-sig", errors="replace") as file:
        rows = [row for row in csv.DictReader(file) if all(row[each] for each in (*headers.values(), "CV MJ/kg db"))]
    samples = [
        fossilshare.Sample(row["SampleID"], {name: f"{row[header]} % dry" for name, header in headers.items()})
        for row in rows
    ]
    comparison = fossilshare.compare(samples, methods=CORRELATIONS)
    found = {
        method: [comparison.result(sample.id, method, "gross_calorific_value_dry") for sample in samples]
        for method in CORRELATIONS
    }
    return np.array([float(row["CV MJ/kg db"]) for row in rows]), found


@pytest.mark.parametrize(
    ("method", "bias", "mean_absolute"), [("dulong", -9.3, 10.4), ("boie", -0.6, 3.7), ("channiwala-parikh", 0.5, 4.5)]
)
def test_errors_on_csiros_samples_and_the_declared_scatter(csiro, method, bias, mean_absolute):
    measured, found = csiro
    values, uncertainties = np.array([(each.value, each.uncertainty) for each in found[method]]).T
    errors = 100 * (values / measured - 1)
    assert len(errors) == 117
    assert (errors.mean(), np.abs(errors).mean()) == pytest.approx((bias, mean_absolute), abs=0.05)
    assert 0.93 <= np.mean(np.abs(values - measured) <= 1.96 * uncertainties) <= 0.99


@pytest.mark.parametrize(
    ("method", "gross", "latent"),
    [
        ("dulong", (4860 + 2550 + 25) * 4.184e-3, 600 * (9 * 0.064 + 0.2) * 4.184e-3),
        ("boie", 20.838 + 9.208 + 0.029 + 0.042 - 0.432, 30 * 0.8 - NET),
        ("channiwala-parikh", 20.946 + 9.4264 + 0.1005 - 0.4136 - 0.0151 - 0.5486, 30 * 0.8 - NET),
    ],
)
def test_correlations_by_hand_with_either_oxygen(method, gross, latent):
    for inputs in (FUEL, without(FUEL, "O") | {"O by difference": "4 % dry"}):
        found = result(method, "net_calorific_value", inputs)
        assert (found.value, found.status) == (pytest.approx(0.8 * gross - latent), "ok")


@pytest.mark.parametrize("method", CORRELATIONS)
@pytest.mark.parametrize("element", ["C", "H", "O", "S"])
def test_a_missing_element_is_never_zero(method, element):
    found = result(method, "gross_calorific_value", without(FUEL, element))
    assert found.status == "skipped"
    assert f"{element} [% dry]" in said(found)


def test_ash_does_not_dilute_oxygen_into_dulongs_range():
    silty_wood = FUEL | {"C": "10 % dry", "H": "1.2 % dry", "O": "8.6 % dry", "S": "0 % dry", "ash": "80 % dry"}
    assert "above 10 % oxygen" in said(result("dulong", "co2_factor", silty_wood))
    assert result("dulong", "co2_per_mass", silty_wood).status == "ok"


def test_correlations_yield_to_a_calorimeter_and_do_not_confirm_each_other():
    measured, estimated = (fossilshare.compare(fossilshare.Sample("x", inputs)) for inputs in (MEASURED, FUEL))
    assert measured.result("x", "consensus", "net_calorific_value").value == pytest.approx(NET)
    gross = estimated.result("x", "consensus", "gross_calorific_value")
    assert gross.uncertainty / gross.value > 0.075


@pytest.mark.parametrize(
    ("quantity", "expected"),
    [
        ("gross_calorific_value", 24),
        ("net_calorific_value", NET),
        ("co2_per_mass", 0.48 * 0.98 * 3.664),
        ("co2_factor", 0.48 * 0.98 * 3.664 / NET * 1000),
        ("co2_per_electricity", 4.8 * 0.98 * 3.664 / 16),
        ("total_co2", 4.8 * 0.98 * 3.664),
    ],
)
def test_the_worksheet_by_hand(quantity, expected):
    assert result("calorimeter", quantity, MEASURED | {"oxidation factor": "0.98"}).value == pytest.approx(expected)


def test_rates_in_different_periods():
    rates = MEASURED | {"mass": "240 t/d", "electricity generated": "16 MWh/h"}
    found = result("calorimeter", "co2_per_electricity", rates)
    assert (found.value, found.unit) == (pytest.approx(4.8 * 3.664 / 16), "t/MWh")


def test_explain_shows_every_cell():
    shown = run("explain", "--example", "--method", "calorimeter", "--set", "electricity generated=1400 MWh").stdout
    assert [letter for letter in "ABCDEFGHIJKLMNOP" if f"\ncell {letter} " not in shown] == []


def test_net_becomes_gross():
    assert result("calorimeter", "gross_calorific_value", FUEL | {"NCV": f"{NET} MJ/kg ar"}).value == pytest.approx(24)


@pytest.mark.parametrize(
    ("inputs", "quantity"),
    [
        ({"HHV": "21 MJ/kg dry"}, "gross_calorific_value_dry"),
        ({"HHV": "21 MJ/kg ar"}, "gross_calorific_value"),
        ({"NCV": "21 MJ/kg ar"}, "net_calorific_value"),
    ],
)
def test_one_calorific_value_alone_gives_itself_and_nothing_else(inputs, quantity):
    comparison = fossilshare.compare(fossilshare.Sample("x", inputs), methods=["calorimeter"])
    assert {each.quantity: each.value for each in comparison} == {quantity: pytest.approx(21)}


def test_unmeasured_oxygen_is_assumed_and_not_zero():
    found = result("calorimeter", "net_calorific_value", without(MEASURED, "O"))
    assert found.value == pytest.approx(NET - 0.0008 * (25 - 5) * 0.8)
    assert "O plus N" in said(found)


@pytest.mark.parametrize(
    ("fault", "lost"),
    [
        ({"mass": "-1 t"}, {"co2_per_electricity"}),
        ({"C": "160 % dry"}, {"co2_per_electricity", "co2_factor", "co2_per_mass"}),
        ({"H": "-8 % dry"}, {"net_calorific_value", "co2_factor"}),
    ],
)
def test_a_fault_costs_only_what_needs_it(fault, lost):
    every = ["gross_calorific_value", "net_calorific_value", "co2_factor", "co2_per_mass", "co2_per_electricity"]
    statuses = {quantity: result("calorimeter", quantity, MEASURED | fault).status for quantity in every}
    assert statuses == {quantity: "failed" if quantity in lost else "ok" for quantity in every}


def test_a_measured_gross_value_is_not_blamed_for_the_hydrogen():
    rich = {"HHV": "30 MJ/kg dry", "H": "19 % dry", "moisture": "20 % ar"}
    assert result("calorimeter", "gross_calorific_value", rich).status == "ok"
    assert result("calorimeter", "net_calorific_value", rich).status == "warning"


def test_nothing_refers_to_no_heat_or_no_electricity():
    soaked = MEASURED | {"moisture": "95 % ar", "electricity generated": "0 MWh"}
    assert result("calorimeter", "net_calorific_value", soaked).value < 0
    assert result("calorimeter", "co2_factor", soaked).status == "skipped"
    assert result("calorimeter", "co2_per_electricity", soaked).status == "skipped"
    assert result("calorimeter", "co2_per_mass", soaked).value == pytest.approx(0.03 * 3.664)


@pytest.mark.parametrize(("given", "status"), [(NET + 0.3, "ok"), (NET / 0.8, "warning"), (NET - 2, "warning")])
def test_a_net_value_is_checked_against_the_gross_one(given, status):
    found = result("calorimeter", "net_calorific_value", MEASURED, overrides={"NCV": f"{given} MJ/kg ar"})
    assert (found.value, found.status) == (pytest.approx(given), status)
