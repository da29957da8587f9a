"""JSON results, written column by column and read back."""

import pickle

import attrs
import pytest

import fossilshare
from fossilshare import Sample
from support import FIELD

SAMPLES = [
    Sample("whole", {"14C": "50 pMC", "mass": "1000 t", "C": "50 % ar"}),
    *(Sample('re"plicates', {"14C": f"{value} pMC"}) for value in (40, 44, 48)),
    Sample("invalid", {"14C": "140 pMC", "HHV": "25 MJ/kg daf"}),
    Sample("impossible", {"HHV": "-3 MJ/kg daf"}),
]


@pytest.fixture(params=[None, 200], ids=["first order", "Monte Carlo"])
def comparison(request):
    return fossilshare.compare(SAMPLES, overrides={"14C reference": "100 ± 0 pMC"}, monte_carlo=request.param)


def test_the_columns_give_the_same_file_as_the_single_results(comparison):
    one_by_one = attrs.evolve(comparison.document(), results=list(comparison))
    assert fossilshare.render(comparison, "json") == fossilshare.render(one_by_one, "json")


def test_stored_results_keep_validity_and_can_be_written_again(comparison, tmp_path):
    fossilshare.write(comparison, tmp_path / "a.json")
    stored = pickle.loads(pickle.dumps(fossilshare.read_results(tmp_path / "a.json")))
    assert [each.valid for each in stored] == [each.valid for each in comparison]
    assert not stored.result("invalid", "radiocarbon").valid
    assert stored.result("whole").value == 50
    assert [each.kind for each in stored.result("whole").notes] == [
        each.kind for each in comparison.result("whole").notes
    ]
    assert fossilshare.render(stored, "json") == (tmp_path / "a.json").read_bytes()
    for name in ("table", "csv", "html"):
        assert b"radiocarbon" in fossilshare.render(stored, name)
    assert fossilshare.render(stored, "xlsx").startswith(b"PK")
    with pytest.raises(fossilshare.InputError, match="choose from"):
        stored.result("whole", "nothing")


@pytest.mark.parametrize("name", ["csv", "json"])
def test_a_reports_columns_give_the_same_file_as_its_single_results(name):
    report = fossilshare.report(*(FIELD / each for each in ("one_month.csv", "stock.csv", "four_weeks.csv")))
    one_by_one = attrs.evolve(report.document(), results=list(report))
    assert fossilshare.render(report, name) == fossilshare.render(one_by_one, name)
