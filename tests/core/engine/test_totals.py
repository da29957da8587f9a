"""`Comparison.totals`, `input_values` and `dates`, against hand calculations."""

import datetime
import math

import pytest

import fossilshare
from fossilshare import Input, InputError, Sample

MASS = Input("mass", "t", "ar")
TERMS = {"mass": MASS, "weighted": ("fossil_carbon_share", MASS)}


def batches(count, *more):
    """Each is 10 ± 1 t and 100 - 50 / 100 = 50 % fossil: ± 2 points of its own, and ± 1 from the common reference."""
    samples = [Sample(f"b{number}", {"mass": "10 ± 1 t", "14C": "50 ± 2 pMC"}) for number in range(count)]
    return fossilshare.compare(*samples, *more, methods=["radiocarbon"], overrides={"14C reference": "100 ± 2 pMC"})


def test_own_errors_average_out_and_common_ones_do_not():
    totals = batches(16).totals(TERMS, "radiocarbon")
    mean = totals["weighted"] / totals["mass"]
    assert (totals["mass"].value, totals["mass"].uncertainty) == pytest.approx((160, 4))
    assert (mean.value, mean.uncertainty) == pytest.approx((50, math.hypot(1, 2 / 4)), rel=1e-4)
    assert [(each.source, each.common) for each in mean.budget()] == [("14C reference", True), ("14C", False)]


def test_weights_choose_and_scale_the_samples():
    mass = batches(3).totals(TERMS, "radiocarbon", {"b2": 3, "b0": 4})["mass"]
    assert (mass.value, mass.uncertainty) == pytest.approx((70, 5))


def test_totals_of_different_samples_share_only_the_common_error():
    comparison, term = batches(2), {"share": "fossil_carbon_share"}
    first, second = (comparison.totals(term, "radiocarbon", {name: 1})["share"] for name in ("b0", "b1"))
    assert (first - second).uncertainty == pytest.approx(math.hypot(2, 2), rel=1e-4)
    assert (first + second).uncertainty == pytest.approx(math.hypot(2, 2, 2), rel=1e-4)


def test_arithmetic_with_plain_numbers():
    mass = batches(1).totals(TERMS, "radiocarbon")["mass"]
    assert [each.value for each in (1 + mass, 25 - mass, 2 * mass, 50 / mass)] == pytest.approx([11, 15, 20, 5])
    assert (50 / mass).uncertainty == pytest.approx(0.5)


def test_a_missing_term_is_never_zero():
    comparison = batches(2, Sample("unweighed", {"14C": "50 pMC"}))
    with pytest.raises(InputError, match="'unweighed' has no mass"):
        comparison.totals(TERMS, "radiocarbon")
    with pytest.raises(InputError, match="no sample"):
        comparison.totals(TERMS, "radiocarbon", {})


def test_input_values_are_converted_and_need_no_result():
    others = [("kg", "2500 ± 100 kg"), ("rate", "48 t/d"), ("impossible", "-1 t")]
    masses = batches(1, *(Sample(name, {"mass": mass}) for name, mass in others)).input_values(MASS)
    assert {name: (each.value, each.unit) for name, each in masses.items()} == {
        "b0": (10, "t"),
        "kg": (2.5, "t"),
        "rate": (48, "t/d"),
    }
    assert masses["kg"].uncertainty == pytest.approx(0.1)


def test_dates_leave_out_the_undated():
    comparison = batches(1, Sample("dated", {"14C": "50 pMC"}, date=datetime.date(2025, 3, 1)))
    assert comparison.dates == {"dated": datetime.datetime(2025, 3, 1)}


def test_an_ambiguous_date_is_not_guessed(tmp_path):
    (tmp_path / "lab.csv").write_text("sample,date,14C [pMC]\na,03/04/2025,50\n")
    with pytest.raises(InputError, match="--date-order"):
        _ = fossilshare.compare(tmp_path / "lab.csv").dates
