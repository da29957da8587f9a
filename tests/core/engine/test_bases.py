"""The same fuel gives the same results however it is stated."""

import csv

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fossilshare import Input, Measurement, Method, Output, Registry, Sample, compare
from support import outside_data

INSTALLED = Registry.installed()
BASES = ("ar", "ad", "dry", "daf")
CONTENT_UNITS = {"%": 100, "g/kg": 1000, "mg/kg": 1e6, "kg/kg": 1}
HEAT_UNITS = {"MJ/kg": 1, "kJ/kg": 1000, "kcal/kg": 1000 / 4.1868, "Btu/lb": 1000 / 2.326, "GJ/t": 1}


def converted(inputs, name, unit, basis):
    """What a method that declares this input receives."""
    registry = Registry()
    registry.register(
        Method(
            id="echo",
            title="",
            citation="",
            validity="",
            inputs=[Input(name, unit, basis)],
            outputs=[Output("seen", unit)],
            compute=lambda x: {"seen": x[name]},
        )
    )
    samples = [Sample(number, each) for number, each in enumerate(inputs)]
    return [result.value for result in compare(samples, registry=registry, methods="echo")]


@st.composite
def statements(draw):
    """One fuel: plainly on the dry basis, and in a drawn mix of units and bases."""
    share, ash = draw(st.floats(0.1, 0.9)), draw(st.floats(0.01, 0.3))
    water, air_water = draw(st.floats(0.05, 0.5)), draw(st.floats(0.01, 0.05))
    ends = {"C": (0.48, 0.79), "H": (0.06, 0.115), "O": (0.44, 0.05), "N": (0.005, 0.01), "S": (0.001, 0.002)}
    dry = {name: ((1 - share) * b + share * f) * (1 - ash) for name, (b, f) in ends.items()}
    dry |= {"ash": ash, "HHV": (19 + 21 * share) * (1 - ash)}
    factor = {"ar": 1 - water, "ad": 1 - air_water, "dry": 1, "daf": 1 / (1 - ash)}
    plain = {name: Measurement(value, "MJ/kg" if name == "HHV" else "1", basis="dry") for name, value in dry.items()}
    plain |= {"moisture": f"{water!r} kg/kg ar", "mass": "100 t"}
    mixed = {
        "moisture ad": f"{100 * air_water!r} % ad",
        "mass": draw(st.sampled_from(["100000 kg", "0.1 kt", "100 Mg"])),
    }
    for name, value in dry.items():
        unit, scale = draw(st.sampled_from(sorted((HEAT_UNITS if name == "HHV" else CONTENT_UNITS).items())))
        basis = draw(st.sampled_from(BASES[:3] if name == "ash" else BASES))
        mixed[name] = Measurement(value * factor[basis] * scale, unit, basis=basis)
    forms = [("moisture", water, "ar"), ("moisture", water / (1 - water), "dry"), ("dry matter", 1 - water, "ar")]
    name, value, basis = draw(st.sampled_from(forms))
    return plain, mixed | {name: Measurement(100 * value, "%", basis=basis)}


@settings(max_examples=25)
@given(statements())
def test_any_unit_and_basis_gives_the_same_results(pair):
    plain, mixed = (
        {(r.method, r.quantity): r for r in compare(Sample("a", each), registry=INSTALLED) if r.value is not None}
        for each in pair
    )
    assert plain.keys() == mixed.keys()
    assert ("abm", "fossil_co2") in plain
    for key, result in plain.items():
        assert mixed[key].value == pytest.approx(result.value, rel=1e-4, abs=1e-6), key
        assert (mixed[key].uncertainty or 0) == pytest.approx(result.uncertainty or 0, rel=1e-3), key


@settings(max_examples=25)
@given(statements(), st.floats(0, 115))
def test_fossil_and_biogenic_make_the_total(pair, pmc):
    comparison = compare(Sample("a", pair[1] | {"14C": f"{pmc} pMC"}), registry=INSTALLED)
    total = 100 * (1 - Measurement.parse(pair[0]["moisture"]).value)
    total *= pair[0]["C"].value * 3.664
    for method in ("abm", "hhv", "radiocarbon", "consensus"):
        fossil, biogenic = (comparison.result("a", method, name).value for name in ("fossil_co2", "biogenic_co2"))
        assert fossil + biogenic == pytest.approx(total)
        assert fossil == pytest.approx(total * comparison.result("a", method).value / 100)


@given(
    st.sampled_from([("C", "%"), ("NCV", "MJ/kg"), ("mass", "t")]),
    st.permutations(BASES),
    st.floats(5, 15),
    st.floats(1, 50),
    st.floats(0, 40),
)
def test_round_trip(what, order, value, water, ash):
    name, unit = what
    beside = {"moisture": f"{water} % ar", "moisture ad": "4 % ad", "ash": f"{ash} % dry"}
    (there,) = converted([beside | {name: f"{value} {unit} {order[0]}"}], name, unit, order[1])
    (back,) = converted([beside | {name: Measurement(there, unit, basis=order[1])}], name, unit, order[0])
    assert back == pytest.approx(value)


def test_net_value_loses_the_heat_of_evaporation():
    assert converted([{"NCV": "20 MJ/kg dry", "moisture": "30 % ar"}], "NCV", "MJ/kg", "ar") == pytest.approx([13.2671])


def test_hydrogen_and_oxygen_of_the_moisture_are_taken_off():
    inputs = [{"H incl. moisture": "7.038 % ar", "O incl. moisture": "49.762 % ar", "moisture": "20 % ar"}]
    assert converted(inputs, "H", "%", "dry") == pytest.approx([6], abs=1e-3)
    assert converted(inputs, "O", "%", "dry") == pytest.approx([40], abs=1e-3)


@pytest.mark.parametrize("basis", ["ar", "ad", "daf"])
@pytest.mark.parametrize(("name", "column", "unit"), [("C", "C", "%"), ("HHV", "CV MJ/kg", "MJ/kg")])
def test_against_the_four_bases_of_csiro(name, column, unit, basis):
    with outside_data("csiro_biomass_waste.csv").open(encoding="utf-8-sig") as file:
        needed = ("Moist ar", "Moist ad", "Ash db", f"{column} db", f"{column} {basis}")
        rows = [row for row in csv.DictReader(file) if all(row[key] for key in needed)]
    inputs = [
        {
            name: f"{row[f'{column} db']} {unit} dry",
            "moisture": f"{row['Moist ar']} % ar",
            "moisture ad": f"{row['Moist ad']} % ad",
            "ash": f"{row['Ash db']} % dry",
        }
        for row in rows
    ]
    ours = converted(inputs, name, unit, basis)
    # Some rows are rounded to whole percent, and a few contradict themselves.
    close = [
        value == pytest.approx(float(row[f"{column} {basis}"]), rel=0.01) for value, row in zip(ours, rows, strict=True)
    ]
    assert len(rows) > 80
    assert sum(close) >= 0.94 * len(rows)


@pytest.mark.parametrize(("name", "basis"), [("ash", "dry"), ("moisture", "ar")])
def test_nothing_but_ash_or_water_is_blamed_on_that_value(name, basis):
    inputs = {"HHV": "20 MJ/kg dry", "C": "50 % dry", "ash": "5 % dry", "moisture": "10 % ar", "mass": "1 t"}
    result = compare(Sample("a", inputs | {name: f"100 % {basis}"})).result("a", "hhv", "fossil_co2")
    assert (result.status, f"{name} of 100 % leaves no fuel" in result.notes[0]) == ("failed", True)
