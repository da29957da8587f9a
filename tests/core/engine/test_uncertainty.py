"""First order against the package `uncertainties` and against Monte Carlo; replicates; sums."""

import math

import numpy as np
import pytest
from uncertainties import ufloat

from fossilshare import InputError, Sample, compare
from fossilshare.engine.uncertainty.propagation import ErrorSource, Uncertain
from fossilshare.engine.uncertainty.sums import Sums

STATED = {
    "C": (44, 0.5, "% ar"),
    "H": (6.1, 0.1, "% ar"),
    "ash": (9, 0.3, "% ar"),
    "moisture": (20, 0.6, "% ar"),
    "HHV": (20.5, 0.2, "MJ/kg ar"),
    "14C": (45, 0.4, "pMC"),
    "14C reference": (108, 3, "pMC"),
    "mass": (500, 5, "t"),
    "biogenic HHV": (19, 0.5, "MJ/kg daf"),
    "fossil HHV": (40, 1.2, "MJ/kg daf"),
    "biogenic C": (49, 1, "% daf"),
    "fossil C": (78, 2, "% daf"),
}
SAMPLE = Sample("a", {name: f"{value} ± {u} {unit}" for name, (value, u, unit) in STATED.items()})
X = {name: ufloat(value, u, name) for name, (value, u, _) in STATED.items()}
HEAT = X["HHV"] / (1 - X["moisture"] / 100 - X["ash"] / 100)
BY_MASS = (HEAT - X["biogenic HHV"]) / (X["fossil HHV"] - X["biogenic HHV"])
BY_HHV = 100 * BY_MASS * X["fossil C"] / (BY_MASS * X["fossil C"] + (1 - BY_MASS) * X["biogenic C"])
BY_14C = 100 * (1 - X["14C"] / X["14C reference"])
CO2 = X["mass"] * X["C"] / 100 * 3.664


