"""Formats, encodings and limits."""

import io
import sys

import pytest

from fossilshare.model import limits
from fossilshare.model.errors import InputError
from fossilshare.model.reader import Reader
from fossilshare.reading.options import ReadOptions
from fossilshare.reading.tables import read_table

PLAIN = "sample,C [% dry]\nA,50\n"


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Müll", "cp1252"), ("Образец топлива номер один", "cp1251"), ("廃棄物固形燃料のサンプル", "cp932")],
)
def test_a_legacy_code_page_is_read_with_a_message(read, name, encoding):
    content = f"sample;C [% dry]\n{name};50,5\n".encode(encoding)
    assert (read(content).ids, read(content).values) == ([name], {"C % dry": [50.5]})
    assert "--encoding" in read(content).messages
    assert read(content, encoding=encoding).messages == ""


@pytest.mark.parametrize("encoding", ["cp1252", "cp850", "mac_roman", "cp1250"])
def test_the_code_page_is_the_one_under_which_most_headers_are_known(read, encoding):
    content = "Probe;Trockenrückstand [%];Bemerkung\nA;80;äöü\n".encode(encoding)
    assert read(content).values == {"dry matter % ar": [80]}


def test_dashes_do_not_make_a_file_foreign(read):
    assert read("sample;C [% dry];note\nMüll;55,1±0,4;———\n".encode("cp1252")).ids == ["Müll"]


def test_excels_own_marks(read):
    assert read('sep=;\r\nsample;C, % dry\r\n="0042";50,5\r\n').ids == ["0042"]


def test_a_plugins_reader(read):
    rows = [["sample", "C [% dry]", "H [% dry]"], ["A", 50, None]]
    reader = Reader(id="mine", accepts=lambda _, content: content.startswith(b"MINE"), read=lambda _: rows)
    assert read("MINE", readers=(reader,)).values == read(PLAIN, readers=(reader,)).values == {"C % dry": [50]}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "is empty"),
        (b"%PDF-1.7", "a PDF document"),
        (b"<html><table>", "a web page"),
        (bytes(range(256)) * 9, "binary"),
        (b"PK\x03\x04 cut off", "damaged"),
        (b"\xd0\xcf\x11\xe0 cut off", "damaged"),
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


def test_a_huge_line_is_refused_before_it_is_split(read, monkeypatch):
    monkeypatch.setattr("fossilshare.reading.formats.delimited.rectangle", None)
    for line, words in (("12," * 50_000, "5,000 columns"), ("5" * 200_000, "32,767 characters")):
        with pytest.raises(InputError, match=words):
            read(PLAIN + line)


def test_a_header_that_lacks_its_first_cell(read):
    found = read("C [% dry]\tH [% dry]\n1\t55\t7\n2\t54\t\n")
    assert found.values["C % dry"] == [None, None]
    assert "complete the header" in found.errors["row 3", "C"]
