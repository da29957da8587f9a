import numpy as np
import pytest
from scipy import stats

from fossilshare import InputError, Registry, Sample, calibrate, compare, read_site
from fossilshare.jobs.calibrate.line import outliers
from fossilshare.model.statistics import student_factor, student_probability
from support import CASES, FIELD, run, tidy
from synthetic import SHIFTED_FUELS, blends, score, write_rows

SHIFTED = SHIFTED_FUELS["lean"]
SCANNER = """
from fossilshare import Input, Method, Output, hookimpl

@hookimpl
def fossilshare_methods():
    yield Method(
        id="scanner", title="made up", citation="none", validity="any fuel",
        inputs=[Input("scan", "%", uncertainty=1)], outputs=[Output("fossil_carbon_share", "%")],
        compute=lambda values: {"fossil_carbon_share": values["scan"]},
    )
"""
OWN_CONTENT = """# Our works
name = "Works"  # keep me

[inputs]
"14C reference" = "108 ± 3 pMC"

[fuels.RDF]
method = "abm"

[fuels.tyres.inputs]
"fossil C" = "880 g/kg daf"
"""


@pytest.fixture
def reference_file(tmp_path):
    return write_rows(tmp_path / "references.csv", blends(12, seed=1, **SHIFTED)[0])


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize("shift", SHIFTED_FUELS.values(), ids=SHIFTED_FUELS)
def test_twelve_samples_remove_the_bias(seed, shift, tmp_path):
    references = write_rows(tmp_path / "references.csv", blends(12, seed, **shift)[0])
    rows, truth = blends(300, seed + 100, **shift)
    routine, site = write_rows(tmp_path / "routine.csv", rows, ["14C"]), tmp_path / "site.toml"
    assert abs(score(compare(routine, methods="abm"), truth, "abm")[0]) > 6
    assert run("calibrate", references, "-o", site).exit_code == 0
    comparison = compare(routine, site=site, quantities="fossil_carbon_share")
    bias, rmse, coverage = score(comparison, truth, "abm")
    assert abs(bias) <= 2.5
    assert rmse <= 5.5
    assert min(coverage, score(comparison, truth, "hhv")[2], score(comparison, truth, "consensus")[2]) >= 0.85


def test_the_reported_error_is_that_of_samples_left_out(tmp_path):
    rows = blends(5, seed=4, **SHIFTED)[0]
    squares = []
    for row in rows:
        (others,) = calibrate(write_rows(tmp_path / "others.csv", [each for each in rows if each is not row]))
        comparison = compare(write_rows(tmp_path / "one.csv", [row]), overrides=others.inputs)
        squares.append(
            (comparison.result(row["sample"], "abm").value - comparison.result(row["sample"], "radiocarbon").value) ** 2
        )
    (calibration,) = calibrate(write_rows(tmp_path / "all.csv", rows))
    assert calibration.performance[0].rmse_after == pytest.approx((sum(squares) / 5) ** 0.5, abs=0.01)


def test_other_content_of_the_site_file_stays(reference_file, tmp_path):
    site = tmp_path / "site.toml"
    site.write_text(OWN_CONTENT, encoding="utf-8")
    for _ in range(2):
        assert run("calibrate", reference_file, "--fuel", "rdf", "--site", site, "-o", site).exit_code == 0
    text = site.read_text(encoding="utf-8")
    assert [line for line in text.splitlines() if line and line in OWN_CONTENT] == list(
        filter(None, OWN_CONTENT.splitlines())
    )
    rdf, tyres = read_site(site).fuels
    assert (rdf.name, rdf.method, rdf.inputs["fossil C"].value < 770) == ("RDF", "abm", True)
    assert list(tyres.inputs) == ["fossil C"]


@pytest.mark.parametrize("content", ["not = [toml", "sample,C\n", "[tool]\nx = 1\n"])
def test_a_file_that_is_no_site_file_is_left_alone(content, reference_file, tmp_path):
    (tmp_path / "other").write_text(content)
    assert run("calibrate", reference_file, "-o", tmp_path / "other").exit_code == 2
    assert (tmp_path / "other").read_text() == content


