"""What every output format promises, for any document."""

import csv
import hashlib
import io
import json
import re
import zipfile
from html.parser import HTMLParser
from xml.etree import ElementTree

import attrs
import openpyxl
import pytest

import fossilshare
from fossilshare import Document, Figure, Grid, InputRecord, Provenance, Result, Section, SourceFile, Text
from fossilshare.writing import html_file, worksheets
from support import CASES, run

FORMATS = ("txt", "csv", "json", "html", "xlsx")
NAMES = ("=1+1", "<b>", "[red]", "$x$", "$\\frac$", "<r>&</r>", "</svg><script>", "{=A1}", "_x0041_", "試料", "007")
STEERING = "bell\x07\x1b[31m"


def document_of(names):
    def draw(figure):
        left, right = figure.subplots(1, 2)
        left.barh(range(len(names)), range(len(names)), tick_label=names)
        right.semilogy([1, 1000])

    rows = [[name, Text("12 345.7 ± 2.4", number=12345.678)] for name in names]
    return Document(
        names[0],
        [Result(name, "m", "fossil_co2", 1234.5678, 0.25, "t", notes=[name]) for name in names],
        Provenance("test", [SourceFile("lab.csv", "ab" * 32)], {"gwp": "AR5"}, {"m": "plugin-x 2.0"}),
        summary=lambda: [Section(names[0], [Grid(("name", "t"), rows, "lr"), Figure("a", draw), Figure("b", draw)])],
        inputs=lambda: [
            InputRecord("", "oxidation factor", 1.0, 0.0, "1", "", "default", "IPCC 2006"),
            *(InputRecord(name, "C", 52.1, 0.6, "%", "dry", "row", "lab.csv, row 2", True) for name in names),
        ],
        warnings=["mind the gap"],
    )


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts, self.ids, self.links = [], {}, [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.ids += [value for name, value in attributes if name == "id"]
        self.links += [value for name, value in attributes if name.endswith(("src", "href"))]

    def handle_data(self, data):
        self.texts.setdefault(self.tags[-1] if self.tags else "", []).append(data)


@pytest.fixture
def written(tmp_path):
    def write(extension, document=None):
        path = tmp_path / f"out.{extension}"
        fossilshare.write(document or document_of(NAMES), path)
        return path

    return write


def test_names_stay_text_in_a_page_and_its_plots(written):
    page = Page(written("html"))
    assert set(NAMES) <= set(page.texts["td"])
    assert set(NAMES) <= set(page.texts["text"])
    assert not {"b", "script", "r"} & set(page.tags)


def test_a_page_is_self_contained_and_has_the_audit_trail(written):
    page = Page(written("html"))
    assert all(link.startswith("#") for link in page.links)
    assert len(page.ids) == len(set(page.ids))
    assert {"ab" * 32, "AR5", "plugin-x 2.0", "IPCC 2006", "lab.csv, row 2", "assumed"} <= set(page.texts["td"])
    assert "mind the gap" in page.texts["p"]
    assert "1000" in page.texts["text"]


def test_a_page_says_what_it_leaves_off(written, monkeypatch):
    monkeypatch.setattr(html_file, "MOST_ROWS", 4)
    text = written("html").read_text(encoding="utf-8")
    assert "Only the first 4 rows are shown" in text
    assert f"{len(NAMES) - 4} more are in the workbook" in text


def test_a_page_shows_the_results_of_a_document_without_sections(written):
    document = Document("bare", [Result("A", "m", "fossil_co2", 12.5, 0.25, "t")], Provenance("test"))
    assert {"A", "12.5", "0.25", "t"} <= set(Page(written("html", document)).texts["td"])


def test_a_workbook_has_text_as_text_and_numbers_as_numbers(written):
    from python_calamine import CalamineWorkbook

    path = written("xlsx")
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == ["Summary", "Results", "Inputs", "Run"]
    assert {cell.data_type for sheet in book for row in sheet.rows for cell in row} == {"s", "n"}
    sheets = {name: CalamineWorkbook.from_path(path).get_sheet_by_name(name).to_python() for name in book.sheetnames}
    assert [row[:6] for row in sheets["Results"][1:]] == [
        [name, "m", "fossil_co2", 1234.5678, 0.25, "t"] for name in NAMES
    ]
    assert ["=1+1", 12345.678, 2.4] in sheets["Summary"]
    assert ["<b>", "C", 52.1, 0.6, "%", "dry", "assumed", "row", "lab.csv, row 2"] in sheets["Inputs"]
    assert ["lab.csv", "ab" * 32] in sheets["Run"]


def test_a_full_sheet_goes_on_in_another(written, monkeypatch):
    monkeypatch.setattr(worksheets, "SHEET_ROWS", 50)
    names = [f"s{number}" for number in range(120)]
    book = openpyxl.load_workbook(written("xlsx", document_of(names)))
    assert max(sheet.max_row for sheet in book) == 50
    parts = [list(book[name].values) for name in ("Results", "Results 2", "Results 3")]
    assert [part[0][0] for part in parts] == ["sample"] * 3
    assert [row[0] for part in parts for row in part[1:]] == names


@pytest.mark.parametrize("title", ["a/b: [c]*?", "'quoted'", "History", "results", "x" * 80, ""])
def test_any_title_gives_a_valid_sheet_name(written, title):
    section = Section(title, [Grid(("n",), [["x"]] * 100)] * 2)
    book = openpyxl.load_workbook(written("xlsx", attrs.evolve(document_of(["A"]), details=lambda: [section])))
    assert len({name.casefold() for name in book.sheetnames}) == 6
    assert all(len(name) <= 31 for name in book.sheetnames)
    assert book["Results"]["A2"].value == "A"


def test_names_stay_text_in_csv_json_and_the_terminal(written):
    rows = list(csv.DictReader(io.StringIO(written("csv").read_text(encoding="utf-8"))))
    assert [row["sample"] for row in rows] == ["'=1+1", *NAMES[1:]]
    assert [each["sample"] for each in json.loads(written("json").read_bytes())["results"]] == list(NAMES)
    assert all(name in written("txt").read_text(encoding="utf-8") for name in NAMES)


@pytest.mark.parametrize("extension", FORMATS)
def test_control_characters_reach_no_file(written, extension):
    path = written(extension, document_of([STEERING]))
    content = path.read_bytes()
    if extension == "xlsx":
        with zipfile.ZipFile(path) as archive:
            parts = [archive.read(name) for name in archive.namelist()]
        assert all(ElementTree.fromstring(part) is not None for part in parts)
        content = b"".join(parts)
    assert b"bell" in content
    assert not re.search(b"[\x07\x1b]", content)


@pytest.mark.parametrize("extension", FORMATS)
def test_the_same_inputs_give_the_same_bytes(written, extension):
    assert written(extension).read_bytes() == written(extension).read_bytes()


@pytest.mark.parametrize("extension", FORMATS)
def test_a_failure_halfway_leaves_the_old_file_and_no_other(tmp_path, extension):
    def interrupted():
        yield from document_of(NAMES).results
        raise KeyboardInterrupt

    path = tmp_path / f"out.{extension}"
    path.write_text("earlier")
    broken = Document("broken", interrupted(), Provenance("test"), summary=lambda: list(interrupted()))
    with pytest.raises(KeyboardInterrupt):
        fossilshare.write(broken, path)
    assert path.read_text() == "earlier"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("command", ["compare", "report"])
@pytest.mark.parametrize("output", ["lab.csv", "link.csv", "site.toml"])
def test_an_output_never_replaces_an_input(tmp_path, command, output):
    contents = {tmp_path / "lab.csv": (CASES / "year.csv").read_text(), tmp_path / "site.toml": "format = 1\n"}
    for path, text in contents.items():
        path.write_text(text)
    (tmp_path / "link.csv").symlink_to(tmp_path / "lab.csv")
    lab, site = contents
    done = run(command, lab, "--site", site, "--format", "csv", "-o", tmp_path / output)
    assert done.exit_code == 2
    assert "is the input" in done.stderr
    assert {path: path.read_text() for path in contents} == contents


@pytest.mark.parametrize("job", ["compare", "report"])
def test_json_records_the_run_and_reads_back(tmp_path, job):
    outcome = getattr(fossilshare, job)(CASES / "year.csv", gwp="AR4")
    fossilshare.write(outcome, tmp_path / "out.json")
    stored = fossilshare.read_results(tmp_path / "out.json")
    assert stored.provenance.files[0].sha256 == hashlib.sha256((CASES / "year.csv").read_bytes()).hexdigest()
    assert stored.provenance.options["gwp"] == "AR4"
    assert stored.provenance.version == fossilshare.__version__
    defaults = {each.name: each.value for each in stored.inputs if each.tier == "default"}
    assert {"14C reference": 108, "CO2 per carbon": 3.664, "oxidation factor": 1}.items() <= defaults.items()
    assert [each.notes for each in stored.results] == [each.notes for each in outcome]
    read, computed = ([each.value for each in results if each.value] for results in (stored.results, outcome))
    assert read == pytest.approx(computed, rel=1e-11)
