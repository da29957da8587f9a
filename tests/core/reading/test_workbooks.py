"""Workbooks, whose cells count as what they show."""

import datetime
import io
import struct
import zipfile

import openpyxl
import pytest
import python_calamine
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
    """As xlsx, xls and xlsb. A cell is a value, or a value and its number format."""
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

    return [xlsx(fill), xls(fill_old), xlsb(cells)]


def xls(fill):
    workbook, content = xlwt.Workbook(), io.BytesIO()
    fill(workbook.add_sheet("data"))
    workbook.save(content)
    return content.getvalue()


def record(kind, *fields):
    """Of an xlsb file. A field is bytes, a text or an integer of four bytes."""
    data = b""
    for field in fields:
        if isinstance(field, str):
            field = struct.pack("<I", len(field)) + field.encode("utf-16-le")
        data += struct.pack("<i", field) if isinstance(field, int) else field
    return b"".join(bytes([n] if n < 128 else [n & 127 | 128, n >> 7]) for n in (kind, len(data))) + data


def xlsb(cells, texts=()):
    """A cell is its row, column, value and format. A value may also be a record's type and bytes."""
    forms = list(dict.fromkeys(["General", *(form for *_, form in cells)]))
    styles = [record(615, len(forms)), *(record(44, struct.pack("<H", 164 + n), form) for n, form in enumerate(forms))]
    styles += [record(616), *(record(43, struct.pack("<4H", 220, 0, 400, raised)) for raised in (0, 1))]
    styles += [record(617, len(forms)), *(record(47, struct.pack("<HH12x", 0, 164 + n)) for n in range(len(forms)))]
    sheet = [record(129), record(148, 0, 9, 0, 9), record(145)]
    for row, column, value, form in cells:
        if isinstance(value, datetime.date):
            value = (value - datetime.date(1899, 12, 30)).days
        if isinstance(value, int | float):
            value = [5, struct.pack("<d", value)]
        kind, data = [6, value] if isinstance(value, str) else value
        sheet += [] if column else [record(0, row, bytes(13))]
        sheet.append(record(kind, column, forms.index(form), data))
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = '<Relationships><Relationship Id="r1" Type="{}" Target="{}"/></Relationships>'
    return zipped(
        {
            "_rels/.rels": link.format(f"{kind}/officeDocument", "xl/workbook.bin"),
            "xl/_rels/workbook.bin.rels": link.format(f"{kind}/worksheet", "worksheets/sheet1.bin"),
            "xl/workbook.bin": record(131) + record(156, 0, 1, "r1", "data") + record(144) + record(132),
            "xl/styles.bin": b"".join([*styles, record(618)]),
            "xl/sharedStrings.bin": b"".join([record(159, len(texts), len(texts)), *texts, record(160)]),
            "xl/worksheets/sheet1.bin": b"".join([*sheet, record(146), record(130)]),
        }
    )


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
        ((0.02, '[<0.05]"<0.05";0.00'), 0.025),
        ((1200, "0.00E+00"), 1200),
        ((0, '[=0]"n.d.";0.0'), None),
        ((2, '[=0]"n.d.";0.0'), 2),
        ((0, '0.0%;-0.0%;"n.d."'), None),
        ((25400, '[>=1000]0.0,;[Red][<1]"n.d.";0'), 25.4),
        ((254, '[>=1000]0.0,;[Red][<1]"n.d.";0'), 254),
        ((-0.2, '0.0;"<"0.0'), 0.1),
        ((9800, "# ##0"), 9800),
        ((9800, r"#\ ###\ ##0.0\ [$€-407]"), 9800),
        ((1.5, "# ?/?"), 1.5),
    ],
)
def test_a_number_format(read, cell, expected):
    for content in workbooks(["sample", "mass [t]"], ["A", cell], ["B", "7,5"]):
        found = read(content)
        assert (found.values, found.errors) == ({"mass t ar": [expected, 7.5]}, {})


