"""IPCC's Eq. 5.2 with Table 2.4, by hand."""

import pytest
from uncertainties import ufloat

import fossilshare
from fossilshare import SORTED_COMPOUNDS
from one_sample import result, sorted_as

# Dry matter, carbon in it, and the fossil share of that carbon.
TABLE = {
    "paper": (0.9, 0.46, 0.01),
    "textiles": (0.8, 0.5, 0.2),
    "food": (0.4, 0.38, 0),
    "wood": (0.85, 0.5, 0),
    "garden": (0.4, 0.49, 0),
    "nappies": (0.4, 0.7, 0.1),
    "rubber": (0.84, 0.67, 0.2),
    **dict.fromkeys(("plastics", "PET", "nylon"), (1, 0.75, 1)),
    **dict.fromkeys(("glass", "metals"), (1, 0, 0)),
    **dict.fromkeys(("other", "inert"), (0.9, 0.03, 1)),
    "wool": (0.8, 0.5, 0),
    "coal": (0.9, 0.75, 1),
    "composites": (0.9, 0.605, (0.375 + 0.0023) / 0.605),
    "fines": (0.7, 0.605, (0.375 + 0.0023) / 0.605),
}


@pytest.mark.parametrize("compound", sorted(SORTED_COMPOUNDS))
def test_every_compound(compound):
    other = "food" if compound == "wood" else "wood"
    inputs = sorted_as("% ar", **{compound: 50, other: 50}) | {"mass": "100 t"}
    carbon = {name: 50 * TABLE[name][0] * TABLE[name][1] for name in (compound, other)}
    found = result("ipcc", "fossil_co2", inputs)
    assert found.value == pytest.approx(carbon[compound] * TABLE[compound][2] * 3.664)
    assert result("ipcc", "total_co2", inputs).value == pytest.approx(sum(carbon.values()) * 3.664)
    assert (found.status == "warning") == (compound in ("coal", "composites", "fines", "other"))


def test_a_range_counts_by_its_longer_side():
    exact = sorted_as("± 0 % dry", food=60, plastics=40)
    plastics = 40 * ufloat(75, 10 / 1.96)
    share = plastics * ufloat(100, 5 / 1.96) / (plastics + 60 * ufloat(38, 18 / 1.96)) + ufloat(0, 3)
    assert result("ipcc", "fossil_carbon_share", exact).uncertainty == pytest.approx(share.std_dev, rel=0.005)


def test_a_dry_sorting_needs_the_moisture_for_tonnes():
    dry = sorted_as("% dry", wood=60, plastics=40) | {"mass": "10 t"}
    assert result("ipcc", "fossil_carbon_share", dry).value == pytest.approx(50)
    assert result("ipcc", "fossil_co2", dry).status == "skipped"
    assert result("ipcc", "fossil_co2", dry | {"moisture": "20 % ar"}).value == pytest.approx(8 * 0.3 * 3.664)


def test_national_values_replace_the_defaults():
    inputs = sorted_as("% ar", wood=50, plastics=50) | {"IPCC carbon of plastics": "80 %", "oxidation factor": "0.9"}
    found = result("ipcc", "fossil_co2_per_mass", inputs | {"moisture of plastics": "10 %"})
    assert found.value == pytest.approx(0.5 * 0.9 * 0.8 * 0.9 * 3.664)


def test_one_sorting_counts_once_in_the_consensus():
    comparison = fossilshare.compare(fossilshare.Sample("x", sorted_as("% dry", paper=60, plastics=40)))
    assert comparison.result("x").uncertainty == pytest.approx(comparison.result("x", "sorting").uncertainty)
