"""Workbooks, whose cells count as what they show."""

import datetime
import io
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt

from fossilshare.model import limits
from fossilshare.model.errors import InputError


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


def ods(*rows, styles=""):
    table = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    body = f'<office:spreadsheet><table:table table:name="data">{table}</table:table></office:spreadsheet>'
    inner = f"<office:automatic-styles>{styles}</office:automatic-styles><office:body>{body}</office:body>"
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest:manifest/>",
            "content.xml": f"<office:document-content>{inner}</office:document-content>",
        }
    )


def ods_text(text, more=""):
    return f'<table:table-cell office:value-type="string" {more}><text:p>{text}</text:p></table:table-cell>'


def workbooks(*rows):
    """As xlsx and as xls. A cell is a value, or a value and its number format."""
    cells = [
        (row, column, *(cell if isinstance(cell, tuple) else (cell, "General")))
        for row, line in enumerate(rows)
        for column, cell in enumerate(line)
    ]

    def fill(workbook, sheet):
        for row, column, value, form in cells:
            sheet.write(row, column, value, workbook.add_format({"num_format": form}))

    def fill_old(sheet):
        for row, column, value, form in cells:
            sheet.write(row, column, value, xlwt.easyxf(num_format_str=form))

    return [xlsx(fill), xls(fill_old)]


def xls(fill):
    workbook, content = xlwt.Workbook(), io.BytesIO()
    fill(workbook.add_sheet("data"))
    workbook.save(content)
    return content.getvalue()


def ods_number(value, shown):
    return ods_text(shown, f'office:value="{value}"').replace("string", "float")


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ((0.1, '"<"0.0'), 0.05),
        ((1.25, r"\<\ 0.000"), 0.625),
        ((1.254, '#,##0.0 "t"'), 1.254),
        ((25400, "0.0,"), 25.4),
        ((0, '0.0;-0.0;"n.d."'), None),
        ((3, '0.0;-0.0;"n.d."'), 3),
        ((0, r'_(* #,##0.00_);_(* \(#,##0.00\);_(* "-"??_);_(@_)'), 0),
        ((0.02, '[<0.05]"<0.05";0.00'), 0.02),
        ((1200, "0.00E+00"), 1200),
    ],
)
def test_a_number_format(read, cell, expected):
    for content in workbooks(["sample", "mass [t]"], ["A", cell], ["B", "7,5"]):
        found = read(content)
        assert (found.values, found.errors) == ({"mass t ar": [expected, 7.5]}, {})


def test_a_unit_and_an_id_in_the_format(read):
    rows = (["sample", "mass", "mass [t dry]"], [(7, '"P-"000'), (2500, '0 "kg"'), (2000, '0 "kg"')])
    texts = "".join(map(ods_text, rows[0]))
    numbers = ods_number(7, "P-007") + ods_number(2500, "2.500 kg") + ods_number(2000, "2.000 kg")
    for content in (*workbooks(*rows), ods(texts, numbers)):
        found = read(content)
        assert (found.ids, found.values["mass kg ar"]) == (["P-007"], [2500])
        assert "'kg' contradicts the header" in found.errors["P-007", "mass"]


def test_times_are_rounded_to_the_second_and_a_day_ends_at_24(read):
    day = (datetime.date(2025, 2, 1), "yyyy-mm-dd")
    for content in workbooks(["date", "time", "mass [t]"], [day, (0.29166666, "hh:mm"), 1], [day, (1, "[h]:mm"), 2]):
        assert read(content).dates == ["2025-02-01T07:00:00", "2025-02-02T00:00:00"]
    for content in workbooks(["date", "mass [t]"], [(45688.99999999, "yyyy-mm-dd hh:mm"), 1]):
        assert read(content).dates == ["2025-02-01T00:00:00"]


def test_a_number_too_large_for_its_date_format_spoils_only_its_cell(read):
    for content in workbooks(["sample", "mass [t]", "order"], ["A", 1, (20250201, "yyyy-mm-dd")]):
        assert read(content).values == {"mass t ar": [1]}


def test_a_raised_footnote_digit_does_not_join_the_number(read):
    def fill(workbook, sheet):
        sheet.write_column("A1", ["mass [t]", "", "551"])
        sheet.write_rich_string("A2", "55", workbook.add_format({"font_script": 1}), "1")

    def fill_old(sheet):
        sheet.write(0, 0, "mass [t]")
        sheet.write_rich_text(1, 0, ["55", ("1", xlwt.easyfont("escapement superscript"))])
        sheet.write(2, 0, "551")

    style = '<style:style style:name="T1"><style:text-properties style:text-position="super 58%"/></style:style>'
    raised = ods_text('55<text:span text:style-name="T1">1</text:span>')
    for content in (xlsx(fill), xls(fill_old), ods(ods_text("mass [t]"), raised, ods_text("551"), styles=style)):
        found = read(content)
        assert (found.values, list(found.errors)) == ({"mass t ar": [None, 551]}, [("row 2", "mass")])


def test_hidden_rows_are_read_with_a_warning(read):
    def fill(_, sheet):
        sheet.write_column("A1", ["mass [t]", 1, 2])
        sheet.set_row(2, options={"hidden": True})

    def fill_old(sheet):
        for row, cell in enumerate(["mass [t]", 1, 2]):
            sheet.write(row, 0, cell)
        sheet.row(2).hidden = True

    for content in (xlsx(fill), xls(fill_old)):
        assert read(content).values == {"mass t ar": [1, 2]}
        assert "hidden rows, from row 3 on" in read(content).messages


def test_a_later_sheet_that_is_too_large_does_not_spoil_the_first(read):
    def fill(workbook, sheet):
        sheet.write_column("A1", ["mass [t]", 1])
        workbook.add_worksheet("scratch").write("XFD1", 1)

    found = read(xlsx(fill))
    assert found.values == {"mass t ar": [1]}
    assert "'scratch' has more than 5,000 columns" in found.messages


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
    workbook, content = xlwt.Workbook(), io.BytesIO()
    sheet = workbook.add_sheet("data")
    cells = {"sample": (7, "General"), "date": (datetime.date(2025, 2, 1), "D-MMM-YY"), "ash [% dry]": (0.125, "0%")}
    for column, (header, (value, form)) in enumerate(cells.items()):
        sheet.write(0, column, header)
        sheet.write(1, column, value, xlwt.easyxf(num_format_str=form))
    workbook.save(content)
    found = read(content.getvalue())
    assert (found.ids, found.dates, found.values) == (["7"], ["2025-02-01T00:00:00"], {"ash % dry": [12.5]})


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


def test_an_archive_that_is_no_workbook(read):
    with pytest.raises(InputError, match=r"lab1\.csv is .* no workbook"):
        read(zipped({"word/document.xml": "<a/>"}))
