"""Every installed method conforms, and for each rule a deliberately faulty one does not."""

import itertools

import attrs
import numpy as np
import pytest

from fossilshare import Case, Flag, Input, Output, Registry
from fossilshare.host.discovery import installed_plugins
from fossilshare.testing import RULES, assert_conforms, check_method
from plugin_support import SHARE, method, python, source
from support import run

INSTALLED = Registry.installed()
CARBON = Input("C", "1", "dry")
OPTIONAL_ASH = {
    "inputs": [CARBON, Input("ash", "1", "dry", optional=True)],
    "cases": [Case({"C": "50 % dry", "ash": "10 % dry"}, {SHARE: "60 ± 0.001 %"}, "by hand")],
}


@pytest.mark.parametrize("name", INSTALLED.methods)
def test_every_installed_method_conforms(name):
    assert check_method(name, INSTALLED) == []


def test_the_built_in_plugins_pass_the_checks_that_start_up_spares_them():
    unprivileged = [attrs.evolve(each, distribution="copy") for each in installed_plugins()]
    registry = Registry()
    registry.load(unprivileged)
    registry.commands()
    assert registry.failures == []
    assert registry.methods.keys() == INSTALLED.methods.keys()


def expecting(expected, inputs=None):
    return {"cases": [Case(inputs or {"C": "50 % dry"}, expected, "by hand")]}


def with_own_input(**fields):
    complete = {"description": "synthetic", "valid": (0, 9), "uncertainty": 0, "optional": True}
    return {"inputs": [CARBON, Input("gloss", "1", **complete | fields)]}


def computing(function):
    return {"compute": lambda x: {SHARE: function(x)}}


def drifting():
    calls = itertools.count()
    return computing(lambda x: x["C"] + 1e-6 * (next(calls) % 2))


FAULTY = [
    ("declaration", "cannot be a method's id", {"id": "My Lab"}),
    ("declaration", "already belongs to plugin abm", {"id": "abm"}),
    ("declaration", "no citation", {"citation": " "}),
    ("declaration", "no reference case", {"cases": []}),
    ("declaration", "case 1 has no source", {"cases": [Case({"C": "50 % dry"}, {SHARE: "50 ± 1 %"}, "")]}),
    ("declaration", "no description", with_own_input(description="")),
    ("declaration", "no valid range", with_own_input(valid=None)),
    ("declaration", "no typical uncertainty", with_own_input(uncertainty=None)),
    ("declaration", "a default without a source", with_own_input(default=1)),
    ("declaration", "refers to {carbon}", {"outputs": [Output(SHARE, "1", equation="{carbon}")]}),
    ("units", "0.01 times as much", {"outputs": [Output(SHARE, "%")]}),
    ("units", "100 times as much", computing(lambda x: 100 * x["C"])),
    ("units", "100 times", computing(lambda x: 200 * x["C"]) | expecting({SHARE: "100 ± 0.001 %"})),
    ("units", "expected in 'kg'", expecting({SHARE: "50 ± 1 kg"})),
    ("units", "the shape ()", computing(lambda x: 0.5)),
    ("units", "its unit is unchecked", expecting({"co2_per_mass": "1 ± 1 t/t"})),
    ("cases", "is 51 %, not 50 ± 0.001 %", computing(lambda x: x["C"] + 0.01)),
    ("cases", "no tolerance", expecting({SHARE: "50 %"})),
    ("cases", "cannot read 'half'", expecting({SHARE: "half"})),
    ("cases", "there is no gloss", expecting({SHARE: "50 ± 1 %", "gloss": "1 ± 1 %"})),
    ("cases", "it is skipped: needs C", expecting({SHARE: "50 ± 1 %"}, {"H": "5 % dry"})),
    ("cases", "C has no basis", expecting({SHARE: "50 ± 1 %"}, {"C": "50 %"})),
    ("cases", "ZeroDivisionError", computing(lambda x: 1 / 0)),
    ("inputs", "changes 'C' in place", computing(lambda x: np.add(carbon := x["C"], 1, out=carbon) - 1)),
    ("inputs", f"changes '{SHARE}' in place", {"review": lambda x, y: y[SHARE].fill(0) or []}),
    ("repeatable", "a second call gives another", drifting()),
    ("rows", "depends on the other rows", computing(lambda x: np.full(len(x), x["C"].mean()))),
    ("rows", "depends on the other rows", computing(lambda x: np.sort(x["C"]))),
    ("rows", "depends on the other rows", computing(lambda x: x["C"] * (1 if x["C"][0] < 0.7 else 2))),
    ("rows", "not on several", computing(lambda x: x["C"] if x["C"] > 0 else -x["C"])),
    ("rows", "the review says", {"review": lambda x, y: [Flag((x["C"] > 0.7).any(), "warning", "high")]}),
    ("missing", "without 'ash'", OPTIONAL_ASH | computing(lambda x: x["C"] + x["ash"])),
    ("missing", "counts as zero", OPTIONAL_ASH | computing(lambda x: x["C"] + np.nan_to_num(x["ash"]))),
    ("uncertainty", "is something rounded", computing(lambda x: x["C"].round(3))),
]
SOUND = [
    {},
    with_own_input(default=1, source="synthetic"),
    OPTIONAL_ASH | computing(lambda x: x["C"] + x["ash"] if x.has("ash") else 1.2 * x["C"]),
    OPTIONAL_ASH
    | computing(lambda x: x["C"] + np.nan_to_num(x["ash"]))
    | {"review": lambda x, y: [Flag(not x.has("ash"), "warning", "the ash is taken as none")]},
    computing(lambda x: np.where(x.central["C"] <= 0.5, x["C"], 2 * x["C"])),
]


