"""A column of `<` beside the numbers, and headers that no relabelling can mend."""

import pytest

from fossilshare import Input, Measurement, compare
from support import run


def sulfur(text, tmp_path):
    (tmp_path / "lab.csv").write_text(text)
    comparison = compare(tmp_path / "lab.csv")
    found = comparison.input_values(Input("S", "%", "dry"))
    return {sample: each.value for sample, each in found.items()}, comparison.messages


@pytest.mark.parametrize(
    "text",
    [
        "sample,C [% dry],<,S [% dry]\na,50,<,0.1\nb,51,,0.3\n",
        "sample,C [% dry],S [% dry],flag\na,50,0.1,<\nb,51,0.3,=\n",
    ],
)
def test_a_limit_does_not_pass_for_a_value(text, tmp_path):
    assert sulfur(text, tmp_path)[0] == pytest.approx({"a": 0.05, "b": 0.3})


def test_a_sign_between_two_inputs_is_not_guessed(tmp_path):
    values, messages = sulfur("sample,C [% dry],flag,S [% dry]\na,50,<,0.1\nb,51,,0.3\n", tmp_path)
    assert values == {}
    assert "before or after" in messages[0]


def test_a_wet_gas_must_be_converted(tmp_path):
    (tmp_path / "plant.csv").write_text("sample,flue gas O2 [% vol wet],14C [pMC]\na,8,50\n")
    assert "convert the values" in run("compare", tmp_path / "plant.csv").stderr


@pytest.mark.parametrize(
    ("text", "unit"), [("59.7 t CO2/TJ", "t/TJ"), ("59.7 kgCO2/GJ", "kg/GJ"), ("16 t C/TJ", "t C/TJ")]
)
def test_co2_in_a_unit(text, unit):
    assert Measurement.parse(text).unit == unit
