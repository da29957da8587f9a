"""A plugin for API 1 that uses each of its hooks. All figures are synthetic."""

import click
import numpy as np

from fossilshare import (
    PUBLISHED_MATERIALS,
    SORTED_COMPOUNDS,
    Case,
    Flag,
    Fuel,
    Input,
    Method,
    Output,
    Reader,
    hookimpl,
    input_options,
    model_error,
    plus_minus,
    unlike_end_members,
)

FOSSILSHARE_API = 1

assert "paper" in SORTED_COMPOUNDS
assert set(PUBLISHED_MATERIALS) == {"biogenic", "fossil"}


def fossil_share_input(name, of, **more):
    return Input(name, "%", "daf", description=f"volatiles of {of}", valid=(0, 100), uncertainty=1, **more)


def compute(x):
    share = (x["volatiles"] - x["biomass volatiles"]) / (x["plastics volatiles"] - x["biomass volatiles"])
    share = share / x["acme recovery"] + x["acme error"]
    outputs = {"fossil_mass_share": share, "fossil_carbon_share": share * x["fossil C"] / x["C"]}
    return outputs | ({"paper": x["sorted paper"]} if x.has("sorted paper") else {})


def review(x, outputs):
    yield Flag(unlike_end_members(x.material), "invalid", "no mixture of biomass and plastics")
    yield Flag(x["volatiles"] > 95, "warning", lambda row: f"{x['volatiles'][row]:.0f} % volatiles")
    yield Flag(np.asarray(x["volatiles"] < 50), "failed", "too few volatiles")


@hookimpl
def fossilshare_methods():
    given = {"volatiles": "90 % daf", "plastics volatiles": "100 % daf", "C": "60 % daf", "fossil C": "72 % daf"}
    given |= {"acme recovery": "100 %", "sorted paper": "30 % dry"}
    expected = {"fossil_mass_share": "50 ± 0.01 %", "fossil_carbon_share": "60 ± 0.01 %", "paper": "30 ± 0.01 %"}
    yield Method(
        id="acme",
        title="volatiles",
        citation="none",
        validity="Mixtures of biomass and plastics.",
        inputs=[
            fossil_share_input("volatiles", "the fuel"),
            fossil_share_input("biomass volatiles", "its biomass", default=80, default_uncertainty=2, source="made up"),
            fossil_share_input("plastics volatiles", "its plastics"),
            Input(
                "acme recovery", "1", description="-", valid=(0, 1), uncertainty=0.01, default=0.98, source="made up"
            ),
            Input("C", "%", "daf"),
            Input("fossil C", "%", "daf"),
            Input("sorted paper", "%", "dry", optional=True),
            model_error("acme error"),
        ],
        outputs=[
            Output("fossil_mass_share", "1"),
            Output("fossil_carbon_share", "1"),
            Output("paper", "%", description="as sorted", needs=["sorted paper"]),
        ],
        compute=compute,
        review=review,
        model_error="acme error",
        cases=[Case(given, expected, "by hand")],
    )


@hookimpl
def fossilshare_aliases():
    return {"VM": "volatiles [% dry]"}


def read(content, separator="|"):
    return [line.split(separator) for line in content.decode().splitlines()[1:]]


@hookimpl
def fossilshare_readers():
    return [Reader(id="acme-export", accepts=lambda name, content: content.startswith(b"#ACME"), read=read)]


@hookimpl
def fossilshare_fuels():
    return [Fuel("acme blend", {"plastics volatiles": "99 ± 0.5 % daf", "fossil C": "78 ± 1 % daf"}, source="made up")]


@hookimpl
def fossilshare_commands():
    @click.command()
    @click.argument("files", nargs=-1)
    @input_options
    def acme(session, files):
        result = session.compare(files, methods=["acme"]).result("A", "acme")
        click.echo(plus_minus(result.value, result.uncertainty))

    return [acme]
