"""The scintillation and the curve method of the manual. Expected values are worked out by hand."""

import json
import math
import re
import subprocess
import sys

import pytest

from fossilshare import Curve, InputError, Registry, Sample, compare
from fossilshare.testing import check_method
from plugin_support import SHARE, python
from support import ROOT, run, tidy

EXAMPLES = ROOT / "docs" / "plugin-examples"
FILES = [
    EXAMPLES / "scintillation" / "fossilshare_scintillation.py",
    EXAMPLES / "mass-loss" / "fossilshare_mass_loss.py",
]
PLUGINS = [f"--plugin={file}" for file in FILES]
CURVE, MASS_SHARE = "mass-loss curve", "fossil_mass_share"


@pytest.fixture(scope="module")
def registry():
    return Registry.installed(FILES)


@pytest.mark.parametrize("method", ["scintillation", "mass-loss"])
def test_it_conforms(registry, method):
    assert check_method(method, registry) == []


# 10.848 cpm net at 80 % on 2 g are 6.78 dpm/g, or 50 pMC. 13.848 cpm for 600 min are uncertain by √(13.848 / 600).
COUNTED = {"count rate": "13.848 cpm", "counting time": "10 h"}
EXACT = {"background rate": "3 ± 0 cpm", "counting efficiency": "80 ± 0 %", "counted carbon": "2 ± 0 g"}
POISSON_PMC = math.sqrt(13.848 / 600) / 10.848 * 50


@pytest.mark.parametrize(("draws", "tolerance"), [(None, 1e-4), (4000, 0.05)])
def test_the_counting_error_is_that_of_poisson(registry, draws, tolerance):
    sample = Sample("A", {**COUNTED, **EXACT, "14C reference": "100 ± 0 pMC"})
    result = compare(sample, registry=registry, monte_carlo=draws).result("A", "scintillation")
    assert (result.value, result.uncertainty) == pytest.approx((50, POISSON_PMC), rel=tolerance)


def test_a_stated_uncertainty_goes_before_the_computed_one_and_needs_no_time(registry):
    samples = [Sample("A", {"count rate": "13.848 ± 1.0848 cpm"}), Sample("B", {"count rate": "13.848 cpm"})]
    comparison = compare(samples, registry=registry, overrides=EXACT | {"14C reference": "100 ± 0 pMC"})
    assert comparison.result("A", "scintillation").uncertainty == pytest.approx(5, rel=1e-4)
    assert comparison.result("B", "scintillation").notes == ("needs counting time [min]",)


def test_over_16_batches_the_counting_error_averages_out_and_that_of_the_reference_stays(registry):
    samples = [Sample(f"B{number}", COUNTED) for number in range(16)]
    comparison = compare(samples, registry=registry, overrides=EXACT)
    mean = comparison.totals({"mean": SHARE}, "scintillation", dict.fromkeys(comparison.samples, 1 / 16))["mean"]
    budget = {each.source: each.uncertainty for each in mean.budget()}
    expected = {"14C reference": 100 * 50 / 108**2 * 5, "count rate": POISSON_PMC / 1.08 / 4}
    assert budget == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("more", [{}, {"biomass 1 year": "2010"}, {"14C reference": "104 pMC"}])
def test_it_has_the_reference_of_radiocarbon_and_does_not_average_its_error_away(registry, more):
    comparison = compare(Sample("A", {**COUNTED, **EXACT, "14C": "50 ± 0 pMC", **more}), registry=registry)
    counted, by_mass, consensus = (
        comparison.result("A", name) for name in ("scintillation", "radiocarbon", "consensus")
    )
    assert counted.value == pytest.approx(by_mass.value)
    assert consensus.uncertainty >= by_mass.uncertainty * 0.999


def curve(step):
    """With 10 % ash, a step of 36 is a share of 50 %, and every 5.76 more add 10 points."""
    return Curve([25, 110, 400, 500], [100, 80, 56, 56 - step], "°C", "%")


@pytest.fixture
def curve_files(folder):
    (folder / "lab.csv").write_text("sample,ash [% dry]\nA,10\nB,10\nC,10\nD,10\n")
    (folder / "A.csv").write_text("run 7;\nT [°C];Mass-loss curve [%]\n25;100\n110;80,0\n400;56\n500;20\n", "utf-8")
    (folder / "B.mlc").write_text("export\n383.14 80\n673.15 56\n773.16 14.24\n")
    (folder / "C.csv").write_text("T [K],mass-loss curve [g/kg]\n300,1000\n600,500\n")
    return ["lab.csv", "A.csv", "B.mlc", "C.csv"]


