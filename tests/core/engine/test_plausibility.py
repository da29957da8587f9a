import csv

import pytest

from fossilshare import Sample, compare
from support import CASES, outside_data

SOUND = {
    **{"C": "55 % dry", "H": "7.6 % dry", "O": "26 % dry", "N": "0.6 % dry", "S": "0.2 % dry", "ash": "10 % dry"},
    **{"moisture": "20 % ar", "HHV": "25.3 MJ/kg dry"},
}


def findings(*replicates):
    return " ".join(compare([Sample("a", each) for each in replicates]).findings.get("a", ()))


def test_a_sound_sample_is_left_alone():
    assert findings(SOUND | {"C ar": "44 % ar", "NCV": "18.4 MJ/kg ar", "dry matter": "80 %"}) == ""


@pytest.mark.parametrize(
    ("change", "text"),
    [
        ({"O": "45 % dry"}, "add up to 118.4 %"),
        ({"O": "10 % dry"}, "add up to 83.4 %"),
        ({"H": "15 % dry", "O": "19 % dry"}, "hydrogen of 16.7 % daf"),
        ({"HHV": "17 MJ/kg dry"}, "heating value is implausible"),
        ({"NCV": "26 MJ/kg dry"}, "above the gross"),
        ({"C ar": "55 % ar"}, "C dry and C ar disagree"),
        ({"dry matter": "60 %"}, "dry matter ar disagree"),
        ({"C": "0.55 % dry"}, "fraction in a percent column"),
        ({"HHV": "25300 MJ/kg dry"}, "kJ typed as MJ"),
        ({"HHV": "25.3 kJ/kg dry"}, "MJ typed as kJ"),
        ({"mass": "-1 t"}, "impossible"),
    ],
)
def test_findings(change, text):
    assert text in findings(SOUND | change)


def test_replicates_far_apart():
    assert "replicates of C are far apart" in findings(SOUND, SOUND | {"C": "40 % dry"})
    assert findings(SOUND, SOUND | {"C": "56 % dry"}) == ""


def test_only_results_that_use_a_doubtful_value_warn():
    comparison = compare(Sample("a", SOUND | {"HHV": "25300 MJ/kg dry", "14C": "45 pMC", "14C reference": "105 pMC"}))
    assert comparison.result("a", "hhv").status == "warning"
    assert comparison.result("a", "radiocarbon").status == "ok"
    assert comparison.result("a").value < 60


def test_kims_hydrogen_is_flagged():
    comparison = compare(CASES / "rpf_replicates.csv")
    assert all("hydrogen" in " ".join(comparison.findings[sample]) for sample in "ABC")


def test_csiro():
    path = outside_data("csiro_biomass_waste.csv")
    with path.open(encoding="utf-8-sig") as file:
        other = ("MSW", "Biosolids", "Animal farming", "Paper industry")
        plants = {row["SampleID"] for row in csv.DictReader(file) if row["Class"] not in other}
    comparison = compare(path, unit="%")
    assert "heating value" in " ".join(comparison.findings["123"])
    assert len(plants & comparison.findings.keys()) <= len(plants) / 5
