import pytest

from fossilshare import Facility, Fuel, Sample, compare
from fossilshare.testing import assert_conforms
from fossilshare_factors.method import STANDARD
from fossilshare_factors.presets import PRESETS

METHOD = "standard-factor"


def result(fuel, quantity="co2_per_mass", site=None, **inputs):
    sample = Sample("a", {name.replace("_", " "): value for name, value in inputs.items()}, fuel=fuel)
    return compare(sample, site=site).result("a", METHOD, quantity)


def test_it_keeps_the_contract():
    assert_conforms(STANDARD)


@pytest.mark.parametrize(
    ("fuel", "heat", "factor", "share"),
    [
        ("coal", 25.8, 94.6, 100),
        ("Anthracite", 26.7, 98.3, 100),
        ("petcoke", 32.5, 97.5, 100),
        ("heavy oil", 40.4, 77.4, 100),
        ("natural gas", 48.0, 56.1, 100),
        ("IPCC municipal waste non-biomass", 10, 91.7, 100),
        ("IPCC municipal waste biomass", 11.6, 100, 0),
    ],
)
def test_ipcc_tables_1_2_and_1_4(fuel, heat, factor, share):
    found = result(fuel, "fossil_co2", mass="1000 t")
    assert found.value == pytest.approx(heat * factor * share / 100)
    assert any("IPCC" in note for note in found.notes)


def test_the_interval_is_as_wide_as_the_ipcc_range():
    low, high = result("coal", "co2_factor").interval
    assert high - low == pytest.approx(99.7 - 89.5)


@pytest.mark.parametrize(("fuel", "share"), [("US tyres", 76), ("US municipal waste", 40), ("EU tyres", 100)])
def test_default_shares_apply_to_measured_carbon(fuel, share):
    assert result(fuel, "fossil_co2_per_mass", C="50 % ar").value == pytest.approx(0.5 * 3.664 * share / 100)


@pytest.mark.parametrize("preset", PRESETS, ids=lambda preset: preset.name)
def test_a_preset_makes_no_measuring_method_run(preset):
    comparison = compare(Sample("a", {"mass": "1 t"}, fuel=preset.name))
    assert set(comparison.methods) <= {METHOD, "material-default", "consensus"}


def test_what_is_measured_or_declared_goes_before_a_preset():
    assert result("coal", NCV="30 MJ/kg ar").value == pytest.approx(30 * 0.0946)
    # 32 MJ/kg dry at 10 % water are 32 x 0.9 - 2.443 x 0.1 as received.
    assert result("coal", NCV="32 MJ/kg dry", moisture="10 %").value == pytest.approx(28.5557 * 0.0946)
    assert result("coal", C="70 % ar").value == pytest.approx(0.7 * 3.664)
    assert result("coal", C="70 % ar", emission_factor="90 t/TJ").value == pytest.approx(25.8 * 0.09)
    assert result("coal", emission_factor_per_mass="2.5 t/t", oxidation_factor="0.98").value == pytest.approx(2.45)
    site = Facility(fuels=[Fuel("kiln coal", {"standard NCV": "27 GJ/t"}, preset="coal")])
    assert result("kiln coal", site=site).value == pytest.approx(27 * 0.0946)


def test_a_measurement_that_cannot_be_used_is_not_passed_over_in_silence():
    assert "the NCV is a standard value, not measured" in result("coal").notes
    assert result("coal", HHV="30 MJ/kg ar").status == "warning"
    assert result("coal", NCV="-9 MJ/kg ar").status == "failed"
    assert "NCV [MJ/kg ar] is needed" in result("IPCC industrial waste").notes[0]


def test_it_stays_out_of_the_consensus():
    sample = Sample("a", {"biogenic carbon share": "30 %"}, fuel="US tyres")
    assert compare(sample).result("a").value == pytest.approx(70)


@pytest.mark.parametrize(
    ("fuel", "inputs", "words"),
    [
        ("EU tyres", {"NCV": "28 kJ/kg ar"}, "is it MJ typed as kJ?"),
        ("coal", {"NCV": "6.2 MJ/kg ar"}, "far from the fuel's standard NCV"),
        # 90 t/TJ x 25 GJ/t is 2.25 t/t; 80 % carbon gives 2.93 t/t, and 62 % gives 2.27 t/t.
        ("coal", {"NCV": "25 MJ/kg ar", "emission_factor": "90 t/TJ", "C": "80 % ar"}, "quite another CO2"),
        ("coal", {"NCV": "25 MJ/kg ar", "emission_factor": "90 t/TJ", "C": "62 % ar"}, None),
    ],
)
def test_a_value_that_does_not_fit_the_fuel_warns(fuel, inputs, words):
    found = result(fuel, **inputs)
    assert found.status == ("warning" if words else "ok")
    assert words is None or any(words in note for note in found.notes)