def test_each_sample_has_its_curve_in_a_file_of_its_own(curve_files):
    rows = tidy("compare", *curve_files, *PLUGINS, "--method", "mass-loss", "--quantity", MASS_SHARE)
    a, b, c, d = (rows[sample, "mass-loss", MASS_SHARE] for sample in "ABCD")
    assert [float(a["value"]), float(b["value"])] == pytest.approx([50, 60], abs=0.01)
    assert (c["status"], c["notes"]) == ("failed", "the curve must reach from 110 to 500 °C")
    assert (d["status"], d["notes"]) == ("skipped", "needs mass-loss curve [curve]")


def test_a_reader_is_named_in_check_and_in_the_provenance(curve_files):
    assert "mass-loss-export" in run("check", *curve_files, *PLUGINS).stdout
    files = json.loads(run("compare", *curve_files, *PLUGINS, "--format", "json").stdout)["provenance"]["files"]
    assert [file["reader"].partition(" (")[0] for file in files] == ["", "", "mass-loss-export", ""]


def test_an_error_of_each_sample_s_own_averages_out(registry):
    samples = [Sample(f"S{number}", {"ash": "10 ± 0 % dry"}, curves={CURVE: curve(36)}) for number in range(9)]
    comparison = compare(samples, registry=registry)
    assert comparison.result("S0", "mass-loss", MASS_SHARE).uncertainty == pytest.approx(3)
    assert comparison.totals({"sum": MASS_SHARE}, "mass-loss")["sum"].uncertainty == pytest.approx(3 * 3)


def test_monte_carlo_keeps_each_curve_with_its_sample(registry):
    samples = [Sample(step, {"ash": "10 ± 0 % dry"}, curves={CURVE: curve(step)}) for step in (36, 41.76)]
    comparison = compare(samples, registry=registry, monte_carlo=1000)
    middles = [sum(comparison.result(each.id, "mass-loss", MASS_SHARE).interval) / 2 for each in samples]
    assert middles == pytest.approx([50, 60], abs=0.7)


@pytest.mark.parametrize(
    ("faulty", "complaint"),
    [
        (Curve([0, 600], [120, 20], "°C", "%"), "of 120 % at 0 °C is impossible"),
        (Curve([0, 600], [100, 20], "min", "%"), "is in % over min"),
    ],
)
def test_a_faulty_curve_fails_only_its_sample(registry, faulty, complaint):
    samples = [
        Sample(name, {"ash": "10 % dry"}, curves={CURVE: each}) for name, each in (("A", curve(36)), ("B", faulty))
    ]
    comparison = compare(samples, registry=registry)
    assert comparison.result("A", "mass-loss", MASS_SHARE).value == pytest.approx(50)
    assert complaint in comparison.result("B", "mass-loss", MASS_SHARE).notes[0]


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("T,mass-loss curve [%]\n1,2\n3,4\n", "state both units"),
        ("sample,mass-loss curve\nA,a.csv\n", "in a file of its own"),
        ("T [K],mass-loss curve [%]\n1,2\n3,oops\n", "A.txt: row 3, column B"),
        ("T [K],mass-loss curve [%]\n1,2\n", "at least two"),
        ("T [K],mass-loss curve [%]\n1,2\n3,4\n", "from A.csv and another from A.txt"),
    ],
)
def test_a_file_that_is_no_single_curve_is_refused(registry, folder, curve_files, text, complaint):
    (folder / "A.txt").write_text(text)
    with pytest.raises(InputError, match=re.escape(complaint)):
        compare(*curve_files, "A.txt", registry=registry)


def test_they_install_as_separate_distributions(folder, tmp_path, curve_files):
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-deps", "--no-build-isolation", "--no-index"]
    subprocess.run([*pip, "--target", tmp_path / "site", *(file.parent for file in FILES)], check=True)
    (folder / "counts.csv").write_text("sample,count rate [cpm],counting time [min]\nA,13.848,600\n")
    values = [f"--set={name}={value}" for name, value in EXACT.items()]
    arguments = ["compare", *curve_files, "counts.csv", *values, "--sample", "A", "--format", "json"]
    ended = python("-m", "fossilshare", *arguments, cwd=folder, path=[tmp_path / "site"])
    results = {(each["plugin"], each["quantity"]): each["value"] for each in json.loads(ended.stdout)["results"]}
    assert results["fossilshare-scintillation 0.1.0", SHARE] == pytest.approx(100 - 50 / 1.08)
    assert results["fossilshare-mass-loss 0.1.0", MASS_SHARE] == pytest.approx(50)