@pytest.mark.parametrize(
    ("method", "quantity", "expected"),
    [
        ("hhv", "fossil_mass_share", 100 * BY_MASS),
        ("hhv", "fossil_energy_share", 100 * BY_MASS * X["fossil HHV"] / HEAT),
        ("hhv", "fossil_carbon_share", BY_HHV),
        ("hhv", "fossil_mass_dry", 100 * BY_MASS * (1 - X["ash"] / (100 - X["moisture"]))),
        ("hhv", "fossil_co2", CO2 * BY_HHV / 100),
        ("radiocarbon", "biogenic_co2", CO2 * (1 - BY_14C / 100)),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_first_order(method, quantity, expected):
    result = compare(SAMPLE).result("a", method, quantity)
    assert (result.value, result.uncertainty) == pytest.approx((expected.n, expected.s), rel=1e-5)


def test_budget():
    expected = sorted(((u, variable.tag) for variable, u in BY_HHV.error_components().items()), reverse=True)
    budget = compare(SAMPLE).budget("a", "hhv")
    assert [each.source for each in budget] == [name for _, name in expected]
    assert [each.uncertainty for each in budget] == pytest.approx([u for u, _ in expected], rel=1e-5)


def test_shared_inputs_cancel_in_a_difference():
    (pair,) = compare(SAMPLE, methods=["hhv", "radiocarbon"]).pairs("fossil_mass_share")["a"]
    from_14c = BY_14C * X["biogenic C"] / (BY_14C * X["biogenic C"] + (100 - BY_14C) * X["fossil C"])
    expected = 100 * (BY_MASS - from_14c)
    assert (pair.difference, pair.uncertainty) == pytest.approx((expected.n, expected.s), rel=2e-3)


def test_monte_carlo_agrees_with_first_order():
    drawn = {(each.method, each.quantity): each for each in compare(SAMPLE, monte_carlo=20_000, seed=3)}
    compared = [each for each in compare(SAMPLE) if each.uncertainty]
    assert len(compared) > 40
    for result in compared:
        other = drawn[result.method, result.quantity]
        assert other.value == result.value
        assert other.uncertainty == pytest.approx(result.uncertainty, rel=0.05), result


def test_monte_carlo_is_reproducible_and_independent_of_other_samples():
    def interval(*samples, seed):
        return compare(samples, monte_carlo=500, seed=seed, quantities="fossil_carbon_share").result("a").interval

    assert interval(SAMPLE, seed=1) == pytest.approx(interval(Sample("b", SAMPLE.inputs), SAMPLE, seed=1))
    assert interval(SAMPLE, seed=1) != interval(SAMPLE, seed=2)


def test_monte_carlo_in_batches_finds_the_skew_of_a_ratio():
    sample = Sample("a", {"14C": "50 ± 0 pMC", "14C reference": "100 ± 10 pMC"})
    result = compare(sample, monte_carlo=200_000, methods="radiocarbon").result("a", "radiocarbon")
    assert result.interval == pytest.approx((100 - 5000 / 80.4, 100 - 5000 / 119.6), abs=0.15)


def test_intervals_stop_at_zero():
    sample = Sample("a", {"14C": "107 ± 0.4 pMC", "14C reference": "108 ± 3 pMC"})
    result = compare(sample, monte_carlo=20_000).result("a")
    assert result.interval == (0, pytest.approx(100 - 10700 / 113.9, abs=0.2))


@pytest.mark.parametrize("draws", [0, 5, 10**9])
def test_limits_on_draws(draws):
    with pytest.raises(InputError, match="draws"):
        compare(SAMPLE, monte_carlo=draws)


@pytest.mark.parametrize(("values", "expected"), [((40, 44, 48), 4 / math.sqrt(3)), ((44, 44.1, 43.9), 0.4)])
def test_replicates_give_their_standard_error_but_no_less_than_they_share(values, expected):
    samples = [Sample("a", {"14C": f"{value} ± 0.4 pMC", "14C reference": "100 ± 0 pMC"}) for value in values]
    result = compare(samples).result("a", "radiocarbon")
    assert (result.value, result.uncertainty) == pytest.approx((56, expected))


def test_replicates_keep_their_covariance():
    samples = [Sample("a", {"14C": f"{ref / 2} ± 0 pMC", "14C reference": f"{ref} ± 0 pMC"}) for ref in (100, 104, 108)]
    assert compare(samples).result("a", "radiocarbon").uncertainty == pytest.approx(0, abs=1e-4)


def test_sums_against_uncertainties():
    masses, shared = np.array([10.0, 20.0, 40.0]), ufloat(0.5, 0.05)
    mass = Uncertain(masses, {ErrorSource("mass", False): 0.02 * masses})
    sums = Sums(["mass", "fossil"], 2)
    for rows in (np.array([0, -1, -1]), np.array([-1, 0, 1])):
        sums.add(rows, {"mass": mass, "fossil": mass * Uncertain(0.5, {ErrorSource("share", True): np.array([0.05])})})
    totals, expected = sums.totals(), ufloat(10, 0.2) + ufloat(20, 0.4)
    assert totals["fossil"].uncertainty[0] == pytest.approx((expected * shared).s)
    assert (totals["fossil"] / totals["mass"]).uncertainty == pytest.approx([0.05, 0.05])


def test_duplicates_that_move_together_keep_the_uncertainty_of_one_analysis():
    samples = [Sample("a", {"14C": f"{ref / 2} ± 0.5 pMC", "14C reference": f"{ref} ± 2 pMC"}) for ref in (100, 106)]
    single = (100 * ufloat(51.5, 0.5) / ufloat(103, 2)).s
    assert single <= compare(samples).result("a", "radiocarbon").uncertainty < 1.1 * single


def test_draws_may_be_written_as_a_float_but_must_be_whole():
    assert compare(SAMPLE, monte_carlo=1e3).records() == compare(SAMPLE, monte_carlo=1000).records()
    with pytest.raises(InputError, match="whole"):
        compare(SAMPLE, monte_carlo=1000, seed=None)
