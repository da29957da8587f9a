"""Manual sorting, against Schwarzböck et al. 2017 and hand calculations."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fossilshare
from fossilshare import SORTED_COMPOUNDS
from one_sample import EXAMPLES, result, said, sorted_as

HALVES = sorted_as("% dry", paper=50, plastics=40, glass=10)
WITH_FINES = sorted_as("% dry", paper=30, plastics=30, fines=40)


def fossil(inputs, quantity="fossil_mass_dry"):
    return result("sorting", quantity, inputs)


@pytest.mark.parametrize(
    ("fuel", "expected"),
    [
        ("Paper Reject", 41 * 0.97 + 15 * 0.67 + 1.1 * 0.28 + 0.7 * 0.8),
        ("RDF C&I (4)", 0.2 * 0.01 + 50.1 * 0.99 + 4.7 * 0.56 + 7.3 * 0.98 + 1.2 * 0.76 + 27.1 * 0.8),
    ],
)
def test_table_3_with_the_measured_shares_of_table_4(fuel, expected):
    comparison = fossilshare.compare(EXAMPLES / "schwarzboeck_2017_sorting.csv")
    assert comparison.result(fuel, "sorting", "fossil_mass_dry").value == pytest.approx(expected)


def test_the_guiding_values_intervals_hold_what_was_measured():
    sorting = sorted_as("% dry", paper=5.1, wood=0.3, plastics=53.3, composites=4.4, textiles=0.9, rubber=0.3)
    low, high = fossil(sorting | sorted_as("% dry", fines=32.9, inert=2.8)).interval
    assert low < 53.3 * 0.99 + 4.4 * 0.2 + 0.9 * 0.41 + 0.3 * 0.88 + 32.9 * 0.9 < high


def test_the_three_shares_by_hand():
    paper, plastics = 50 * 0.89, 40 * 0.974
    assert fossil(HALVES, "biomass_mass_dry").value == pytest.approx(50)
    assert fossil(HALVES, "fossil_mass_share").value == pytest.approx(100 * plastics / (paper + plastics))
    carbon = 100 * plastics * 771 / (paper * 476 + plastics * 771)
    assert fossil(HALVES, "fossil_carbon_share").value == pytest.approx(carbon)
    # By Boie's formula Table 5's paper has 18.7 MJ/kg and its plastics 38.3.
    energy = 100 * plastics * 38.3 / (paper * 18.7 + plastics * 38.3)
    assert fossil(HALVES, "fossil_energy_share").value == pytest.approx(energy, abs=0.3)


def test_own_ash_and_carbon():
    own = {"ash of paper": "20 %", "ash of plastics": "0 %", "C of paper": "45 % daf", "C of plastics": "85 % daf"}
    assert fossil(HALVES | own, "fossil_carbon_share").value == pytest.approx(100 * 85 / 130)


@settings(max_examples=15)
@given(st.lists(st.integers(1, 500), min_size=4, max_size=4), st.sampled_from(["sorting", "ipcc"]))
def test_masses_shares_wet_and_dry_agree(masses, method):
    dry = dict(zip(("paper", "food", "plastics", "textiles"), masses, strict=True))
    wet = {name: mass / matter for (name, mass), matter in zip(dry.items(), (0.9, 0.4, 1, 0.8), strict=True)}
    forms = [sorted_as("g dry", **dry), sorted_as("kg ar", **wet)]
    for amounts, basis in ((dry, "dry"), (wet, "ar")):
        forms.append(sorted_as(f"% {basis}", **{name: 100 * m / sum(amounts.values()) for name, m in amounts.items()}))
    values = [result(method, "fossil_carbon_share", form).value for form in forms]
    assert values == pytest.approx([values[0]] * 4)


def test_default_moistures_are_named_and_yield_to_the_users():
    wet = sorted_as("% ar", paper=50, plastics=50)
    assert fossil(wet).value == pytest.approx(100 * 50 / 95)
    assert "default moistures" in said(fossil(wet))
    own = fossil(wet | {"moisture of paper": "40 %", "moisture of plastics": "10 %"})
    assert own.value == pytest.approx(60)
    assert "default moistures" not in said(own)


def test_moistures_that_contradict_the_samples_warn():
    found = fossil(sorted_as("% ar", paper=50, plastics=50) | {"moisture": "45 % ar"})
    assert found.status == "warning"
    assert "45 % is measured" in said(found)


def test_fines_that_are_sorted_again():
    again = {"plastics in fines": "70 % dry", "food in fines": "20 % dry"}
    assert fossil(WITH_FINES | again).value == pytest.approx(30 + 40 * 0.7 + 4 * 0.5)
    assert fossil(WITH_FINES | again).uncertainty < fossil(WITH_FINES).uncertainty


def test_much_guessed_matter_warns_until_its_share_is_given():
    assert "give the fossil share of fines" in said(fossil(WITH_FINES))
    measured = fossil(WITH_FINES | {"fossil share of fines": "80 %"})
    assert (measured.value, measured.status) == (pytest.approx(62), "ok")


@pytest.mark.parametrize("compound", sorted(SORTED_COMPOUNDS.keys() - {"paper", "plastics"}))
def test_no_compound_is_dropped(compound):
    shares = {"PET": 1, "nylon": 1, "coal": 1, "rubber": 0.8}
    shares |= dict.fromkeys(("composites", "textiles", "nappies", "fines", "other"), 0.5)
    found = fossil(sorted_as("kg dry", paper=4, plastics=4, **{compound: 2}))
    assert found.value == pytest.approx(40 + 20 * shares.get(compound, 0))


@pytest.mark.parametrize("method", ["sorting", "ipcc"])
@pytest.mark.parametrize(
    ("inputs", "status", "hint"),
    [
        (sorted_as("% dry", paper=50, plastics=45), "warning", "95 % and are scaled"),
        (sorted_as("% dry", paper=50, plastics=30), "failed", "add up to 80 %"),
        (sorted_as("% dry", paper=70, plastics=60), "failed", "add up to 130 %"),
        (sorted_as("% dry", paper=0.6, plastics=0.4), "failed", "fractions"),
        (sorted_as("% dry", rubber=12, wool=3), "skipped", "15 % only"),
        (sorted_as("% dry", PET=60), "skipped", "60 % only"),
        (sorted_as("% dry", glass=60, metals=40), "skipped", "nothing that burns"),
        (sorted_as("kg dry", paper=0, plastics=0), "skipped", "is zero"),
        (sorted_as("kg dry", plastics=3), "skipped", "list the other compounds"),
        (sorted_as("kg dry", plastics=3, wood=1), "warning", "lists no paper"),
        (sorted_as("kg dry", paper=3, plastics=3, total=10), "failed", "add up to 60 %"),
        (HALVES | {"sorted food": "3 kg ar"}, "failed", "give sorted food in % dry"),
        (HALVES | {"sorted wood": "-1 % dry"}, "failed", "impossible"),
        (HALVES | {"paper in fines": "100 % dry"}, "failed", "sorted fines is needed"),
        (WITH_FINES | {"paper in fines": "100 % ar"}, "failed", "on the basis dry"),
        (WITH_FINES | {"paper in fines": "70 % dry", "wood in fines": "50 % dry"}, "failed", "120 %"),
        (WITH_FINES | {"fossil share of fines": "0.6 %"}, "warning", "fraction in a percent column"),
    ],
)
def test_what_is_no_whole_sorting(method, inputs, status, hint):
    found = result(method, "fossil_carbon_share", inputs)
    assert found.status == status
    assert hint in said(found)


def test_the_synthetic_example_is_true_to_its_recipe():
    comparison = fossilshare.compare(EXAMPLES / "synthetic_rdf.csv")
    shares = ("abm", "sdm-weight", "sdm-calorific", "sdm-carbon", "hhv", "radiocarbon", "sorting", "ipcc", "consensus")
    for method in shares:
        low, high = comparison.result("synthetic RDF", method).interval
        assert low < 63.4 < high, method
    assert {"dulong", "boie", "channiwala-parikh", "calorimeter"} <= set(comparison.methods)
    assert {each.method for each in comparison if each.status in ("warning", "failed")} == {"dulong"}
