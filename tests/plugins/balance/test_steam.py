"""Steam enthalpies against the verification values of IAPWS-IF97 (Tables 5 and 15)."""

import numpy as np
import pytest

from fossilshare_balance.steam import steam_enthalpy, water_enthalpy
from plugins.balance import furnace
from plugins.balance.trials import SHARE, compared, stated, values


def at(function, megapascals, kelvins):
    return function(np.array([10.0 * megapascals]), np.array([kelvins - 273.15]))[0]


@pytest.mark.parametrize(
    ("function", "megapascals", "kelvins", "expected"),
    [
        (water_enthalpy, 3, 300, 115.331273),
        (water_enthalpy, 80, 300, 184.142828),
        (water_enthalpy, 3, 500, 975.542239),
        (steam_enthalpy, 0.0035, 300, 2549.91145),
        (steam_enthalpy, 0.0035, 700, 3335.68375),
        (steam_enthalpy, 30, 700, 2631.49474),
    ],
)
def test_verification_values(function, megapascals, kelvins, expected):
    assert at(function, megapascals, kelvins) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("function", [water_enthalpy, steam_enthalpy])
@pytest.mark.parametrize("state", [(0, 400), (-0.1, 400), (200, 700), (4, 250), (4, 3000), (np.nan, 400), (4, np.nan)])
def test_an_error_code_is_never_taken_for_an_enthalpy(function, state):
    assert np.isnan(at(function, *state))


def test_saturated_steam_that_reads_a_little_cool_is_still_steam():
    # Water boils at 453.04 K under 1 MPa, where dry steam holds 2777.1 kJ/kg.
    assert at(steam_enthalpy, 1, 452) == pytest.approx(2777.1, abs=0.1)
    assert np.isnan(at(steam_enthalpy, 1, 440))
    assert np.isnan(at(water_enthalpy, 1, 455))


def test_the_steam_state_gives_what_the_enthalpy_rise_gives():
    true, truth = furnace.burn()
    comparison = compared(furnace.by_steam_state(true), overrides=stated())
    assert values(comparison)[0] == pytest.approx(truth[SHARE], abs=0.05)
    assert values(comparison, "net_calorific_value")[0] == pytest.approx(truth["net_calorific_value"], rel=1e-3)
    budget = comparison.budget(comparison.samples[0], "balance", "net_calorific_value")
    assert {"steam temperature", "feed water temperature"} <= {each.source for each in budget}


@pytest.mark.parametrize(
    ("changed", "words"),
    [
        ({"steam temperature [°C]": 200}, "no steam at 40 bar and 200 °C"),
        ({"feed water temperature [°C]": 403}, "feed water is not liquid"),
    ],
)
def test_the_wrong_phase_fails_the_row(changed, words):
    comparison = compared(furnace.by_steam_state(furnace.burn()[0]) | changed)
    assert words in comparison.failures[0]


def test_enthalpies_equal_those_of_an_independent_library():
    seuif97 = pytest.importorskip("seuif97")
    random = np.random.default_rng(0)
    pressure = random.uniform(2, 160, 200)
    for function, coldest, hottest in ((steam_enthalpy, 350, 800), (water_enthalpy, 1, 115)):
        temperature = random.uniform(coldest, hottest, 200)
        expected = [seuif97.pt2h(p / 10, t) for p, t in zip(pressure, temperature, strict=True)]
        assert function(pressure, temperature) == pytest.approx(expected, rel=1e-10)
