"""What differs on Windows, on macOS and in a notebook, simulated here."""

import codecs
import csv
import io
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import rich.console

import fossilshare
from fossilshare import Document, Grid, Section, Text
from fossilshare.cli import main
from fossilshare.jobs.examples import SHOWCASE, example_path
from fossilshare.model import shell
from fossilshare.model.errors import OutputError
from fossilshare.writing import excel_csv, files, terminal
from fossilshare.writing.printable import encodable
from support import run


class Windows:
    """Stands in for `sys` in one module."""

    platform = "win32"

    def __getattr__(self, name):
        return getattr(sys, name)


def in_a_process(*words, **environment):
    command = [sys.executable, "-m", "fossilshare", *map(str, words)]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, check=False)


@pytest.mark.parametrize(
    ("text", "variable", "quoted"),
    [
        (r"C:\lab\site.toml", "", r"C:\lab\site.toml"),
        ("Kohlenstoff=C [% dry]", "", '"Kohlenstoff=C [% dry]"'),
        ("Kohlenstoff=C [% dry]", "PROMPT", '"Kohlenstoff=C [% dry]"'),
        ("Kohlenstoff=C [% dry]", "MSYSTEM", "'Kohlenstoff=C [% dry]'"),
        ("a,b", "", '"a,b"'),
        ("", "", '""'),
        ("my lab\\", "", '"my lab\\\\"'),
        ("Bob's $(price)", "", "'Bob''s $(price)'"),
        ('2" & $5', "PROMPT", '"2"" & $5"'),
    ],
)
def test_words_are_quoted_for_the_shells_of_windows(monkeypatch, text, variable, quoted):
    monkeypatch.setattr(shell, "sys", Windows())
    monkeypatch.setattr(os, "environ", {variable: "set"})
    assert shell.shell_word(text) == quoted


@pytest.mark.skipif(sys.platform == "win32", reason="needs a POSIX shell")
def test_a_quoted_word_comes_back_whole_elsewhere():
    assert shlex.split(shell.shell_word("Bob's C=C [% dry] $HOME")) == ["Bob's C=C [% dry] $HOME"]


@pytest.mark.parametrize(
    ("word", "meant"),
    [
        ("lab[1].csv", ["lab[1].csv"]),
        ("lab[1].*", ["lab[1].csv"]),
        ("*.csv", ["lab1.csv", "lab[1].csv"]),
        ("C=C [%PATH%]", ["C=C [%PATH%]"]),
        ("none*.csv", ["none*.csv"]),
    ],
)
def test_windows_expands_stars_but_not_brackets(tmp_path, monkeypatch, word, meant):
    monkeypatch.chdir(tmp_path)
    for name in ("lab1.csv", "lab[1].csv"):
        Path(name).touch()
    given = []
    monkeypatch.setattr(main, "sys", Windows())
    monkeypatch.setattr(main, "cli", lambda words, **_: given.extend(words))
    for module, name in ((main.signal, "signal"), (main.gc, "freeze"), (main.gc, "set_threshold")):
        monkeypatch.setattr(module, name, lambda *_: None)
    monkeypatch.setattr(sys, "argv", ["fossilshare", "compare", word])
    main.main()
    assert given == ["compare", *meant]


def test_a_classic_console_gets_its_colours_through_rich(monkeypatch):
    """rich turns what is printed into system calls there, but not what is written past it."""
    printed = []

    class Classic(io.StringIO):
        def isatty(self):
            return True

    def system_calls(console):
        if not console._buffer_index:
            printed.extend(console._buffer)
            console._buffer.clear()

    monkeypatch.delenv("NO_COLOR", raising=False)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(rich.console, "detect_legacy_windows", lambda: True)
    monkeypatch.setattr(rich.console.Console, "_check_buffer", system_calls)
    screen = Classic()
    terminal.print_sections([Section("Title", [Text("wrong", "bad")])], screen)
    assert screen.getvalue() == ""
    assert "".join(each.text for each in printed) == "Title\nwrong\n"
    assert [each.style.color.number for each in printed if each.text == "wrong"] == [1]


