"""Logs as historians export them: each row's time, the holes, and the readings that cannot be trusted."""

import datetime
import zoneinfo

import numpy as np
import pytest

import fossilshare
from fossilshare import toolkit

HEADER = "time,stack CO2 [t/h]"


def stamps(rows, minutes=60, start="2025-01-01 00:00"):
    first = datetime.datetime.fromisoformat(start)
    return [f"{first + datetime.timedelta(minutes=minutes * row):%Y-%m-%d %H:%M}" for row in range(rows)]


def live(rows):
    return np.random.default_rng(1).normal(20, 1, rows).round(3)


@pytest.fixture
def read(tmp_path):
    def read(*files, header=HEADER, **options):
        paths = [tmp_path / f"{number}.csv" for number in range(len(files))]
        for path, columns in zip(paths, files, strict=True):
            lines = (",".join(map(str, row)) for row in zip(*columns, strict=True))
            path.write_text("\n".join([header, *lines]), encoding="utf-8")
        return toolkit.read_log(fossilshare.compare(paths, methods="stack", **options))

    return read


def hours(log):
    return sum(row.hours for row in log.rows), sum(hole.hours for hole in log.holes)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("minutes", [10, 30, 1440])
def test_every_hour_is_in_a_row_or_in_a_hole(read, minutes, seed):
    random = np.random.default_rng(seed)
    kept = random.permutation([0, 59, *np.flatnonzero(random.random(58) > 0.25) + 1])
    log = read((np.array(stamps(60, minutes))[kept], live(len(kept))))
    assert hours(log) == pytest.approx((len(kept) * minutes / 60, (60 - len(kept)) * minutes / 60))


@pytest.mark.parametrize(
    ("dates", "days", "lacking"),
    [
        (["2025-01-31", "2025-02-28"], 59, 0),
        (["2025-01-15", "2025-02-14", "2025-04-15"], 89, 31),
        (["2025-01-01", "2025-03-01", "2025-05-01"], 93, 58),
        (["2025-03-31", "2025-06-30", "2025-12-31"], 273, 92),
        (["2025-01-31", "2025-04-30"], 61, 59),
        (["2025-01-06", "2025-02-03", "2025-03-03"], 84, 0),
    ],
)
def test_months_quarters_and_four_weeks(read, dates, days, lacking):
    assert hours(read((dates, live(len(dates))))) == (24 * days, 24 * lacking)


def test_stamps_that_end_their_rows(read):
    log = read((stamps(48, 30, "2025-12-31 00:30"), live(48)))
    assert [str(log.rows[end].start) for end in (0, -1)] == ["2025-12-31 00:00:00", "2025-12-31 23:30:00"]


def test_a_new_time_step_is_no_hole(read):
    log = read((stamps(30) + stamps(100, 30, "2025-01-02 06:00"), live(130)))
    assert (hours(log), "changes its time step" in log.warnings[0]) == ((80, 0), True)


@pytest.mark.parametrize("zone", ["Europe/Berlin", "Europe/London", "America/Chicago", "Australia/Sydney"])
def test_a_year_in_local_time_has_8760_hours(read, zone):
    start = datetime.datetime(2025, 1, 1, tzinfo=zoneinfo.ZoneInfo(zone)).astimezone(datetime.UTC)
    local = [(start + datetime.timedelta(hours=hour)).astimezone(zoneinfo.ZoneInfo(zone)) for hour in range(8760)]
    log = read(([f"{each:%Y-%m-%d %H:%M}" for each in local], [20] * 8760))
    assert (hours(log), log.warnings) == ((8760, 0), [])


@pytest.mark.parametrize(("day", "lacking"), [("2025-03-30", 0), ("2025-03-23", 1), ("2025-03-29", 1)])
def test_only_the_night_of_the_change_may_skip_an_hour(read, day, lacking):
    times = [each for each in stamps(16, 30, day) if " 02:" not in each]
    assert hours(read((times, live(14)))) == (7, lacking)


@pytest.mark.parametrize("second", ["2025-01-01 00:00", "2025-01-01 00:30"])
def test_lines_keep_their_own_step(read, second):
    first, other = (stamps(24), live(24)), (stamps(24, 60, second), live(24) + 5)
    named = read((["A"] * 24, *first), (["B"] * 24, *other), header=f"line,{HEADER}")
    assert (hours(named), named.warnings) == ((48, 0), [])


