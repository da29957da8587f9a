import pytest

from fossilshare import Sample, compare
from support import CASES


def test_within_the_published_distance_of_dissolution():
    comparison = compare(CASES / "sdm_mixtures.csv", methods="hhv")
    table_6 = (15.5, 34.4, 52.6, 63.4, 75.1, 89.8, 99.5)
    ours = [comparison.result(sample, "hhv", "fossil_energy_share").value for sample in comparison.samples]
    assert ours == pytest.approx(table_6, abs=2.3)


@pytest.mark.parametrize("fossil", ["18 MJ/kg daf", "20 MJ/kg daf"])
def test_end_members_in_the_wrong_order_fail(fossil):
    inputs = {"HHV": "25 MJ/kg daf", "biogenic HHV": "20 MJ/kg daf", "fossil HHV": fossil}
    assert compare(Sample("a", inputs)).result("a", "hhv").status == "failed"


def test_a_value_beyond_the_end_members_is_clipped_and_warns():
    result = compare(Sample("a", {"HHV": "50 MJ/kg daf"})).result("a", "hhv")
    assert (result.value, result.status, result.uncertainty > 3) == (100, "warning", True)
