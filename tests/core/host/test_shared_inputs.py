"""One name is one input, and a method can use another's output. Expected values are worked out by hand."""

import attrs
import numpy as np
import pytest

from fossilshare import Flag, Input, Method, Output, PluginError, Registry, Sample, compare

SHARE = "fossil_carbon_share"
REFERENCE = "14C reference"


def method(name, inputs, compute, output=SHARE, unit="1", **more):
    return Method(
        id=name, title=name, citation="ours", validity="any", inputs=inputs,
        outputs=[Output(output, unit)], compute=lambda x: {output: compute(x)}, **more,
    )  # fmt: skip


def registry_with(*plugins):
    registry = Registry.installed()
    for plugin in plugins:
        registry.register(plugin)
    return registry


def second_counter(reference):
    per_pmc = 0.01 if reference.unit == "F14C" else 1
    inputs = [Input("counted 14C", "pMC", uncertainty=0.5), reference]
    return method("counter", inputs, lambda x: 1 - x["counted 14C"] * per_pmc / x[REFERENCE])


BOTH = Sample("A", {"14C": "54 pMC", "counted 14C": "54 pMC"})
# 100 × 54 / 108² × 5 pMC, and 100 / 108 × 0.5 pMC.
FROM_REFERENCE, FROM_COUNTING = 2.31481, 0.46296


@pytest.mark.parametrize(
    "reference",
    [
        Input(REFERENCE, "pMC"),
        Input(REFERENCE, "F14C"),
        Input(REFERENCE, "pMC", description="mine", default=108, default_uncertainty=5, source="in my own words"),
    ],
)
def test_two_methods_share_the_default_and_its_error(reference):
    comparison = compare(BOTH, registry=registry_with(second_counter(reference)))
    assert comparison.result("A", "counter").value == pytest.approx(50)
    expected = np.hypot(FROM_REFERENCE, FROM_COUNTING / np.sqrt(2))
    assert comparison.result("A").uncertainty == pytest.approx(expected, rel=1e-3)
    assert not comparison.messages


HALVED = method("halved", [Input("twice", "%", uncertainty=2)], lambda x: x["twice"] / 2, "half", "%")


def user_of(source, **more):
    borrowed = Input("borrowed", "1", description="a share", from_output=(source, "half"), uncertainty=0.03, **more)
    return method("user", [borrowed], lambda x: x["borrowed"])


@pytest.mark.parametrize("plugins", [(HALVED, user_of("halved")), (user_of("halved"), HALVED), (user_of(HALVED),)])
@pytest.mark.parametrize("draws", [None, 4000])
def test_a_given_value_goes_before_the_output_of_another_method(plugins, draws):
    samples = [Sample("A", {"twice": "80 %"}), Sample("B", {"twice": "80 %", "borrowed": "10 %"})]
    comparison = compare(samples, registry=registry_with(*plugins), monte_carlo=draws)
    computed, given = (comparison.result(name, "user") for name in "AB")
    assert (computed.value, computed.uncertainty) == pytest.approx((40, 1), rel=0.05)
    assert (given.value, given.uncertainty) == pytest.approx((10, 3), rel=0.05)
    assert "twice" in computed.inputs


def test_the_default_serves_where_the_other_method_cannot_run():
    sample = Sample("A", {"C": "50 % dry"})
    assert compare(sample, registry=registry_with(user_of(HALVED, default=0.2))).result("A", "user").value == 20
    skipped = compare(sample, registry=registry_with(user_of(HALVED))).result("A", "user")
    assert (skipped.status, skipped.notes[0]) == ("skipped", "needs twice [%]")


def test_the_notes_and_failures_of_the_other_method_come_along():
    def review(x, y):
        yield Flag(True, "warning", "halving is rough")
        yield Flag(x["twice"] > 90, "failed", "too much to halve")

    samples = [Sample("A", {"twice": "80 %"}), Sample("B", {"twice": "95 %"})]
    comparison = compare(samples, registry=registry_with(user_of(attrs.evolve(HALVED, review=review), default=0.2)))
    assert "halving is rough" in comparison.result("A", "user").notes
    assert comparison.result("B", "user").notes == ("too much to halve",)


def test_a_disabled_method_is_named_as_what_is_missing():
    registry = registry_with(HALVED, user_of("halved")).without(["halved"])
    result = compare(Sample("A", {"twice": "80 %"}), registry=registry).result("A", "user")
    assert "the method halved, which is not active" in result.notes[0]


@pytest.mark.parametrize(
    ("source", "unit", "complaint"),
    [
        (("user", SHARE), "1", "uses its own output"),
        (("halved", "third"), "1", "whose results are half"),
        (("halved", "half"), "kg", "is in kg"),
        ("halved", "1", "must be a tuple"),
    ],
)
def test_a_faulty_use_of_an_output_is_refused(source, unit, complaint):
    with pytest.raises(PluginError, match=complaint):
        registry_with(HALVED, method("user", [Input("borrowed", unit, from_output=source)], lambda x: x["borrowed"]))