@pytest.mark.parametrize(("rule", "reason", "changes"), FAULTY, ids=[f"{rule}: {why}" for rule, why, _ in FAULTY])
def test_a_faulty_method_breaks_its_rule(rule, reason, changes):
    violations = check_method(method(**changes), INSTALLED)
    assert [each for each in violations if each.rule == rule and reason in each.message], violations


def test_every_rule_has_a_faulty_method():
    assert {rule for rule, *_ in FAULTY} == set(RULES)


@pytest.mark.parametrize("changes", SOUND)
def test_a_sound_method_breaks_none_and_is_not_left_in_the_registry(changes):
    assert check_method(method(**changes), INSTALLED) == []
    assert "lab" not in INSTALLED.methods


def test_a_working_copy_is_checked_in_the_place_of_its_installed_release(install):
    install("lab", lab=source(methods="[method()]"))
    with pytest.raises(AssertionError, match="lab breaks the rule 'declaration': it has no title"):
        assert_conforms(method(title=""))


def test_the_kit_needs_no_pytest(folder):
    code = "import sys, fossilshare.testing as kit; kit.assert_conforms('abm'); print('pytest' in sys.modules)"
    assert python("-c", code, cwd=folder).stdout == "False\n"


@pytest.mark.parametrize(
    ("names", "code", "shown"),
    [
        (["good"], 0, "lab acme-lab 1.2 conforms"),
        (["lab"], 0, "lab acme-lab 1.2 conforms"),
        (["sloppy.py"], 1, "declaration it has no title"),
        (["sloppy.py", "--plugin", "sloppy.py"], 1, "1 violation"),
        (["acme-lab"], 1, "plugin broken (acme-lab 1.2) failed: ZeroDivisionError"),
        (["--disable", "fossilshare"], 1, "ZeroDivisionError"),
        (["absent"], 2, "no method or plugin 'absent'"),
        (["."], 2, "a .py file in it"),
    ],
)
def test_the_command_checks_what_is_named(install, folder, names, code, shown):
    install("lab", good=source(methods="[method()]"), broken="1 / 0")
    (folder / "sloppy.py").write_text(source(methods="[method(id='other', title='')]"))
    outcome = run("plugin", "check", *names)
    assert outcome.exit_code == code
    assert shown in " ".join(outcome.output.split())
