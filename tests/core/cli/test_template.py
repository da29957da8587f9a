import time

import openpyxl
import pytest

from fossilshare.host.registry import Registry
from support import run, tidy


@pytest.mark.parametrize("method", Registry.installed().methods)
def test_every_column_is_read_back_and_nothing_is_lacking(method, tmp_path):
    headers = run("template", "--method", method).stdout.strip().lstrip("\ufeff").split(",")
    materials = Registry.installed().method(method).materials
    labels = {"sample": "A", "date": "2025-01-31", "material": materials[0] if materials else ""}
    path = tmp_path / "filled.csv"
    path.write_text(f"{','.join(headers)}\n{','.join(labels.get(each, '1') for each in headers)}\n", encoding="utf-8")
    result = run("check", path, "--mapping")
    assert (result.stderr, result.stdout.count(" = "), "#" in result.stdout) == ("", len(headers), False)
    assert "needs " not in run("compare", path, "--method", method, "--format", "csv").stderr


def test_all_optional_columns_are_understood(tmp_path):
    headers = run("template", "--optional", "--uncertainties").stdout.strip().lstrip("\ufeff").split(",")
    path = tmp_path / "filled.csv"
    path.write_text(f"{','.join(headers)}\n{','.join('1' * len(headers))}\n", encoding="utf-8")
    lines = run("check", path, "--mapping").stdout.splitlines()[1:]
    assert [line.replace('"', "") for line in lines] == [f"{each} = {each}" for each in headers]


def test_a_filled_in_workbook_is_compared(tmp_path):
    path = tmp_path / "lab.xlsx"
    assert run("template", "--method", "radiocarbon", "-o", path).exit_code == 0
    workbook = openpyxl.load_workbook(path)
    filled = {"sample": "0042", "14C [pMC]": 25}
    workbook.active.append([filled.get(cell.value) for cell in workbook.active[1]])
    workbook.save(path)
    rows = tidy("compare", path, "--set", "14C reference=100 pMC")
    assert float(rows["0042", "radiocarbon", "fossil_carbon_share"]["value"]) == pytest.approx(75)


def test_a_workbook_has_the_same_bytes_at_any_time(tmp_path):
    run("template", "-o", first := tmp_path / "first.xlsx")
    time.sleep(1.1)
    run("template", "-o", second := tmp_path / "second.xlsx")
    assert first.read_bytes() == second.read_bytes()


def test_an_existing_file_is_kept(tmp_path):
    path = tmp_path / "lab.csv"
    path.write_text("my results")
    assert (run("template", "-o", path).exit_code, path.read_text()) == (2, "my results")


@pytest.mark.parametrize(
    ("arguments", "words"), [(("-o", "lab.pdf"), ".csv or .xlsx"), (("--method", "x"), "choose from")]
)
def test_wrong_arguments(arguments, words):
    result = run("template", *arguments)
    assert (result.exit_code, words in result.stderr) == (2, True)
