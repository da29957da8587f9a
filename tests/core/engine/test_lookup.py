"""Where inputs come from, and what a faulty one costs."""

import numpy as np
import pytest

from fossilshare import Facility, Fuel, InputError, Sample, compare
from support import run, tidy

FUEL = {"C": "55 % dry", "H": "7.6 % dry", "ash": "10 % dry", "moisture": "20 % ar", "14C": "50 pMC", "mass": "100 t"}


def statuses(inputs):
    return {(each.method, each.quantity): each.status for each in compare(Sample("a", inputs))}


@pytest.mark.parametrize(
    ("absent", "tier", "reference"),
    [(0, "row", 101), (1, "set", 102), (2, "fuel", 103), (3, "facility", 104), (4, "default", 108)],
)
def test_order_of_lookup(absent, tier, reference):
    row, overrides, fuel, facility = ({} if n < absent else {"14C reference": f"{101 + n} pMC"} for n in range(4))
    sample = Sample("a", {"14C": "50 pMC", **row}, fuel="rdf")
    comparison = compare(sample, overrides=overrides, site=Facility("works", facility, [Fuel("RDF", fuel)]))
    assert comparison.result("a", "radiocarbon").value == pytest.approx(100 - 5000 / reference)
    assert [record.tier for record in comparison.inputs() if record.name == "14C reference"] == [tier]


def test_a_skip_names_the_column_that_would_unlock_the_method():
    result = compare(Sample("a", {"HHV": "25 MJ/kg dry"})).result("a", "hhv")
    assert (result.value, result.status, result.notes) == (None, "skipped", ("needs ash [% dry]",))


def test_an_absent_quantity_says_why():
    assert "mass" in compare(Sample("a", {"14C": "50 pMC"})).result("a", "radiocarbon", "fossil_co2").notes[0]


def test_a_negative_mass_fails_only_the_tonnes():
    found = statuses(FUEL | {"mass": "-5 t"})
    assert found["abm", "fossil_co2"] == found["consensus", "fossil_co2"] == "failed"
    assert found["abm", "fossil_carbon_share"] == found["abm", "fossil_co2_per_mass"] == "ok"


def test_impossible_ash_fails_only_what_needs_it():
    found = statuses(FUEL | {"ash": "130 % dry", "14C reference": "108 pMC"})
    assert found["abm", "fossil_carbon_share"] == found["radiocarbon", "fossil_mass_dry"] == "failed"
    assert found["radiocarbon", "fossil_co2"] == "ok"
    assert statuses({"C": "62 % daf", "H": "8.5 % daf", "ash": "130 % dry"})["abm", "fossil_carbon_share"] == "ok"


def test_values_that_are_impossible_together():
    result = compare(Sample("a", FUEL | {"ash": "60 % ar", "moisture": "50 % ar"})).result("a", "abm")
    assert result.status == "failed"
    assert "120 %" in result.notes[0]


def test_no_default_steps_in_for_a_faulty_cell(tmp_path):
    file = tmp_path / "lab.csv"
    file.write_text("sample,14C [pMC],14C reference [pMC]\na,50,100\nb,50,oops\nc,50,-3\nd,50,\n")
    rows = tidy("compare", file, "--method", "radiocarbon", "--quantity", "fossil_carbon_share")
    assert [row["status"] for row in rows.values()] == ["ok", "failed", "failed", "warning"]
    assert "lab.csv, row 4, column C" in rows["c", "radiocarbon", "fossil_carbon_share"]["notes"]
    assert run("compare", file).exit_code == 1


def test_a_rate_in_gives_a_rate_out():
    result = compare(Sample("a", FUEL | {"mass": "5 t/h"})).result("a", "abm", "total_co2")
    assert (result.value, result.unit) == (pytest.approx(5 * 0.8 * 0.55 * 3.664), "t/h")


def test_the_other_carbon_convention_and_an_oxidation_factor():
    comparison = compare(Sample("a", FUEL), overrides={"CO2 per carbon": "44/12", "oxidation factor": "0.98"})
    assert comparison.result("a", quantity="total_co2").value == pytest.approx(44 * 44 / 12 * 0.98)


def test_carbon_is_estimated_only_where_none_is_measured():
    ends = {
        "biogenic HHV": "20 MJ/kg daf",
        "fossil HHV": "40 MJ/kg daf",
        "biogenic C": "50 % daf",
        "fossil C": "80 % daf",
    }
    inputs = {"HHV": "30 MJ/kg daf", "ash": "10 % dry", "moisture": "20 % ar", **ends}
    result = compare(Sample("a", inputs)).result("a", "hhv", "co2_per_mass")
    assert result.value == pytest.approx(0.65 * 0.9 * 0.8 * 3.664)
    assert "carbon not measured but estimated from the end members" in result.notes


def test_shares_convert_through_the_end_members():
    ends = {
        "biogenic HHV": "20 MJ/kg daf",
        "fossil HHV": "40 MJ/kg daf",
        "biogenic C": "50 % daf",
        "fossil C": "80 % daf",
    }
    comparison = compare(Sample("a", {"biogenic carbon share": "50 %", "ash": "10 % dry", **ends}))
    # 1 kg of each carbon is 2 kg of biomass with 40 MJ and 1.25 kg of plastics with 50 MJ.
    expected = {"fossil_mass_share": 125 / 3.25, "fossil_energy_share": 5000 / 90, "biomass_mass_dry": 180 / 3.25}
    for quantity, value in expected.items():
        result = comparison.result("a", "radiocarbon", quantity)
        assert (result.value, result.origin) == (pytest.approx(value), "derived")


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"14C refrence": "100 pMC"}, "did you mean '14C reference'"),
        ({"C": "50 %"}, "has no basis"),
        ({"C": "50"}, "has no unit"),
        ({"mass": "5 ton"}, "ambiguous"),
        ({"fossil C": "78 % dry"}, "write daf"),
        ({"C": "50 % dry", "carbon": "51 % dry"}, "given twice"),
    ],
)
def test_doubtful_shared_values_are_refused(overrides, message):
    with pytest.raises(InputError, match=message):
        compare(Sample("a", FUEL), overrides=overrides)


def test_a_fuels_values_do_not_go_unused_in_silence():
    site = Facility(fuels=[Fuel("RDF", {"14C reference": "104 pMC"})])
    assert "--fuel" in compare(Sample("a", FUEL), site=site).messages[0]
    assert "'RFD'" in compare(Sample("a", FUEL, fuel="RFD"), site=site).messages[0]


def test_a_sample_does_not_depend_on_its_neighbours():
    others = [
        Sample("b", FUEL | {"ash": "130 % dry"}),
        Sample("c", {"14C": "20 pMC"}),
        Sample("d", FUEL | {"C": "70 % dry"}),
    ]
    together = [each for each in compare([*others, Sample("a", FUEL)]) if each.sample == "a"]
    for joint, alone in zip(together, compare(Sample("a", FUEL)), strict=True):
        assert np.array([joint.value, joint.uncertainty], float) == pytest.approx(
            np.array([alone.value, alone.uncertainty], float), nan_ok=True
        )
        assert joint.notes == alone.notes
