"""Synthetic plugins, for the tests of the host and the conformance kit."""

import os
import subprocess
import sys
import textwrap

from fossilshare import Case, Input, Method, Output, Registry, Sample, compare

# 1 - 54 / 108 is half fossil by radiocarbon, and C / 100 is the synthetic method's share.
SAMPLES = "sample,C [% dry],14C [pMC],14C reference [pMC]\nA,50,54,108\nB,60,54,108\nC,40,54,108\n"
SHARE = "fossil_carbon_share"

_PREAMBLE = """\
import sys
import click
import numpy as np
from fossilshare import Flag, Fuel, Input, Output, Reader, hookimpl, input_options, quantity
from plugin_support import SHARE, method
"""


def method(**changes):
    """A sound method, `lab`, that takes the carbon content for the fossil share."""
    fields = {
        "id": "lab",
        "title": "synthetic",
        "citation": "none",
        "validity": "none",
        "inputs": [Input("C", "1", "dry")],
        "outputs": [Output(SHARE, "1")],
        "compute": lambda x: {SHARE: x["C"]},
        "cases": [Case({"C": "50 % dry"}, {SHARE: "50 ± 0.001 %"}, "by hand")],
    }
    return Method(**fields | changes)


def source(body="", **hooks):
    """A plugin's text: a body, and a marked hook for each keyword that returns the expression given."""
    functions = (f"@hookimpl\ndef fossilshare_{name}():\n    return {returned}\n" for name, returned in hooks.items())
    return "\n".join((_PREAMBLE, textwrap.dedent(body), *functions))


def shares(plugin, *carbon):
    """The results of one method for samples with these carbon contents."""
    registry = Registry()
    registry.register(plugin, "1.2")
    samples = [Sample(f"S{row}", {"C": f"{value} % dry"}) for row, value in enumerate(carbon)]
    comparison = compare(samples, registry=registry)
    return [comparison.result(sample.id, plugin.id) for sample in samples]


def python(*arguments, cwd, path=()):
    """Run Python in a process of its own, with these folders importable too."""
    folders = [*map(str, path), *filter(None, [os.environ.get("PYTHONPATH")])]
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(folders), "PYTHONUTF8": "1"}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, env=environment, capture_output=True, encoding="utf-8", check=False)
