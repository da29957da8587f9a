"""Next year's plans, against the formulas of simple and two-phase sampling."""

import math

import numpy as np
import pytest
from scipy import stats

import fossilshare
from fossilshare import InputError, Sample
from support import ROOT, run, tidy
from virtual_years import PLANS, REFERENCE, World, make_year

PRICES = ("--routine-price", 60, "--reference-price", 450, "--set", "14C reference=106 ± 2 pMC")


@pytest.fixture
def lab(tmp_path):
    make_year(np.random.default_rng(3), PLANS["weekly-and-12"], World(), tmp_path)
    return tmp_path / "lab.csv"


def test_reference_results_alone_give_the_t_interval_and_the_floor():
    readings = np.array([40, 52, 45, 59, 47, 39])
    samples = [
        Sample(n, {"C": "50 ± 0.1 % ar", "14C": f"{value} ± 0.01 pMC"}, date=f"2025-{2 * n + 1:02}-15")
        for n, value in enumerate(readings)
    ]
    (fuel,) = fossilshare.plan(samples, overrides={"14C reference": "100 ± 2 pMC"})
    share = 100 - readings.mean()
    floor, variation = 100 * 0.02 * readings.mean() / share, 100 * readings.std(ddof=1) / share
    assert fuel.floor == pytest.approx(1.96 * floor, rel=1e-3)
    uncertainty = math.hypot(floor, variation / 2)
    freedom = 3 * (uncertainty / (variation / 2)) ** 4
    assert fuel.predict(4, 4).half_width == pytest.approx(stats.t.ppf(0.975, freedom) * uncertainty, rel=1e-3)
    with pytest.raises(InputError, match="each sample needs a reference"):
        fuel.predict(52, 12)


def test_it_predicts_what_report_says_of_the_same_plan(lab):
    total = fossilshare.report(lab.with_name("deliveries.csv"), lab, overrides=REFERENCE).total()
    (fuel,) = fossilshare.plan(lab, overrides=REFERENCE)
    assert fuel.predict(50, 12).half_width == pytest.approx(100 * total.half_width / total.value, rel=0.15)


def test_the_cheapest_meets_the_target_and_none_below_the_floor_does(lab):
    (fuel,) = fossilshare.plan(lab, routine_price=60, reference_price=450, target=8, overrides=REFERENCE)
    best = fuel.cheapest
    assert (best.half_width <= 8, best.cost) == (True, 60 * best.samples + 450 * best.references)
    assert all(each.half_width > 8 for each in fuel.candidates if each.cost < best.cost)
    assert all(each.half_width > fuel.floor for each in fuel.candidates)
    assert "No plan reaches" in run("plan", lab, *PRICES, "--target", fuel.floor).stdout


def test_a_fuel_without_reference_results_is_told_what_they_would_bring(tmp_path):
    make_year(np.random.default_rng(3), PLANS["weekly-routine"], World(), tmp_path)
    plans = fossilshare.plan(tmp_path / "lab.csv", overrides=REFERENCE)
    (fuel,) = plans
    assert fuel.floor == pytest.approx(1.96 * 100 * 2 / 106 * (100 - fuel.share) / fuel.share, rel=1e-3)
    assert fuel.predict(52, 12).half_width < fuel.predict(52).half_width / 2
    assert "assume" in plans.warnings[-1]


def test_the_command_gives_tidy_rows_and_a_plot(lab, tmp_path):
    assert float(tidy("plan", lab, *PRICES)["SRF", "52 samples, 4 composites", "cost"]["value"]) == 52 * 60 + 4 * 450
    assert run("plan", lab, *PRICES, "-o", tmp_path / "plan.html").exit_code == 0
    assert "<svg" in (tmp_path / "plan.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    "options",
    [["--target", 0], ["--target", "nan"], ["--routine-price", 60], ["--routine-price", -1, "--reference-price", 1]],
)
def test_impossible_options_are_refused(lab, options):
    assert run("plan", lab, *options).exit_code == 2


def test_stocks_and_commercial_fuels_need_no_plan():
    examples = ROOT / "core" / "fossilshare" / "examples"
    plans = fossilshare.plan(examples / "synthetic_cement_works.xlsx", site=examples / "synthetic_cement_works.toml")
    assert [each.stream for each in plans] == ["RDF, Northfield", "RDF, Riverside", "tyres"]
    assert not any("has no plan" in each for each in plans.warnings)


def test_deliveries_alone_are_refused(lab):
    with pytest.raises(InputError, match="no analysis gives a fuel's fossil share"):
        fossilshare.plan(lab.with_name("deliveries.csv"))
