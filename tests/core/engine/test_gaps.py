"""A sample's results do not depend on which other rows are in the file."""

import csv
import tempfile
from pathlib import Path

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import fossilshare
from fossilshare.jobs.examples import example_path

with example_path("synthetic_rdf.csv").open(encoding="utf-8") as file:
    HEADER, COMPLETE = csv.reader(file)

# What can become of a cell: empty, unreadable, impossible, implausible, with an uncertainty, or only different.
CHANGES = {
    "empty": lambda _: "",
    "text": lambda _: "lost",
    "negative": lambda value: f"{-value:.4g}",
    "small": lambda value: f"{value / 100:.4g}",
    "uncertain": lambda value: f"{value:.4g} ± {value / 50:.2g}",
    "lower": lambda value: f"{0.8 * value:.4g}",
}
ROWS = st.dictionaries(st.integers(1, len(HEADER) - 1), st.sampled_from(["empty"] * 5 + list(CHANGES)), max_size=8)


def row_with(number, changes):
    cells = [f"S{number}", *COMPLETE[1:]]
    for position, change in changes.items():
        cells[position] = CHANGES[change](float(cells[position].split()[0]))
    return cells


def compared(rows, **narrowing):
    with tempfile.TemporaryDirectory() as folder:
        with Path(folder, "lab.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([HEADER, *rows])
        comparison = fossilshare.compare(Path(folder, "lab.csv"), **narrowing)
    return comparison, folder


def numbers(result):
    return [each for each in (result.value, result.uncertainty) if each is not None]


def said(notes, folder):
    return [note.replace(folder, "") for note in notes]


@settings(max_examples=5, phases=[Phase.generate])
@given(st.lists(ROWS, min_size=6, max_size=10))
def test_a_sample_among_others_gives_what_it_gives_alone(changes):
    rows = [row_with(number, each) for number, each in enumerate([*changes, {}])]
    together, folder = compared(rows)
    for sample in ("S1", "S2", "S5"):
        alone, own_folder = compared(rows, samples=[sample])
        theirs = [result for result in together if result.sample == sample]
        assert [(each.method, each.quantity) for each in theirs] == [(each.method, each.quantity) for each in alone]
        for one, other in zip(theirs, alone, strict=True):
            assert numbers(one) == pytest.approx(numbers(other), rel=1e-6, abs=1e-9)
            assert (one.status, one.origin, one.unit, one.inputs) == (
                other.status,
                other.origin,
                other.unit,
                other.inputs,
            )
            assert said(one.notes, folder) == said(other.notes, own_folder)
        assert said(together.findings.get(sample, ()), folder) == said(alone.findings.get(sample, ()), own_folder)
        assert [(pair.first, pair.second, pair.agree) for pair in together.pairs()[sample]] == [
            (pair.first, pair.second, pair.agree) for pair in alone.pairs()[sample]
        ]
        assert [each.name for each in together.inputs() if each.sample == sample] == [
            each.name for each in alone.inputs() if each.sample
        ]


def test_a_method_is_called_as_often_whatever_the_gaps_in_columns_that_it_does_not_read():
    calls = []

    def compute(x):
        calls.append(len(x))
        return {"fossil_carbon_share": x["C"]}

    registry = fossilshare.Registry.installed()
    registry.register(
        fossilshare.Method(
            id="counted",
            title="",
            citation="",
            validity="",
            compute=compute,
            inputs=[fossilshare.Input("C", "%", "dry")],
            outputs=[fossilshare.Output("fossil_carbon_share", "%")],
            review=lambda x, _: [fossilshare.Flag(x.sorted_share("plastics") > 0.3, "note", "much plastic")],
        )
    )
    sorting = [position for position, header in enumerate(HEADER) if header.startswith("sorted")]
    compared([row_with(number, {position: "empty"}) for number, position in enumerate(sorting)], registry=registry)
    assert set(calls) == {len(sorting)}
