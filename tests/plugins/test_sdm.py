"""Selective dissolution, against Ariyaratne et al. 2012 and hand calculations."""

import pytest
from uncertainties import ufloat

import fossilshare
from one_sample import EXAMPLES, result, said, sorted_as, without

WEIGHED = {"sdm sample": "5 g", "sdm residue": "2 g", "sdm residue ash": "0.4 g", "ash": "12 % dry"}
HEATED = WEIGHED | {"HHV": "24 MJ/kg dry", "sdm residue HHV": "32 MJ/kg dry"}
CARBON = WEIGHED | {"C": "50 % dry", "sdm residue C": "75 % daf"}
METHODS = {
    "sdm-weight": "fossil_mass_share",
    "sdm-calorific": "fossil_energy_share",
    "sdm-carbon": "fossil_carbon_share",
}

# Table 6: xB, xNB, qB in MJ/kg, and the fossil share of the calorific value.
TABLE_6 = {
    "AM 1": (83.1, 7.2, 18.392, 15.5),
    "AM 2": (73.8, 18.4, 18.557, 34.4),
    "AM 3": (60.9, 31.7, 18.516, 52.6),
    "AM 4": (51.1, 42.9, 18.899, 63.4),
    "AM 5": (39.3, 54.8, 18.216, 75.1),
    "AM 6": (19.8, 77.1, 17.256, 89.8),
    "AM 7": (1.1, 98.9, 18.261, 99.5),
}


@pytest.fixture(scope="module")
def mixtures():
    return fossilshare.compare(EXAMPLES / "ariyaratne_2012_mixtures.csv")


@pytest.mark.parametrize("mixture", TABLE_6)
def test_table_6(mixtures, mixture):
    biomass, fossil, _, energy_share = TABLE_6[mixture]
    assert mixtures.result(mixture, "sdm-weight", "biomass_mass_dry").value == pytest.approx(biomass, abs=0.15)
    assert mixtures.result(mixture, "sdm-weight", "fossil_mass_dry").value == pytest.approx(fossil, abs=0.01)
    assert mixtures.result(mixture, "sdm-calorific", "fossil_energy_share").value == pytest.approx(
        energy_share, abs=0.15
    )


@pytest.mark.parametrize("mixture", [name for name, row in TABLE_6.items() if row[0] > 10])
def test_the_calorific_value_of_the_biomass_where_there_is_any_to_speak_of(mixtures, mixture):
    biomass, _, biomass_heat, _ = TABLE_6[mixture]
    # The table rounds xNB to 0.05 points, and Eq. 4 magnifies that by (qNB - qB) / xB.
    rounding = 0.05 * 21 / biomass + 0.01
    assert mixtures.result(mixture, "sdm-calorific", "biomass_hhv").value == pytest.approx(biomass_heat, abs=rounding)


def test_the_intervals_hold_the_recipes_of_table_1(mixtures):
    for mixture, plastics in zip(TABLE_6, (7, 18, 32, 43, 55, 76, 100), strict=True):
        low, high = mixtures.result(mixture, "sdm-weight", "fossil_mass_dry").interval
        assert low <= plastics <= high


def test_little_biomass_spoils_its_calorific_value_but_not_the_share(mixtures):
    heat = mixtures.result("AM 7", "sdm-calorific", "biomass_hhv")
    assert (heat.status, heat.uncertainty > heat.value) == ("warning", True)
    assert mixtures.result("AM 7", "sdm-calorific", "fossil_energy_share").status == "ok"


def test_no_biomass_costs_only_its_calorific_value():
    plastic = {"sdm sample": "5 g", "sdm residue": "5 g", "sdm residue ash": "0 g", "ash": "0 % dry"}
    plastic |= {"HHV": "40 MJ/kg dry", "sdm residue HHV": "40 MJ/kg daf"}
    assert result("sdm-calorific", "fossil_energy_share", plastic).value == pytest.approx(100)
    assert result("sdm-calorific", "biomass_hhv", plastic).status == "skipped"


def test_dissolved_ash():
    assert result("sdm-weight", "dissolved_ash", WEIGHED).value == pytest.approx(100 * (0.6 - 0.4) / 0.6)


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ({}, 32 / 0.8),
        ({"sdm residue HHV": "37000 kJ/kg daf"}, 37),
        ({"sdm pore ash": "0.1 g"}, 32 / (1 - 0.3 / 1.9)),
        ({"sdm pore ash": "100 mg", "sdm second residue": "4 g"}, 32 / (1 - 0.7 / 3.9)),
        ({"sdm pore ash": "0.4 g"}, 32),
    ],
)
def test_the_residue_loses_only_the_ash_that_was_burnt_with_it(more, expected):
    assert result("sdm-calorific", "non_biomass_hhv", HEATED | more).value == pytest.approx(expected)
    share = result("sdm-calorific", "fossil_energy_share", HEATED | more)
    assert share.value == pytest.approx(100 * 0.32 * expected / 24)


