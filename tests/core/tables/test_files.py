"""Formats, encodings and limits."""

import datetime
import io
import sys
import zipfile

import openpyxl
import pytest
import xlsxwriter

from fossilshare.model import limits
from fossilshare.model.errors import InputError
from fossilshare.model.reader import Reader
from fossilshare.tables.options import ReadOptions
from fossilshare.tables.reading import read_table

PLAIN = "sample,C [% dry]\nA,50\n"


def xlsx(fill):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as workbook:
        fill(workbook, workbook.add_worksheet("data"))
    return content.getvalue()


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(name, text)
    return content.getvalue()


def ods(*rows):
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    body = f'<office:spreadsheet><table:table table:name="data">{table}</table:table></office:spreadsheet>'
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content><office:body>{body}</office:body></office:document-content>",
        }
    )


def ods_text(text, more=""):
    return f'<table:table-cell office:value-type="string" {more}><text:p>{text}</text:p></table:table-cell>'


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Müll", "cp1252"), ("Образец топлива номер один", "cp1251"), ("廃棄物固形燃料のサンプル", "cp932")],
)
def test_a_legacy_code_page_is_read_with_a_message(read, name, encoding):
    content = f"sample;C [% dry]\n{name};50,5\n".encode(encoding)
    assert (read(content).ids, read(content).values) == ([name], {"C % dry": [50.5]})
    assert "--encoding" in read(content).messages
    assert read(content, encoding=encoding).messages == ""


def test_excels_own_marks(read):
    assert read('sep=;\r\nsample;C, % dry\r\n="0042";50,5\r\n').ids == ["0042"]


def test_cells_of_an_xlsx_are_what_they_show(read):
    def fill(workbook, sheet):
        percent, padded, day = (workbook.add_format({"num_format": form}) for form in ("0.0%", "0000", "dd/mm/yy"))
        sheet.write_row("B2", ["sample", "date", "ash [% dry]", "moisture", "C [1 dry]", "H [% dry]", "mass [t]"])
        sheet.write("B3", 42, padded)
        sheet.write("C3", datetime.date(2025, 2, 1), day)
        sheet.write_row("D3", [0.125, 0.2, 0.5], percent)
        sheet.write("G3", 6, workbook.add_format({"num_format": '0.0"%"'}))
        sheet.write_formula("H3", "=1+0.234", None, 1.234)

    found = read(xlsx(fill))
    assert (found.ids, found.dates) == (["0042"], ["2025-02-01T00:00:00"])
    assert found.values == {
        "ash % dry": [12.5],
        "moisture % ar": [20],
        "C 1 dry": [0.5],
        "H % dry": [6],
        "mass t ar": [1.234],
    }


def test_a_failed_or_uncalculated_formula_is_not_zero_or_empty(read):
    def fill(_, sheet):
        sheet.write_row("A1", ["sample", "mass [t]", "ash [% dry]"])
        sheet.write_row("A2", ["A", "=2*3"])
        sheet.write_formula("C2", "=1/0", None, "#DIV/0!")

    errors = read(xlsx(fill)).errors
    assert "sheet 'data', row 2, column B 'mass [t]': a formula has no saved result" in errors["A", "mass"]
    assert "spreadsheet error" in errors["A", "ash"]
    workbook, content = openpyxl.Workbook(), io.BytesIO()
    for row in (["sample", "mass [t]"], ["A", "=2*3"]):
        workbook.active.append(row)
    workbook.save(content)
    assert "no saved result" in read(content.getvalue()).errors["A", "mass"]


def test_merged_cells_repeat_an_id_or_a_heading_but_no_mass(read):
    def fill(_, sheet):
        sheet.merge_range("B1:C1", "dry basis")
        sheet.write_row("A2", ["sample", "C [%]", "H [%]", "ash [%]", "mass [t]"])
        sheet.merge_range("A3:A4", "A")
        sheet.merge_range("E3:E5", "9")
        for row, cells in enumerate(([50, 6, 1], [52, 8, 1])):
            sheet.write_row(2 + row, 1, cells)
        sheet.write_row("A5", ["B", 40])

    found = read(xlsx(fill))
    assert found.values == {"C % dry": [51, 40], "H % dry": [7, None], "mass t ar": [9, None]}
    assert list(found.unsettled) == ["ash"]


def test_the_first_sheet_with_a_table_is_read_and_the_others_named(read):
    def fill(workbook, notes):
        notes.write("A1", "Read me")
        for title, value in (("May", 1), ("June", 2)):
            workbook.add_worksheet(title).write_column("A1", ["mass [t]", value])

    assert read(xlsx(fill)).values == {"mass t ar": [1]}
    assert "--sheet chooses another: 'June'" in read(xlsx(fill)).messages
    assert read(xlsx(fill), sheet="june").values == read(xlsx(fill), sheet="3").values == {"mass t ar": [2]}
    with pytest.raises(InputError, match="one of 'data', 'May', 'June'"):
        read(xlsx(fill), sheet="July")