def test_a_text_file_has_no_colour_even_if_colour_is_forced(tmp_path, monkeypatch):
    run("compare", "--example", "-o", tmp_path / "plain.txt")
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("COLUMNS", "200")
    run("compare", "--example", "-o", tmp_path / "forced.txt")
    assert (tmp_path / "forced.txt").read_bytes() == (tmp_path / "plain.txt").read_bytes()


def test_what_a_code_page_lacks_is_spelled_out():
    assert encodable("χ² ≥ 3, Δ14C ± 2 ‰, CO₂, Łódź", "cp1252") == "chi² >= 3, Delta14C ± 2 ‰, CO2, \\u0141ódz"
    assert encodable("χ² ± 2", "ascii") == "chi2 +/- 2"
    assert encodable("χ²", "utf-8") == "χ²"


def test_redirected_tables_stay_in_line():
    redirected = io.TextIOWrapper(io.BytesIO(), "cp1252", newline="", write_through=True)
    terminal.print_sections([Section("", [Grid(("", ""), [["χ²", "1"], ["ab", "2"]])])], redirected)
    assert redirected.buffer.getvalue().decode("cp1252") == "chi²  1\nab    2\n"


def test_a_page_is_written_under_the_backend_that_jupyter_names(tmp_path):
    done = in_a_process("compare", "--example", "-o", tmp_path / "page.html", MPLBACKEND="not_installed_inline")
    assert done.returncode == 0, done.stderr
    assert "<svg" in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_a_file_that_windows_has_locked_is_refused_plainly(tmp_path, monkeypatch):
    def locked(*_):
        raise PermissionError(13, "Permission denied")

    (tmp_path / "out.xlsx").write_bytes(b"old")
    monkeypatch.setattr(Path, "open", locked)
    with pytest.raises(OutputError, match="is open in Excel or another program: close it"):
        files.refuse_unwritable(tmp_path / "out.xlsx")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows locks the file itself")
@pytest.mark.parametrize("mark", ["~$out.xlsx", ".~lock.out.xlsx#"])
def test_an_open_output_is_noticed_before_the_work(tmp_path, mark):
    (tmp_path / "out.xlsx").write_bytes(b"old")
    (tmp_path / mark).touch()
    done = run("compare", tmp_path / "never read.csv", "-o", tmp_path / "out.xlsx")
    assert done.exit_code == 2
    assert "is open in Excel" in done.stderr
    assert (tmp_path / "out.xlsx").read_bytes() == b"old"


IDS = ("007", "1-2", "MAR1", "=1+1", '1"&2', "Müll; März")


def for_excel(write):
    provenance = fossilshare.compare(example_path(SHOWCASE), methods=["abm"]).provenance
    results = [fossilshare.Result(name, "abm", "share", 58.5, 1.25, "%", notes="χ² ± 1") for name in IDS]
    stream = io.BytesIO()
    write(Document("", results, provenance), stream)
    return stream.getvalue()


def test_the_csv_for_a_german_excel():
    content = for_excel(excel_csv.write_excel_csv_semicolon)
    assert content.startswith(codecs.BOM_UTF8 + b"sample;method;")
    rows = list(csv.reader(io.StringIO(content.decode("utf-8-sig")), delimiter=";"))[1:]
    assert [row[0] for row in rows] == ['="007"', '="1-2"', '="MAR1"', "'=1+1", '1"&2', "Müll; März"]
    assert rows[0][3:5] == ["58,5", "1,25"]


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_a_german_spreadsheet_program_reads_ids_as_text_and_figures_as_numbers(tmp_path):
    import openpyxl

    (tmp_path / "out.csv").write_bytes(for_excel(excel_csv.write_excel_csv_semicolon))
    german = "--infilter=CSV:59,34,76,1,,1031,false,true"
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    words = ["soffice", profile, "--headless", german, "--convert-to", "xlsx", "out.csv"]
    subprocess.run(words, cwd=tmp_path, capture_output=True, check=True)
    rows = list(openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True).active.values)[1:]
    assert [row[0].lstrip("'") for row in rows] == list(IDS)
    assert {(row[3], row[4], row[8]) for row in rows} == {(58.5, 1.25, "χ² ± 1")}