def test_carbon_share():
    assert result("sdm-carbon", "fossil_carbon_share", CARBON).value == pytest.approx(100 * 1.6 * 0.75 / 2.5)
    with_its_ash = CARBON | {"sdm residue C": "60 % dry"}
    assert result("sdm-carbon", "fossil_carbon_share", with_its_ash).value == pytest.approx(100 * 2 * 0.6 / 2.5)


def test_carbon_in_the_ash_is_kept_apart():
    chalky = CARBON | {"C in ash": "100 g/kg"}
    share = result("sdm-carbon", "fossil_carbon_share", chalky)
    assert (share.value, share.status) == (pytest.approx(100 * 0.24 / 0.488), "warning")
    assert result("sdm-carbon", "ash_carbon_share", chalky).value == pytest.approx(100 * 0.012 / 0.5)
    assert result("sdm-carbon", "fossil_carbon_share", without(chalky, "ash")).status == "failed"


def test_uncertainty_agrees_with_an_independent_propagation():
    stated = {"sdm sample": "5 ± 0.01 g", "sdm residue": "2 ± 0.03 g", "sdm residue ash": "0.4 ± 0.02 g"}
    fossil = (ufloat(2, 0.03) - ufloat(0.4, 0.02)) / ufloat(5, 0.01) + ufloat(0, 0.029)
    share = result("sdm-weight", "fossil_mass_share", stated | {"ash": "12 ± 0.5 % dry"})
    assert share.uncertainty == pytest.approx((100 * fossil / (1 - ufloat(0.12, 0.005))).std_dev, rel=1e-4)


def test_three_readings_of_one_dissolution_do_not_shrink_its_model_error():
    comparison = fossilshare.compare(EXAMPLES / "synthetic_rdf.csv", methods=list(METHODS))
    best = min(comparison.result("synthetic RDF", method).uncertainty for method in METHODS)
    assert comparison.result("synthetic RDF").uncertainty > 0.9 * best


def test_without_ash_the_share_of_the_dry_mass_remains():
    assert result("sdm-weight", "fossil_mass_dry", without(WEIGHED, "ash")).value == pytest.approx(32)
    assert result("sdm-weight", "biomass_mass_dry", without(WEIGHED, "ash")).status == "skipped"


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("compound", "limit"), [("rubber", 10), ("wool", 5), ("nylon", 5), ("coal", 0)])
def test_the_limits_of_selectivity(method, compound, limit):
    at, beyond = (
        result(method, METHODS[method], HEATED | CARBON | sorted_as("% dry", **{compound: share}))
        for share in (limit, limit + 1)
    )
    assert (at.status, beyond.status) == ("ok", "warning")
    assert compound in said(beyond)


def test_a_material_that_it_does_not_hold_for():
    assert "does not hold for brown coal" in said(result("sdm-weight", "fossil_mass_dry", WEIGHED, "brown coal"))


def test_wool_is_named_as_the_cause_of_a_high_reading():
    inputs = CARBON | {"14C": "85 pMC", "14C reference": "100 ± 1 pMC", "sorted wool": "4 % dry"}
    comparison = fossilshare.compare(fossilshare.Sample("x", inputs), methods=["sdm-carbon", "radiocarbon"])
    assert "the sorting shows wool" in said(comparison.result("x"))


@pytest.mark.parametrize(
    ("wrong", "status", "hint"),
    [
        ({"sdm residue": "6 g"}, "failed", "is the filter included"),
        ({"sdm residue ash": "2.1 g"}, "failed", "more than sdm residue"),
        ({"sdm sample": "0 g"}, "failed", "is zero"),
        ({"sdm pore ash": "0.5 g"}, "failed", "more than the residue's ash"),
        ({"sdm residue": "0.4 g"}, "failed", "all ash"),
        ({"ash": "2 % dry"}, "warning", "more ash than the sample"),
        ({"HHV": "15 MJ/kg dry"}, "warning", "unlike biomass"),
        ({"sdm residue HHV": "32000 MJ/kg dry"}, "warning", "kJ typed as MJ"),
    ],
)
def test_weighings_that_cannot_be_right(wrong, status, hint):
    found = result("sdm-calorific", "fossil_energy_share", HEATED | wrong)
    assert found.status == status
    assert hint in said(found)


def test_a_wet_test_portion_is_not_taken_as_dry():
    with pytest.raises(fossilshare.InputError, match="basis"):
        result("sdm-weight", "fossil_mass_dry", WEIGHED | {"sdm sample": "5 g ar"})
