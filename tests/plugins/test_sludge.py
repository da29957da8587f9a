"""Sewage sludge, against Kang et al. 2019 and hand calculations."""

import pytest

import fossilshare
from one_sample import EXAMPLES, result, said, without

SLUDGE = "sewage sludge"
DAY = {"mass": "150 t", "dry matter": "25 %", "C": "36 % dry", "biogenic carbon share": "80 %"}
GAS = {"flue gas volume": "380000 Nm3", "flue gas CO2": "6.5 % vol dry", "flue gas biogenic carbon share": "75 %"}
FOSSIL_CO2 = 150 * 0.25 * 0.36 * 0.2 * 3.664


@pytest.mark.parametrize(
    ("method", "fossil_co2"), [("sludge-conventional", 0), ("sludge-analysis", 11.453), ("sludge-flue-gas", 11.443)]
)
def test_equations_2_to_4_with_the_papers_means(method, fossil_co2):
    comparison = fossilshare.compare(EXAMPLES / "kang_2019_sludge.csv", gwp="SAR")
    total = comparison.result("incinerator A", method, "total_co2e")
    assert (total.value, total.unit) == (pytest.approx(fossil_co2 + 150 * 595e-6 * 310, abs=0.02), "t/d")


def test_the_convention_stays_out_of_the_consensus():
    comparison = fossilshare.compare(fossilshare.Sample("x", DAY, material=SLUDGE))
    assert comparison.result("x", "sludge-conventional").value == 0
    assert comparison.result("x").value == pytest.approx(20)


def test_the_convention_needs_only_a_mass_and_takes_ipccs_wet_factor():
    total = result("sludge-conventional", "total_co2e", {"mass": "2 t/h"}, SLUDGE)
    assert (total.value, total.unit) == (pytest.approx(2 * 900e-6 * 265), "t/h")
    assert total.uncertainty == pytest.approx(total.value / 2, rel=0.01)
    assert "without CH4" in said(total)


def test_a_gas_flow_per_hour_meets_a_mass_per_day():
    rates = GAS | {"mass": "150 t/d", "flue gas volume": "16000 Nm3/h"}
    found = result("sludge-flue-gas", "fossil_co2", rates, SLUDGE)
    assert (found.value, found.unit) == (pytest.approx(384 * 0.065 * 44.009 / 22.414 * 0.25), "t/d")


def test_moisture_stands_in_for_dry_matter():
    wet = without(DAY, "dry matter") | {"moisture": "75 % ar"}
    assert result("sludge-analysis", "fossil_co2", wet, SLUDGE).value == pytest.approx(FOSSIL_CO2)


@pytest.mark.parametrize("material", ["Sewage Sludge", "biosolids", "Klärschlamm"])
def test_other_words_for_it_get_the_same_methods_and_defaults(material):
    total = result("sludge-analysis", "total_co2e", DAY, material)
    assert total.value == pytest.approx(FOSSIL_CO2 + 150 * 900e-6 * 265)


@pytest.mark.parametrize("material", ["", "RDF", "sludge", "paper sludge"])
def test_other_materials_are_skipped(material):
    found = result("sludge-analysis", "fossil_co2", DAY, material)
    assert (found.status, said(found)) == ("skipped", "only for material sewage sludge")


@pytest.mark.parametrize(
    ("preset", "n2o", "ch4"),
    [
        ("sewage sludge", 900, None),
        ("sewage sludge IPCC wet", 900, 9.7),
        ("sewage sludge IPCC dry", 990 * 0.25, 9.7),
        ("sewage sludge Korea", 595, None),
        ("other sludge IPCC", 450, 9.7),
        ("municipal waste continuous", 50, None),
        ("municipal waste batch", 60, None),
        ("industrial waste incineration", 100, None),
    ],
)
def test_presets_in_grams_per_wet_tonne(preset, n2o, ch4):
    assert result("radiocarbon", "n2o_co2e", DAY, fuel=preset).value == pytest.approx(150e-6 * n2o * 265)
    assert result("radiocarbon", "ch4_co2e", DAY, fuel=preset).value == (ch4 and pytest.approx(150e-6 * ch4 * 28))


def test_a_share_above_100_gives_no_negative_emission():
    assert result("sludge-analysis", "fossil_co2", DAY | {"biogenic carbon share": "101 %"}, SLUDGE).value == 0


def test_a_fraction_in_a_percent_column_warns():
    found = result("sludge-flue-gas", "fossil_co2", GAS | {"flue gas biogenic carbon share": "0.77 %"}, SLUDGE)
    assert found.status == "warning"
    assert "fraction" in said(found)


@pytest.mark.parametrize(
    ("reference", "pmc", "status"),
    [({"14C reference": "104 pMC"}, 104, "ok"), ({"biomass 1 year": "2020"}, 100.8, "ok"), ({}, 108, "warning")],
)
def test_the_flue_gas_method_takes_a_raw_14c_result(reference, pmc, status):
    inputs = without(GAS, "flue gas biogenic carbon share") | {"flue gas 14C": "78 pMC"} | reference
    found = result("sludge-flue-gas", "fossil_co2", inputs, SLUDGE)
    expected = 380 * 0.065 * 44.009 / 22.414 * (1 - 78 / pmc)
    assert (found.value, found.status) == (pytest.approx(expected, rel=1e-4), status)
