"""What a user of Python meets: data frames, pint, `uncertainties`, printing, pickling, and the manual's notebook."""

import ast
import datetime
import json
import pickle

import numpy as np
import pandas as pd
import pint
import polars as pl
import pytest
from IPython.core.formatters import DisplayFormatter
from uncertainties import ufloat

import fossilshare
from fossilshare import InputError, Measurement, Registry, Result, Sample, compare
from fossilshare.jobs.examples import example_path
from plugin_support import SHARE, python, source
from support import ROOT

WORKS = [example_path(f"synthetic_works_{name}.csv") for name in ("analyses", "deliveries")]
SITE = example_path("synthetic_works.toml")
RDF = example_path("synthetic_rdf.csv")
REFERENCE = {"14C reference": "100 ± 0 pMC"}


@pytest.fixture(scope="module")
def units():
    return pint.UnitRegistry()


def test_the_notebook_runs_and_shows_tables_and_plots(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names, shown = {}, {}
    for cell in json.loads((ROOT / "docs" / "notebook.ipynb").read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] == "code":
            *statements, last = ast.parse("".join(cell["source"])).body
            exec(compile(ast.Module(statements, []), cell["id"], "exec"), names)
            value = eval(ast.unparse(last), names)
            shown[type(value).__name__] = DisplayFormatter().format(value)[0]
    for kind in ("Comparison", "Report", "Explanation"):
        assert "<table" in shown[kind]["text/html"]
        assert "radiocarbon" in shown[kind]["text/plain"]
    assert all("<svg" in shown[kind]["text/html"] for kind in ("Comparison", "Report"))
    assert names["co2"].value == pytest.approx(1200 * 0.86 * 0.551 * 3.664 * (1 - 42 / 106))


def figures(results):
    return [(each.sample, each.method, each.quantity, each.status, each.value, each.uncertainty) for each in results]


@pytest.mark.parametrize("read", [pd.read_csv, pl.read_csv, lambda path: pd.read_csv(path, index_col=0)])
def test_a_frame_gives_what_its_file_gives(read):
    assert figures(compare(read(RDF))) == figures(compare(RDF))


@pytest.mark.parametrize(
    "read", [lambda path: pd.read_csv(path).convert_dtypes(), lambda path: pl.read_csv(path, try_parse_dates=True)]
)
def test_frames_and_files_make_one_report(read):
    from_files = figures(fossilshare.report(*WORKS, site=SITE))
    assert figures(fossilshare.report(*map(read, WORKS), site=SITE)) == from_files
    assert figures(fossilshare.report(WORKS[0], read(WORKS[1]), site=SITE)) == from_files


@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"14C [pMC]": [40, 70]}, index=["A", "B"]),
        pd.DataFrame({"A": [40], "B": [70]}, index=["14C [pMC]"]),
        pd.DataFrame([["A", 40], ["B", 70]], columns=pd.MultiIndex.from_tuples([("sample", ""), ("14C", "pMC")])),
        pd.DataFrame([["sample", "14C [pMC]"], ["A", 40], ["B", 70]]),
        pd.DataFrame({"sample": pd.Categorical(["A", "B"]), "14C [pMC]": np.float32([40, 70])}, index=[7, 3]),
        pd.DataFrame({"sample": ["A", "B"], "14C [pMC]": ["40,0", "70,0 ± 0,5"]}),
    ],
)
def test_frames_of_other_shapes(frame):
    comparison = compare(frame, overrides=REFERENCE)
    assert [comparison.result(name).value for name in "AB"] == pytest.approx([60, 30])


def test_the_cells_of_a_frame():
    frame = pd.DataFrame(
        {
            "sample": [12345678901234567, 2, 3, 4],
            "date": pd.to_datetime(["2025-03-04 23:30", None, None, None]).tz_localize("Europe/Berlin"),
            "14C [pMC]": [ufloat(40.125, 1.125), pd.NA, "broken", np.inf],
        }
    )
    comparison = compare(frame, overrides=REFERENCE, methods=["radiocarbon"])
    first, absent, *bad = (comparison.result(name, "radiocarbon") for name in comparison.samples)
    assert (first.sample, first.value, first.uncertainty) == pytest.approx(("12345678901234567", 59.875, 1.125))
    assert comparison.dates == {first.sample: datetime.datetime(2025, 3, 4, 23, 30)}
    assert [each.status for each in (absent, *bad)] == ["skipped", "failed", "failed"]
    assert "data frame, row 4, column C '14C [pMC]'" in bad[0].notes[0]


@pytest.mark.parametrize(
    ("source", "complaint"),
    [
        (pd.DataFrame({"C [% dry]": []}), "is empty"),
        (pl.LazyFrame({"C [% dry]": [50]}), "is a LazyFrame"),
        (pd.Series([50.0]), "not float"),
        ({"C [% dry]": [50]}, "not dict"),
    ],
)
def test_what_is_no_frame_is_refused(source, complaint):
    with pytest.raises(InputError, match=complaint):
        compare(source)