def test_dissolution_as_the_reference_finds_the_papers_heating_values():
    (calibration,) = calibrate(CASES / "sdm_mixtures.csv")
    assert calibration.reference.startswith("sdm")
    assert calibration.inputs["biogenic HHV"].value == pytest.approx(18.632, abs=0.5)
    assert calibration.inputs["fossil HHV"].value == pytest.approx(39.395, abs=0.5)


def test_each_fuel_by_itself(tmp_path):
    rows = [
        row | {"fuel": fuel}
        for seed, (fuel, count) in enumerate({"A": 4, "B": 5, "C": 2}.items())
        for row in blends(count, seed)[0]
    ]
    found = calibrate(write_rows(tmp_path / "fuels.csv", rows))
    assert [(each.fuel, len(each.samples)) for each in found] == [("A", 4), ("B", 5)]
    assert "C: calibrating needs at least 3" in found[0].warnings[-1]


def test_without_references(tmp_path):
    with pytest.raises(InputError, match="at least 3 samples"):
        calibrate(write_rows(tmp_path / "routine.csv", blends(12, seed=1)[0], ["14C"]))


def test_errors_before_and_after_are_in_the_csv(reference_file):
    rows = tidy("calibrate", reference_file)
    before, after = (
        float(rows["all samples", "abm", f"fossil_carbon_share_rmse_{when}"]["value"]) for when in ("before", "after")
    )
    assert after < before / 2


@pytest.mark.parametrize("freedom", [1, 2, 4, 11, 100])
def test_student_factor(freedom):
    assert student_factor(freedom) == pytest.approx(stats.t.ppf(0.975, freedom) / 1.96, rel=1e-4)


def mixture(name, mass_share, with_radiocarbon):
    carbon = 455 + mass_share * 375
    inputs = {"C": f"{carbon} g/kg daf", "H": f"{60 + mass_share * 75} g/kg daf"}
    return Sample(name, inputs | ({"14C": f"{106 * (1 - mass_share * 830 / carbon)} pMC"} if with_radiocarbon else {}))


def test_a_result_far_outside_the_calibrated_range_warns():
    references = [mixture(n, 0.3 + 0.01 * n, True) for n in range(11)]
    (calibration,) = calibrate(references, overrides={"14C reference": "106 ± 1 pMC"})
    ends = [calibration.inputs[f"calibrated {end}"].value for end in ("from", "to")]
    biogenic, fossil = (calibration.inputs[f"{kind} C"].value for kind in ("biogenic", "fossil"))
    masses = [(m * 830 / fossil, (1 - m) * 455 / biogenic) for m in (0.3, 0.4)]
    assert (ends, calibration.warnings) == (pytest.approx([100 * f / (f + b) for f, b in masses], abs=0.5), ())
    comparison = compare([mixture(share, share, False) for share in (0.1, 0.45, 0.7)], overrides=calibration.inputs)
    assert [comparison.result(sample).status for sample in comparison.samples] == ["warning", "ok", "warning"]


def test_an_assumed_radiocarbon_reference_is_not_forgotten():
    (calibration,) = calibrate([mixture(n, 0.1 * n, True) for n in range(2, 8)])
    assert "no 14C reference is given" in calibration.warnings[0]
    assert "warnings" in calibration.inputs["fossil C"].source


def test_references_that_run_against_the_analyses_are_not_saved(tmp_path):
    done = run("calibrate", FIELD / "references_inverted.csv", "-o", tmp_path / "site.toml")
    assert (done.exit_code, (tmp_path / "site.toml").exists()) == (2, False)
    assert "run against" in done.stderr


def test_end_members_that_no_material_has_are_not_saved():
    def shifted(number, mass_share):
        carbon = 640 + mass_share * 300
        return Sample(
            number,
            {"C": f"{carbon} g/kg daf", "H": f"{60 + mass_share * 20} g/kg daf"}
            | {"biogenic carbon share": f"{100 * (1 - mass_share * 940 / carbon)} %"},
        )

    with pytest.raises(InputError, match=r"no known material.*biogenic C"):
        calibrate([shifted(n, 0.1 * n) for n in range(1, 9)])


