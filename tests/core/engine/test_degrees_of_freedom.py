"""Student's t and Welch-Satterthwaite, against GTC and scipy."""

import math

import GTC
import numpy as np
import pytest
from scipy import stats

import fossilshare
from fossilshare import Sample
from fossilshare.model.statistics import student_factor

EXACT_REFERENCE = {"14C reference": "100 ± 0 pMC"}
SHARE = "fossil_carbon_share"


def replicates(name, values):
    return [Sample(name, {"14C": f"{value} pMC"}) for value in values]


@pytest.mark.parametrize("freedom", [1, 1.3, 2, 2.5, 4, 11.7, 50, 1000])
def test_student_factor_for_any_degrees_of_freedom(freedom):
    assert 1.96 * student_factor(freedom) == pytest.approx(stats.t.ppf(0.975, freedom), rel=1e-4)


@pytest.mark.parametrize("monte_carlo", [None, 20_000])
def test_three_replicates_have_two_degrees_of_freedom(monte_carlo):
    comparison = fossilshare.compare(replicates("a", [40, 44, 48]), overrides=EXACT_REFERENCE, monte_carlo=monte_carlo)
    result = comparison.result("a")
    assert (result.value, result.degrees_of_freedom) == pytest.approx((56, 2))
    assert result.uncertainty == pytest.approx(4 / math.sqrt(3), rel=0.02)
    assert result.interval == pytest.approx((56 - 9.94, 56 + 9.94), abs=0.3)


def test_replicates_beside_a_stated_uncertainty_agree_with_gtc():
    values = [40, 44, 48, 43]
    expected = 100 * (1 - GTC.type_a.estimate(values) / GTC.ureal(106, 3))
    result = fossilshare.compare(replicates("a", values), overrides={"14C reference": "106 ± 3 pMC"}).result("a")
    assert (result.uncertainty, result.degrees_of_freedom) == pytest.approx((expected.u, expected.df), rel=1e-4)
    assert result.half_width == pytest.approx(GTC.reporting.k_factor(expected.df) * expected.u, rel=1e-3)


def test_a_sum_of_samples_agrees_with_gtc():
    groups = {"a": [40, 44, 48], "b": [30, 39, 35, 31, 42]}
    expected = sum(100 - GTC.type_a.estimate(values) for values in groups.values())
    samples = [each for name, values in groups.items() for each in replicates(name, values)]
    total = fossilshare.compare(samples, overrides=EXACT_REFERENCE).totals({"sum": SHARE})["sum"]
    assert (total.uncertainty, total.degrees_of_freedom) == pytest.approx((expected.u, math.floor(expected.df)))


def test_replicates_that_agree_better_than_their_uncertainty_keep_the_normal_factor():
    result = fossilshare.compare(replicates("a", [44.0, 44.1]), overrides=EXACT_REFERENCE).result("a")
    assert result.degrees_of_freedom is None


@pytest.mark.parametrize("count", [2, 3, 5])
def test_intervals_of_replicates_hold_the_truth(count):
    draws = np.random.default_rng(count).normal(50, 4, (600, count))
    samples = [each for number, values in enumerate(draws) for each in replicates(str(number), values)]
    results = fossilshare.compare(samples, methods="radiocarbon", quantities=SHARE, overrides=EXACT_REFERENCE)
    held = np.mean([each.interval[0] <= 50 <= each.interval[1] for each in results])
    assert 0.93 <= held <= 0.98


def test_the_wider_of_the_own_and_students_interval_counts():
    result = fossilshare.compare(replicates("a", ["44.0 ± 0.5", "44.6 ± 0.5"]), overrides=EXACT_REFERENCE).result("a")
    assert (result.uncertainty, result.half_width) == pytest.approx((0.5, 12.706 * 0.3), rel=1e-3)
