"""Which column gives the ids, and the time that a row stands for."""

import pytest

from fossilshare.reading.periods import periods_between


@pytest.mark.parametrize(
    ("text", "ids"),
    [
        ("Name,Time,C [% dry]\na,2025-03-04 10:00,50\na,2025-03-05 10:10,51\nb,2025-03-05 10:20,52\n", ["a", "b"]),
        ("Name,date,C [% dry]\nRDF,2025-01-04,50\nRDF,2025-02-04,51\n", ["2025-01-04", "2025-02-04"]),
        (
            "Name,date,mass [t]\nRDF,2025-01-04 08:00,20\nRDF,2025-01-04 09:00,20\n",
            ["2025-01-04 08:00", "2025-01-04 09:00"],
        ),
        ("sample,name,C [% dry]\n,a,50\n,b,51\n", ["a", "b"]),
    ],
    ids=["replicates", "other days", "loads", "an empty column"],
)
def test_a_repeated_name_is_an_id_only_for_replicates(read, tmp_path, text, ids):
    (tmp_path / "rows.csv").write_text(text)
    assert read(tmp_path / "rows.csv").ids == ids


@pytest.mark.parametrize(
    ("days", "lengths"),
    [
        ([(1, 7), (8, 14)], [7, 7]),
        ([(1, 8), (8, 15), (15, 21)], [7, 7, 7]),
        ([(1, 3), (4, 6), (3, 5), (6, 9), (10, 12)], [3, 3, 3, 4, 3]),
    ],
    ids=["apart", "adjoining", "two lines"],
)
def test_a_last_day_counts_whole_unless_it_starts_the_next_period(days, lengths):
    starts, ends = ([f"2025-01-{day:02}" for day in each] for each in zip(*days, strict=True))
    periods, errors = periods_between(starts, ends, None)
    assert ([(end - start).days for start, end in periods.tolist()], errors) == (lengths, {})


def test_a_period_needs_both_its_ends_in_order():
    assert list(periods_between(["2025-01-09", "2025-01-09"], ["", "2025-01-01"], None)[1]) == [0, 1]