def test_an_outlier_is_named_and_widens_the_intervals_until_its_row_is_removed(tmp_path):
    (calibration,) = calibrate(FIELD / "references_outlier.csv")
    assert (calibration.outliers, len(calibration.samples)) == (("S4",), 12)
    assert any(each.startswith("S4 is an outlier") for each in calibration.warnings)
    lines = (FIELD / "references_outlier.csv").read_text(encoding="utf-8").splitlines(keepends=True)
    (tmp_path / "rest.csv").write_text("".join(line for line in lines if not line.startswith("S4,")), encoding="utf-8")
    (without,) = calibrate(tmp_path / "rest.csv")
    # One error of 28 points among 12 alone is a root mean square of 8.
    assert calibration.performance[0].rmse_after > 8
    assert without.performance[0].rmse_after < 2


def test_two_outliers_do_not_hide_each_other_and_clean_samples_rarely_have_one():
    random, shares = np.random.default_rng(1), np.linspace(20, 80, 12)
    assert sum(bool(outliers(shares, shares + random.normal(0, 4, 12))) for _ in range(300)) <= 12
    references = shares + random.normal(0, 1, 12) + 20 * np.isin(np.arange(12), (3, 8))
    assert sorted(outliers(shares, references)) == [3, 8]


@pytest.mark.parametrize("freedom", [1, 2, 3, 8, 41])
def test_student_probability(freedom):
    assert student_probability(2.3, freedom) == pytest.approx(2 * stats.t.sf(2.3, freedom))


def test_a_method_without_end_members_gets_an_offset_and_a_slope(tmp_path):
    """The made-up method reads (share - 5) / 0.8, and no sample has the carbon or heat that end members need."""
    plugin, site = tmp_path / "scanner.py", tmp_path / "site.toml"
    plugin.write_text(SCANNER)
    rows = [
        {"sample": share, "scan [%]": (share - 5) / 0.8, "biogenic carbon share [%]": 100 - share}
        for share in (21, 37, 45, 53, 69)
    ]
    references = write_rows(tmp_path / "references.csv", rows)
    for again in ([], ["--site", site]):
        done = run("calibrate", references, "--plugin", plugin, "-o", site, *again)
        inputs = read_site(site).inputs
        assert (inputs["scanner offset"].value, inputs["scanner slope"].value) == pytest.approx((5, 0.8), abs=1e-3)
    assert "abm" in done.stdout.partition("Left out")[2]
    routine = write_rows(tmp_path / "routine.csv", [{"sample": "new", "scan [%]": 70}])
    found = tidy("compare", routine, "--plugin", plugin, "--site", site)["new", "scanner", "fossil_carbon_share"]
    assert float(found["value"]) == pytest.approx(61, abs=0.01)


def test_a_line_replaces_the_default_model_error_of_a_plugins_method(tmp_path):
    plugin = tmp_path / "scanner.py"
    with_error = SCANNER.replace(
        "inputs=[", 'model_error="scan error", inputs=[model_error("scan error", 0.1, "made up"), '
    )
    plugin.write_text(
        with_error.replace("hookimpl\n", "hookimpl, model_error\n", 1).replace(
            '["scan"]', '["scan"] + 100 * values["scan error"]'
        )
    )
    misfits = np.tile([3, -3], 6)
    rows = [
        {"sample": n, "scan [%]": 20 + 4 * n, "biogenic carbon share [%]": 70 - 4 * n + misfit}
        for n, misfit in enumerate(misfits)
    ]
    (calibration,) = calibrate(write_rows(tmp_path / "references.csv", rows), registry=Registry.installed([plugin]))
    assert 3 < calibration.inputs["scan error"].uncertainty < 5


def test_the_fit_starts_from_the_end_members_of_the_fuels_material():
    def blend(number, polyester):
        carbon = 444.5 + polyester * (625 - 444.5)
        inputs = {"C": f"{carbon} g/kg daf", "H": f"{62.2 - polyester * 20.2} g/kg daf"}
        return Sample(number, inputs | {"biogenic carbon share": f"{100 * (1 - polyester * 625 / carbon)} %"})

    (calibration,) = calibrate([blend(n, 0.4 + 0.02 * n) for n in range(4)], fuel="textiles")
    assert calibration.inputs["fossil C"].value == pytest.approx(625, abs=20)
