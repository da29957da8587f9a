"""The method `stack`. Expected values are worked out by hand."""

import math

import pytest

from fossilshare import Sample, compare
from one_sample import result, said
from support import FIELD, tidy

SHARE = "fossil_carbon_share"
REFERENCE = {"14C reference": "105 ± 1 pMC"}
# 1000 t of CO2, of which 4 t came with the air at 100 pMC, 400 t are fossil and 596 t are biogenic at 105 pMC.
TONNES, PMC = {"stack CO2": "1000 t"}, {"flue gas 14C": "62.98 pMC"}
GAS = {"flue gas volume": "5093048 Nm3", "flue gas CO2": "10 % vol dry"}


@pytest.mark.parametrize("amount", [TONNES, GAS, TONNES | GAS, {"stack CO2": "1000000 kg"}])
@pytest.mark.parametrize("method", ["stack", "consensus"])
def test_the_airs_co2_is_neither_fossil_nor_biogenic(amount, method):
    found = [result(method, name, amount | PMC | REFERENCE) for name in ("fossil_co2", "biogenic_co2")]
    assert [each.value for each in found] == pytest.approx([400, 596], rel=1e-4)
    assert [each.status for each in found] == ["ok", "ok"]


@pytest.mark.parametrize("share", [{"flue gas biogenic carbon share": "60 %"}, {"fossil CO2 share": "40 %"}])
def test_a_finished_share_goes_before_our_assumed_reference_only(share):
    assert result("stack", "fossil_co2", TONNES | share).value == pytest.approx(400)
    raw = {"flue gas 14C": "52.48 pMC"}
    assert result("stack", "fossil_co2", TONNES | share | raw).value == pytest.approx(400)
    assert result("stack", "fossil_co2", TONNES | share | raw | REFERENCE).value == pytest.approx(500)


def test_the_reference_is_radiocarbons_with_its_growth_years_and_its_warning():
    assert result("stack", SHARE, TONNES | PMC).status == "warning"
    # The air of 2023 had 100.1 pMC.
    fossil = result("stack", "fossil_co2", TONNES | PMC | {"biomass 1 year": "2023"})
    assert (fossil.value, fossil.status) == (pytest.approx(1000 * (1 - 62.98 / 100.1), rel=1e-4), "ok")


def test_the_calibration_error_does_not_average_out():
    rows = [Sample(str(row), TONNES | PMC | REFERENCE) for row in range(100)]
    total = compare(rows, methods="stack").totals({"co2": "total_co2"}, "stack")["co2"]
    assert total.uncertainty / total.value == pytest.approx(math.hypot(0.03, 0.01 / 10), rel=1e-3)


def test_a_14c_result_that_is_not_called_the_flue_gass():
    found = result("stack", "fossil_co2", TONNES | {"F14C": "0.63"} | REFERENCE)
    assert (found.value, "taken to be the flue gas's" in said(found)) == (pytest.approx(400), True)
    assert result("stack", SHARE, GAS | {"F14C": "0.63", "mass": "1000 t"}).status == "skipped"
    assert result("stack", "fossil_co2", TONNES | PMC | {"14C": "20 pMC"} | REFERENCE).value == pytest.approx(400)


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        (GAS | PMC | {"stack CO2": "1100 t"}, "differs from flue gas volume"),
        (GAS | PMC | {"flue gas CO2": "24 % vol dry"}, "limestone"),
        (TONNES | {"flue gas 14C": "0.63 pMC"}, "a fraction in a percent column"),
    ],
)
def test_warnings(inputs, words):
    found = result("stack", "fossil_co2", inputs | REFERENCE)
    assert (found.status, words in said(found)) == ("warning", True)


def test_air_alone_gives_no_result():
    assert result("stack", SHARE, GAS | PMC | {"flue gas CO2": "0.04 % vol dry"}).value is None


@pytest.mark.parametrize("method", ["radiocarbon", "consensus"])
@pytest.mark.parametrize("quantity", ["fossil_co2", "fossil_co2_per_mass"])
@pytest.mark.parametrize("share", [PMC, {"flue gas biogenic carbon share": "60 %"}])
def test_a_stacks_share_on_one_fuels_carbon_warns(method, quantity, share):
    fuel = {"mass": "100 t", "C": "50 % ar"} | REFERENCE
    found = result(method, quantity, fuel | share)
    assert (found.status, "limestone" in said(found)) == ("warning", True)
    assert result(method, quantity, fuel | share | {"14C": "63 pMC"}).status == "ok"


def test_the_consensus_is_the_stacks_though_a_fuels_carbon_is_known():
    inputs = TONNES | PMC | REFERENCE | {"mass": "100 t", "C": "50 % ar"}
    assert result("consensus", "fossil_co2", inputs).value == pytest.approx(400)
    assert "limestone" in said(result("radiocarbon", "fossil_co2", inputs))


def test_stack_co2_in_percent_is_still_the_concentration(tmp_path):
    path = tmp_path / "stack.csv"
    text = (FIELD / "stack_volume.csv").read_text(encoding="utf-8")
    path.write_text(text.replace("flue gas CO2", "stack CO2"), encoding="utf-8")
    # 90 000 000 Nm3 × (10.2 - 0.04) % × 1.9635 kg/Nm3
    assert float(tidy("compare", path)["Jan", "stack", "total_co2"]["value"]) == pytest.approx(17954, abs=1)
