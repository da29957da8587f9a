"""A plugin of API 1 keeps a name that fossilshare has taken since."""

import types

import click
import pytest

from fossilshare import (
    Facility,
    Fuel,
    Input,
    Method,
    Output,
    PluginError,
    Registry,
    Sample,
    compare,
    hookimpl,
    read_samples,
)


def method(declared, id="mine"):
    texts = {"title": "t", "citation": "c", "validity": "v"}
    outputs = [Output("own", "1")]
    return Method(id=id, **texts, inputs=[declared], outputs=outputs, compute=lambda x: {"own": x[declared.key] * 1})


def having(api=1, **hooks):
    functions = {f"fossilshare_{name}": hookimpl(lambda items=items: items) for name, items in hooks.items()}
    registry = Registry.installed()
    registry.register(types.SimpleNamespace(FOSSILSHARE_API=api, **functions))
    return registry


def own(folder, registry, header, id="mine"):
    (folder / "a.csv").write_text(f"sample,14C [pMC],{header}\nA,54,0.5\n")
    result = compare("a.csv", registry=registry).result("A", id, "own")
    return result.value, result.uncertainty, result.status


@pytest.mark.parametrize(
    ("name", "unit"),
    [("volume", "mL"), ("TOC", "mg/L"), ("TOC", "%"), ("density", "kg/m3"), ("stock", "t"), ("supplier", "1")],
)
def test_its_input_stays_as_declared(folder, name, unit):
    declared = Input(name, unit, description="d", uncertainty=0.001)
    assert own(folder, having(methods=[method(declared)]), declared.header) == (0.5, pytest.approx(0.001), "ok")


@pytest.mark.parametrize("word", ["TOC", "supplier", "density"])
def test_its_aliases_go_first(folder, word):
    declared = Input("zed", "%", "dry", aliases=[word], uncertainty=0.1)
    registry = having(methods=[method(declared)])
    assert own(folder, registry, f"{word} % dry")[0] == 0.5
    assert compare(Sample("A", {word: "2 % dry"}), registry=registry).result("A", "mine", "own").value == 2
    registry = having(methods=[method(Input("C", "%", "dry"))], aliases={word: "C [% dry]"})
    assert own(folder, registry, f"{word} % dry")[0] == 0.5


def test_its_id_and_preset_go_first(folder):
    registry = having(methods=[method(Input("zed", "1"), "stack")], fuels=[Fuel("diesel", {"zed": "3 1"})])
    assert compare(Sample("A", {}, fuel="diesel"), registry=registry).result("A", "stack", "own").value == 3


def test_a_command_that_is_now_built_in_costs_no_other():
    mine = [click.Command(name) for name in ("plan", "serve", "other")]
    registry = having(commands=mine)
    commands = registry.commands(["plan"])
    assert [commands.get(each.name) for each in mine] == [None, *mine[1:]]
    assert "rename it" in registry.failures[0]


@pytest.mark.parametrize(("api", "word"), [(2, "TOC"), (1, "ash")])
def test_a_word_that_was_taken_in_its_api_is_refused(api, word):
    with pytest.raises(PluginError, match="already stands for"):
        having(api, aliases={word: "C [% dry]"})


@pytest.mark.parametrize("header", ["TOC", "TOC [% dry]"])
def test_the_alias_toc_of_a_plugin_or_a_site_file_means_carbon(folder, header):
    (folder / "a.csv").write_text(f"sample,{header}\nA,50\n")
    aliases = {"TOC": "C [% dry]"}
    for options in ({"registry": having(aliases=aliases)}, {"site": Facility(aliases=aliases)}):
        assert list(read_samples("a.csv", **options)[0].inputs) == ["C"]