def test_a_percentage_in_an_ods(read):
    percentage = '<table:table-cell office:value-type="percentage" office:value="0.125"/>'
    content = ods(ods_text("sample") + ods_text("ash [% dry]"), ods_text("A") + percentage)
    assert read(content).values == {"ash % dry": [12.5]}


def test_a_percentage_and_a_date_in_an_xls(read):
    xlwt = pytest.importorskip("xlwt")
    workbook, content = xlwt.Workbook(), io.BytesIO()
    sheet = workbook.add_sheet("data")
    cells = {"sample": (7, "General"), "date": (datetime.date(2025, 2, 1), "D-MMM-YY"), "ash [% dry]": (0.125, "0%")}
    for column, (header, (value, form)) in enumerate(cells.items()):
        sheet.write(0, column, header)
        sheet.write(1, column, value, xlwt.easyxf(num_format_str=form))
    workbook.save(content)
    found = read(content.getvalue())
    assert (found.ids, found.dates, found.values) == (["7"], ["2025-02-01T00:00:00"], {"ash % dry": [12.5]})


def test_a_plugins_reader(read):
    rows = [["sample", "C [% dry]", "H [% dry]"], ["A", 50, None]]
    reader = Reader(id="mine", accepts=lambda _, content: content.startswith(b"MINE"), read=lambda _: rows)
    assert read("MINE", readers=(reader,)).values == read(PLAIN, readers=(reader,)).values == {"C % dry": [50]}
    with pytest.raises(InputError, match=r"the reader 'broken' failed on .*ZeroDivisionError"):
        read(PLAIN, readers=(Reader(id="broken", accepts=lambda *_: True, read=lambda _: 1 / 0),))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"%PDF-1.7", "a PDF document"),
        (b"<html><table>", "a web page"),
        (bytes(range(256)) * 9, "binary"),
        (b"PK\x03\x04 cut off", "damaged"),
        (b"\xd0\xcf\x11\xe0 cut off", "damaged"),
        (zipped({"word/document.xml": "<a/>"}), "no workbook"),
        (b"a,b\n1,2\n", "--column"),
        (b"sample,C [% dry]\n", "no values"),
        (b'sample,C [% dry]\n"A,50\nB,51\n', "row 2: a quote is left open"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_an_unusable_file_gets_one_line(read, content, words):
    with pytest.raises(InputError, match=words) as raised:
        read(content)
    assert "lab1.csv" in str(raised.value)
    assert "\n" not in str(raised.value)


def test_a_missing_file_and_a_folder(read, tmp_path):
    for path in (tmp_path / "none.csv", tmp_path):
        with pytest.raises(InputError, match="cannot read"):
            read(path)


@pytest.mark.parametrize(
    ("limit", "size", "words"),
    [("FILE_BYTES", 9, "larger"), ("ROWS", 1, "1 rows"), ("COLUMNS", 1, "1 columns"), ("CELLS", 3, "3 cells")],
)
def test_limits_on_text(read, monkeypatch, limit, size, words):
    monkeypatch.setattr(limits, limit, size)
    with pytest.raises(InputError, match=words):
        read(PLAIN)


def test_a_cell_that_is_too_long(read):
    with pytest.raises(InputError, match="characters"):
        read(PLAIN + "x" * (limits.CELL_CHARACTERS + 1) + ",1\n")


def test_endless_standard_input(catalogue, monkeypatch):
    class Endless(io.RawIOBase):
        def read(self, size):
            return b"y" * size

    monkeypatch.setattr(limits, "FILE_BYTES", 2**23)
    monkeypatch.setattr(sys, "stdin", type("Input", (), {"buffer": Endless()}))
    with pytest.raises(InputError, match="standard input is larger than 8 MiB"):
        read_table(["-"], catalogue, ReadOptions())


def test_a_cell_in_the_far_corner(read):
    far = '<table:table-cell table:number-columns-repeated="999999999"/>' + ods_text("x")
    for content in (xlsx(lambda _, sheet: sheet.write("XFD1048576", 1)), ods(far)):
        with pytest.raises(InputError, match="stray cells"):
            read(content)


def test_a_small_workbook_that_unpacks_to_much(read, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_WORKBOOK_BYTES", 2**20)
    text = "x" * 30_000
    for content in (
        zipped({"xl/workbook.xml": " " * 2**21}),
        xlsx(lambda _, sheet: sheet.write_column("A1", [text] * 100)),
        ods(ods_text(text, 'table:number-columns-repeated="100"')),
    ):
        with pytest.raises(InputError, match="unpacks to more than 1 MiB"):
            read(content)