def test_files_that_cover_the_same_time_are_lines(read):
    unnamed = read((stamps(24), live(24)), (stamps(24, 60, "2025-01-01 00:30"), live(24) + 5))
    assert (hours(unnamed), "different lines" in " ".join(unnamed.warnings)) == ((48, 0), True)


def test_two_lines_in_one_file_without_a_column_are_pointed_out(read):
    log = read((stamps(48, 30), live(48) + np.tile([0, 8], 24)))
    assert "take turns" in log.warnings[0]


def test_meters_that_freeze_together_are_found_sooner(read):
    volumes, contents = 4000 * live(24), np.linspace(10, 11, 24)
    volumes[10:14] = volumes[10]
    header = "time,flue gas volume [Nm3],flue gas CO2 [% vol dry]"
    assert not any(row.unsound for row in read((stamps(24), volumes, contents), header=header).rows)
    contents[10:15], volumes[14] = contents[10], volumes[10]
    assert sum(bool(row.unsound) for row in read((stamps(24), volumes, contents), header=header).rows) == 4


def test_a_line_that_ends_early_has_a_hole(read):
    log = read((["A"] * 24 + ["B"] * 20, stamps(24) + stamps(20), live(44)), header=f"line,{HEADER}")
    assert [(hole.line, hole.start.hour, hole.hours) for hole in log.holes] == [("B", 20, 4)]


def test_exports_that_overlap_count_each_row_once(read):
    times, values = np.array(stamps(48)), live(48)
    assert hours(read((times[:30], values[:30]), (times[24:], values[24:]))) == (48, 0)
    pasted = [*range(30), *range(24, 48)]
    assert hours(read((times[pasted], values[pasted]))) == (48, 0)


def test_different_rows_for_one_time_are_pointed_out(read):
    log = read((stamps(12) * 2, live(24)))
    assert (hours(log), "add a column 'line'" in " ".join(log.warnings)) == ((24, 0), True)


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        ("Good", "Bad"),
        ("OK", "not ok"),
        ("valid", "invalid"),
        ("gültig", "ungültig"),
        ("192", "0"),
        ("", "I/O Timeout"),
    ],
)
def test_flags(read, good, bad):
    log = read((stamps(3), live(3), [good, bad, good]), header=f"{HEADER},quality")
    assert [bool(row.unsound) for row in log.rows] == [False, True, False]


def test_an_unknown_flag_is_counted_with_a_warning_until_it_is_taught(read):
    columns, header = (stamps(3), live(3), [1, 0, 1]), f"{HEADER},status"
    assert "its meaning is not known" in read(columns, header=header).warnings[0]
    log = read(columns, header=header, site=fossilshare.Facility(words={"1": "good", "0": "bad"}))
    assert ([bool(row.unsound) for row in log.rows], len(log.warnings)) == ([False, True, False], 1)


def test_a_frozen_meter_is_found_without_a_flag(read):
    values = live(100)
    values[40:50], values[70:72], values[80:90] = values[40], values[70], 0
    log = read((stamps(100), values))
    assert [number for number, row in enumerate(log.rows) if row.unsound] == list(range(41, 50))
    assert [number for number, row in enumerate(log.rows) if row.idle] == list(range(80, 90))


@pytest.mark.parametrize("values", [np.full(480, 20), np.repeat(live(20), 24), live(480).round(), live(480).round(1)])
def test_set_points_daily_figures_and_coarse_readings_are_not_frozen(read, values):
    assert not any(row.unsound for row in read((stamps(480), values)).rows)


def test_a_full_flow_without_co2_is_no_shutdown(read):
    volumes, contents = [90_000, 91_000, 20_000, 0, -9999, "", 89_000], [10, 0, 0.04, "", 10, "", 10]
    statuses = ["", "", "", "", "", "off", "off"]
    log = read(
        (stamps(7), volumes, contents, statuses), header="time,flue gas volume [Nm3],flue gas CO2 [% vol dry],status"
    )
    assert [row.idle for row in log.rows] == [False, False, True, True, False, True, False]


def test_the_substitute_is_the_mean_and_two_deviations(read):
    log = read((np.array(stamps(6))[[0, 1, 2, 3, 5]], live(5)))
    names = [row.sample for row in log.rows]
    known = {name: (tonnes, 0.1) for name, tonnes in zip(names, (7, 8, 9), strict=False)}
    assert log.substitute(known, names[3:]) == pytest.approx(3 * (8 + 2 * 1))
    assert log.substitute({}, names) is None
