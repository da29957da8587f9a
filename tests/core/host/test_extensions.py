"""A laboratory's aliases, readers and commands, sound and faulty."""

import pytest

from plugin_support import SHARE, source
from support import run, tidy

HELLO = """
    @click.command()
    @input_options
    def hello(session):
        "Greet."
        click.echo(f"hello from {session.registry.plugin_of('lab').name}")
"""


def reader(
    accepts="lambda name, content: name.endswith('.ams')", read="lambda _: [['sample', '14C [pMC]'], ['A', 27]]"
):
    return source(readers=f"[Reader(id='ams', accepts={accepts}, read={read})]")


def test_an_alias_brings_its_unit_and_basis(install, folder):
    install("lab", lab=source(methods="[method()]", aliases="{'Wert K7': 'C [g/kg dry]'}"))
    (folder / "own.csv").write_text("sample,Wert K7\nA,450\n")
    assert float(tidy("compare", "own.csv")["A", "lab", SHARE]["value"]) == pytest.approx(45)


def test_two_plugins_may_share_an_alias_but_not_with_two_meanings(install):
    for name, unit in (("a", "%"), ("b", "%"), ("c", "g/kg")):
        install(name, **{name: source(aliases=f"{{'K7': 'C [{unit} dry]'}}")})
    (warning,) = run("methods").stderr.splitlines()
    assert "(acme-c 1.2) failed: the word 'K7' already stands for C [% dry] in plugin a (acme-a 1.2)" in warning


def test_a_reader_takes_its_own_files_only(install, folder):
    install("lab", lab=reader())
    (folder / "run.ams").write_bytes(b"\x00\x01binary")
    rows = tidy("compare", "run.ams", "--set", "14C reference=108 pMC")
    assert float(rows["A", "radiocarbon", SHARE]["value"]) == pytest.approx(75)
    assert float(tidy("compare", "samples.csv")["A", "radiocarbon", SHARE]["value"]) == pytest.approx(50)


def test_a_reader_that_raises_on_a_foreign_file_does_not_keep_it_from_being_read(install):
    install("lab", lab=reader(accepts="lambda name, content: 1 / 0"))
    assert float(tidy("compare", "samples.csv")["A", "radiocarbon", SHARE]["value"]) == pytest.approx(50)
    message = "the reader 'ams' of plugin lab (acme-lab 1.2) failed on samples.csv: ZeroDivisionError"
    assert message in run("compare", "samples.csv").stderr


@pytest.mark.parametrize(
    ("read", "reason"),
    [
        ("lambda _: sys.exit(4)", "it tried to exit (4)"),
        ("lambda _: (1 / row and ['sample', '14C [pMC]'] for row in (1, 0))", "ZeroDivisionError"),
        ("lambda _: ['sample,14C [pMC]', 'A,27']", "a row must be a list of cells, not str"),
        ("lambda _: None", "TypeError"),
    ],
)
def test_a_reader_that_fails_on_its_own_file_is_named(install, folder, read, reason):
    install("lab", lab=reader(read=read))
    (folder / "run.ams").write_text("export")
    outcome = run("compare", "run.ams")
    assert outcome.exit_code == 2
    assert f"plugin lab (acme-lab 1.2) failed on run.ams: {reason}" in outcome.stderr


def test_a_command_is_listed_and_runs(install):
    install("lab", lab=source(HELLO, methods="[method()]", commands="[hello]"))
    assert "hello Greet." in " ".join(run("--help").stdout.split())
    assert run("hello").stdout == "hello from lab\n"
    assert "commands: hello" in run("plugin", "list").stdout


@pytest.mark.parametrize("arguments", ["--plugin tools.py hello", "hello --plugin tools.py"])
def test_the_command_of_a_file_runs_and_the_file_is_executed_once(folder, arguments):
    (folder / "tools.py").write_text(source(f"{HELLO}\n    print('once')", methods="[method()]", commands="[hello]"))
    outcome = run(*arguments.split())
    assert (outcome.stdout, outcome.stderr) == ("hello from tools\n", "once\n")


@pytest.mark.parametrize(
    ("commands", "reason"),
    [
        ("[click.Command('compare')]", "the command 'compare' already belongs to fossilshare"),
        ("[click.Command(None)]", "has no name"),
        ("[print]", "must return Command objects"),
        ("sys.exit()", "it tried to exit"),
    ],
)
def test_faulty_commands_are_named_and_cost_no_method(install, commands, reason):
    install("lab", lab=source(methods="[method()]", commands=commands))
    for command in ("list", "check"):
        shown = " ".join(run("plugin", command, *["lab"] * (command == "check")).stdout.split())
        assert "the commands of plugin lab (acme-lab 1.2) failed" in shown
        assert reason in shown
    assert float(tidy("compare", "samples.csv")["B", "lab", SHARE]["value"]) == pytest.approx(60)


def test_a_command_that_raises_ends_with_a_message(install):
    install("lab", lab=source(commands="[click.Command('hello', callback=lambda: 1 / 0)]"))
    outcome = run("hello")
    assert outcome.exit_code == 2
    assert "ZeroDivisionError" in outcome.stderr
    assert "acme-lab 1.2" in outcome.stderr


@pytest.mark.parametrize("item", ["{'Wert K7': 'C [g/kg dry]'}", "'Wert K7', 'C [g/kg dry]'"])
def test_aliases_may_be_yielded(install, folder, item):
    install("lab", lab=source(f"@hookimpl\ndef fossilshare_aliases(): yield {item}", methods="[method()]"))
    (folder / "own.csv").write_text("sample,Wert K7\nA,450\n")
    assert float(tidy("compare", "own.csv")["A", "lab", SHARE]["value"]) == pytest.approx(45)
