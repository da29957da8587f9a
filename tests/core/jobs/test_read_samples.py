"""`read_samples` gives `Sample` objects that the jobs take back with the same results."""

import datetime
import pickle

import attrs
import pytest

from fossilshare import InputError, Measurement, Sample, compare, read_samples, report
from fossilshare.jobs.examples import example_path
from support import FIELD

NAMES = "three_replicates.csv no_units.csv not_sideways.csv cancelled.csv one_lot.csv stock.csv months.xlsx"
FILES = [FIELD / name for name in NAMES.split()]
REFERENCE = {"14C reference": "100 ± 0 pMC"}


def outcome(job, *sources, **options):
    try:
        done = job(*sources, **options)
    except InputError as error:
        return str(error)
    return list(done), done.messages, done.provenance.files


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_a_file_gives_the_same_results_notes_and_messages(path):
    samples = read_samples(path)
    for job in (compare, report) if any("mass" in sample.inputs for sample in samples) else (compare,):
        assert outcome(job, samples) == outcome(job, path)


@pytest.mark.parametrize("job", [compare, report])
def test_several_files_are_joined_as_before(job):
    files = [example_path(f"synthetic_works_{name}.csv") for name in ("analyses", "deliveries")]
    site = example_path("synthetic_works.toml")
    samples = pickle.loads(pickle.dumps(read_samples(*files, site=site)))
    assert outcome(job, samples, site=site) == outcome(job, *files, site=site)


@pytest.fixture
def samples(tmp_path):
    path = tmp_path / "lab.csv"
    path.write_text(
        "sample,fuel,supplier,period,14C [pMC],u(14C) [pMC],moisture [% ar],moisture [% ad]\n"
        "A,RDF,North,2025-02,40,1,15,2\nA,RDF,North,2025-02,44,1,,\nB,RDF,South,2025-03,oops,,,\nC,RDF,South,2025-04,70,,,\n"
    )
    return read_samples(path)


def test_a_sample_holds_its_row(samples):
    first, _, bad, _ = samples
    assert [sample.id for sample in samples] == ["A", "A", "B", "C"]
    assert (first.fuel, first.supplier, first.errors) == ("RDF", "North", {})
    assert (first.period_from, first.period_to) == (datetime.date(2025, 2, 1), datetime.date(2025, 2, 28))
    texts = {"14C": "40 ± 1 pMC", "moisture ar": "15 % ar", "moisture ad": "2 % ad"}
    assert {name: str(value) for name, value in first.inputs.items()} == texts
    assert not bad.inputs
    assert "row 4, column E" in bad.errors["14C"]


def test_some_of_them_give_what_they_gave_among_all(samples):
    options = {"methods": ["radiocarbon"], "overrides": REFERENCE | {"14C": "50 pMC"}}
    whole, some = compare(samples, **options), compare(samples[:0:-1][:2], **options)
    assert some.samples == ["C", "B"]
    assert [some.result(name, "radiocarbon") for name in "BC"] == [whole.result(name, "radiocarbon") for name in "BC"]
    assert some.result("B", "radiocarbon").status == "failed"


def test_a_remark_stays_with_its_row(tmp_path):
    path = tmp_path / "tickets.csv"
    path.write_text("ticket,date,mass [t],remark\n1,2025-01-10,10,cancelled\n2,2025-01-11,30,\n3,2025-01-12,50,\n")
    tickets = read_samples(path)
    totals = [report(chosen, fuel="petroleum coke").total().value for chosen in (tickets[::-1], tickets[:2])]
    assert totals[0] / totals[1] == pytest.approx(80 / 30)


def test_a_change_takes_the_place_of_what_was_read(samples):
    first, second, bad, last = samples
    changed = [
        attrs.evolve(first, inputs={**first.inputs, "14C": "0.5 ± 0.01 F14C"}),
        second,
        attrs.evolve(bad, inputs={"14C": Measurement(10, "pMC")}),
        attrs.evolve(last, inputs={}),
        Sample("D", {"14C": "20 pMC"}),
    ]
    comparison = compare(changed, overrides=REFERENCE)
    assert [comparison.result(name, "radiocarbon").value for name in "ABCD"] == pytest.approx([53, 90, None, 80])
    assert not changed[2].errors
    assert compare(samples, overrides=REFERENCE).result("A").value == pytest.approx(58)