JOBS = {
    "compare": lambda: compare(RDF, progress=lambda done, total: None),
    "explain": lambda: fossilshare.explain(RDF),
    "report": lambda: fossilshare.report(*WORKS, site=SITE),
    "substitute": lambda: fossilshare.substitute(RDF, replaces=["bituminous coal"], mass="1000 t"),
    "calibrate": lambda: fossilshare.calibrate(example_path("synthetic_references.csv"))[0],
}


@pytest.mark.parametrize("job", JOBS)
def test_every_result_prints_pickles_and_becomes_a_frame(job):
    result = JOBS[job]()
    copy = pickle.loads(pickle.dumps(result))
    assert str(copy).split() == fossilshare.render(result, "table").decode().split() + warnings_of(result)
    assert fossilshare.render(copy, "json") == fossilshare.render(result, "json")
    tidy = pl.read_csv(fossilshare.render(result, "csv"), infer_schema_length=None)
    for frame in (copy.to_pandas(), copy.to_polars()):
        assert list(frame.columns) == tidy.columns
        assert frame["value"].to_numpy() == pytest.approx(tidy["value"].to_numpy(), nan_ok=True)


def warnings_of(result):
    warnings = result.document().warnings
    return " ".join(["Warnings", *warnings]).split() if warnings else []


def test_another_process_unpickles_a_comparison_with_a_plugin_from_a_file(tmp_path):
    plugin = tmp_path / "lab.py"
    plugin.write_text(source("def half(x): return {SHARE: x['C'] / 2}", methods="[method(compute=half)]"))
    comparison = compare(Sample("A", {"C": "50 ± 2 % dry"}), registry=Registry.installed([plugin]))
    (tmp_path / "kept.pickle").write_bytes(pickle.dumps(comparison))
    plugin.unlink()
    script = "import pickle; print(pickle.load(open('kept.pickle', 'rb')).budget('A', 'lab')[0].uncertainty)"
    ended = python("-c", script, cwd=tmp_path, path=[ROOT / "tests"])
    assert float(ended.stdout) == pytest.approx(1), ended.stderr


def result_in(unit):
    return Result("A", "lab", "own", 2.0, 0.1, unit)


def test_a_result_prints_its_95_percent_interval():
    assert str(result_in("t")) == "A, lab, own: 2.00 ± 0.20 t"


@pytest.mark.parametrize(
    ("unit", "wanted", "value"),
    [
        ("t", "kg", 2000),
        ("t", "Mg", 2),
        ("kt", "metric_ton", 2000),
        ("t/d", "kg/h", 2000 / 24),
        ("%", "dimensionless", 0.02),
        ("t/t", "g/kg", 2000),
        ("MJ/kg", "GJ/t", 2),
        ("t/TJ", "kg/GWh", 7200),
        ("kcal/kg", "kJ/kg", 8.3736),
        ("Btu/lb", "kJ/kg", 4.652),
        ("°C", "K", 275.15),
    ],
)
def test_a_quantity_converts_in_our_registry_and_in_the_caller_s(units, unit, wanted, value):
    ours = pickle.loads(pickle.dumps(result_in(unit).as_quantity()))
    assert ours.m_as(wanted) == pytest.approx(value)
    assert ours == result_in(unit).as_quantity()
    assert (result_in(unit).as_quantity(units).to(wanted) - units.Quantity(value, wanted)).m == pytest.approx(
        0, abs=1e-9
    )


def test_a_unit_that_the_caller_s_registry_lacks_is_named(units):
    with pytest.raises(InputError, match="define pMC"):
        result_in("pMC").as_quantity(units)


def test_values_of_the_package_uncertainties_go_in_and_come_out(units):
    given = {
        "C dry": ufloat(50, 2) * units.percent,
        "H dry": units.Quantity(60, "g/kg").plus_minus(3),
        "14C [pMC]": ufloat(40, 1.5),
        "ash [% dry]": 10,
        "N": Measurement(ufloat(1, 0.25), "%", basis="dry"),
    }
    sample = Sample("A", given)
    assert {name: str(value) for name, value in sample.inputs.items()} == {
        **{"C dry": "50 ± 2 %", "H dry": "60 ± 3 g/kg", "14C": "40 ± 1.5 pMC"},
        **{"ash dry": "10 % dry", "N": "1 ± 0.25 % dry"},
    }
    share = compare(sample, overrides=REFERENCE).result("A", "radiocarbon", SHARE).as_ufloat()
    assert (share.nominal_value, share.std_dev) == pytest.approx((60, 1.5))
    with pytest.raises(InputError, match="has no unit"):
        Sample("A", {"C": ufloat(50, 2)})