@pytest.mark.parametrize(
    "form",
    [
        '# ##0" kg"',
        r"#\ ##0\ \k\g",
        '0" Säcke"',
        '[>99]0" kg";0',
        "0 [$kg-407]",
        '0.0,"k"',
        '0"."000',
        '0"t"000',
        '"ca. "0',
    ],
)
def test_a_format_with_words_that_do_not_fit_fails_its_cell(read, form):
    for content in workbooks(["sample", "mass [t]"], ["A", (9800, form)], ["B", 7]):
        found = read(content)
        assert (found.values, list(found.errors)) == ({"mass t ar": [None, 7]}, [("A", "mass")])


def test_a_limit_and_a_basis_beside_a_percentage(read):
    for content in workbooks(["sample", "ash"], ["A", (0.07, '0.0%" dry"')], ["B", (0.01, '"<"0%" dry"')]):
        assert read(content).values == {"ash % dry": [7, 0.5]}


def test_an_ods_format_that_shows_thousands(read):
    styles = (
        '<number:number-style style:name="N1"><number:number number:display-factor="1000"/></number:number-style>'
        '<style:style style:name="ce1" style:data-style-name="N1"/>'
    )
    scaled = ods_number(12400, "12.400").replace("office:value=", 'table:style-name="ce1" office:value=')
    content = ods(ods_text("mass [t]"), scaled, ods_number(12400, "12.400"), styles=styles)
    assert read(content).values == {"mass t ar": [12.4, 12400]}


def test_an_ods_cell_whose_text_is_not_its_value(read):
    cells = ods_number(0.1254, "12,5%"), ods_number(6.04, "6.0%"), ods_number(0.02, "&lt;0.05")
    assert read(ods(ods_text("ash [% dry]"), *cells)).values == {"ash % dry": [12.54, 6.04, 0.025]}


def test_the_kinds_of_cell_in_an_xlsb(read):
    raised = record(19, b"\1", "551", 1, struct.pack("<HH", 2, 1))
    kinds = [[7, 0], [2, 1234 << 2 | 3], [2, 0x40040000], [9, struct.pack("<d", 7.5)], [3, b"\7"], [7, 1]]
    content = xlsb(
        [(row, 0, each, "General") for row, each in enumerate(kinds)], [record(19, b"\0", "mass [t]"), raised]
    )
    other_reader = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0)
    assert [row[0] for row in other_reader.to_python()[1:4]] == [12.34, 2.5, 7.5]
    found = read(content)
    assert (found.values, len(found.errors)) == ({"mass t ar": [12.34, 2.5, 7.5, None, None]}, 2)


def test_an_xls_whose_formulas_were_never_calculated(read):
    def fill(sheet):
        for row, cell in enumerate(["mass [t]", xlwt.Formula("2*3")]):
            sheet.write(row, 0, cell)

    assert "never calculated" in read(xls(fill)).errors["row 2", "mass"]


def test_an_xls_in_which_two_parts_claim_one_sector(read):
    content = bytearray(workbooks(["mass [t]"], [7])[1])
    # The root entry, first in the directory, is given the workbook's first sector.
    root = 512 * (1 + struct.unpack_from("<i", content, 48)[0])
    struct.pack_into("<ii", content, root + 116, 0, 4096)
    found = read(bytes(content))
    assert found.values == {"mass t ar": [7]}
    assert "structure is faulty" in found.messages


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
    for form in ("[h]:mm", "hh:mm"):
        for content in workbooks(["date", "time", "mass [t]"], [day, (0.29166666, form), 1], [day, (1, form), 2]):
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
    inline = io.BytesIO()
    with xlsxwriter.Workbook(inline, {"constant_memory": True}) as workbook:
        sheet = workbook.add_worksheet()
        sheet.write("A1", "mass [t]")
        sheet.write_rich_string("A2", "55", workbook.add_format({"font_script": 1}), "1")
        sheet.write("A3", "551")
    for content in (
        xlsx(fill),
        inline.getvalue(),
        xls(fill_old),
        ods(ods_text("mass [t]"), raised, ods_text("551"), styles=style),
    ):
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
