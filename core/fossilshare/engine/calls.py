"""Calling a method's function, and checking what it returns."""

from __future__ import annotations

from collections.abc import Mapping

import attrs
import numpy as np

from fossilshare.engine.faults import PLUGIN_FAULTS, describe, foreign_code
from fossilshare.engine.problems import Unavailable
from fossilshare.engine.values import MethodValues
from fossilshare.model.arrays import Array
from fossilshare.model.errors import PluginError
from fossilshare.model.method import Flag, Method


def _checked(method: Method, returned: object, values: MethodValues) -> dict[str, Array]:
    if not isinstance(returned, Mapping):
        raise PluginError(f"it returned {type(returned).__name__}, not a mapping from outputs to arrays")
    if unknown := set(returned) - {output.name for output in method.outputs}:
        raise PluginError(f"it returned '{min(map(str, unknown))}', which it does not declare")
    outputs: dict[str, Array] = {}
    for output in method.outputs:
        if output.name not in returned:
            if output.optional or output.needs or output.kind != "result":
                continue
            raise PluginError(f"it did not return {output.name}")
        array = returned[output.name]
        if hasattr(array, "m_as") or (array := np.asarray(array)).dtype.kind not in "fiub":
            raise PluginError(f"its {output.name} is not an array of bare real numbers")
        if array.shape != (len(values),):
            raise PluginError(f"its {output.name} has the shape {array.shape}, not one value for each row")
        outputs[output.name] = array.astype(np.float64)
    return outputs


def call(method: Method, values: MethodValues) -> tuple[dict[str, Array], dict[int, str]]:
    """The outputs, and why some rows have none. Raises `PluginError` if what is returned breaks the contract.

    If the function raises, the rows are halved until the culprits are alone.
    """
    first, stop, _ = values.window.indices(values.size)
    try:
        with foreign_code():
            returned = method.compute(values)
    except Unavailable:
        raise
    except PLUGIN_FAULTS as error:
        if len(values) == 1:
            return {}, {first: describe(error)}
    else:
        return _checked(method, returned, values), {}
    middle = (first + stop) // 2
    halves = [attrs.evolve(values, window=window, start=None) for window in (slice(first, middle), slice(middle, stop))]
    (left, left_errors), (right, right_errors) = (call(method, half) for half in halves)
    blanks = [np.full(len(half), np.nan) for half in halves]
    joined = {name: np.concatenate([left.get(name, blanks[0]), right.get(name, blanks[1])]) for name in left | right}
    return joined, left_errors | right_errors


def review(method: Method, values: MethodValues, outputs: Mapping[str, Array]) -> list[Flag]:
    """The method's flags, with their texts worked out. Raises `PluginError` if the review is faulty."""
    if method.review is None:
        return []
    flags: list[Flag] = []
    try:
        with foreign_code():
            for flag in method.review(values, {name: _read_only(array) for name, array in outputs.items()}):
                rows = np.broadcast_to(np.asarray(flag.rows, bool), len(values))
                if callable(flag.text):
                    texts = {row: str(flag.text(row)) for row in np.flatnonzero(rows).tolist()}
                    flag = attrs.evolve(flag, text=texts.__getitem__)
                if rows.any():
                    flags.append(attrs.evolve(flag, rows=rows))
    except PLUGIN_FAULTS as error:
        raise PluginError(f"its review failed with {describe(error)}") from None
    return flags


def _read_only(array: Array) -> Array:
    return np.broadcast_to(array, array.shape)
