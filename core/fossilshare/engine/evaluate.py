"""One method on one block: its outputs, with sensitivities by finite differences."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from fossilshare.engine import calls
from fossilshare.engine.problems import Missing, Unsettled, Unusable, give_up, refuse
from fossilshare.engine.resolve import Resolver, standard
from fossilshare.engine.uncertain import Uncertain, chained
from fossilshare.engine.values import MethodValues, gather
from fossilshare.model.arrays import Array
from fossilshare.model.end_members import CALIBRATED_RANGE
from fossilshare.model.errors import PluginError
from fossilshare.model.method import Flag, Level, Method, Output
from fossilshare.model.quantities import MASS_SHARE, QUANTITIES
from fossilshare.model.units import conversion

# As a fraction of the input's uncertainty: the curvature adds about this much error, and rounding far less.
_STEP = 1e-5
_LEAST_RELATIVE_STEP = 1e-9
# In points of the mass share; our choice.
_CALIBRATION_REACH = 10
_CAUSES = (Level.READS_LOW, Level.READS_HIGH)


@attrs.frozen(eq=False)
class Evaluation:
    """What a method found for a block."""

    values: MethodValues
    outputs: Mapping[str, Array]
    """As the function returned them."""
    amounts: Mapping[str, Uncertain]
    """Results and diagnostics; standard quantities in their standard unit."""
    causes: Sequence[Flag]
    """What could explain a disagreement."""

    def require(self, output: Output) -> None:
        """If the function left an output out for a faulty input, raise that fault."""
        for key in output.needs if output.name not in self.amounts else ():
            if isinstance(problem := self.values.problems.get(key), Unusable) and not isinstance(problem, Unsettled):
                raise problem


def evaluate(method: Method, resolver: Resolver, plugin: str) -> Evaluation:
    """Raises `Unavailable` if the method cannot run or fails."""
    values, flags = gather(method, resolver)
    try:
        outputs, errors = calls.call(method, values)
        if resolver.sampler:
            draws = {each.name: Uncertain(outputs[each.name]) for each in method.outputs if each.name in outputs}
            return Evaluation(values, outputs, _in_standard_units(method, draws), ())
        if errors:
            refuse(np.isin(np.arange(len(values)), list(errors)), lambda row: f"{plugin} failed: {errors[row]}")
        flags += calls.review(method, attrs.evolve(values, fatal=frozenset(), read=set()), outputs, plugin)
        _end_flagged_rows(flags)
        amounts = _defined(method, _propagated(method, values, outputs), plugin)
    except PluginError as error:
        raise Unusable(f"{plugin} failed: {error}") from None
    amounts = _in_standard_units(method, amounts)
    if method.model_error and MASS_SHARE in amounts:
        flags += _extrapolation(resolver, amounts[MASS_SHARE].value)
    remarks = [flag for flag in flags if flag.level not in _CAUSES]
    amounts = {
        name: amount.with_lineage(*(flag for flag in remarks if not flag.outputs or name in flag.outputs))
        for name, amount in amounts.items()
    }
    return Evaluation(values, outputs, amounts, [flag for flag in flags if flag.level in _CAUSES])


def _extrapolation(resolver: Resolver, mass_share: Array) -> list[Flag]:
    """A calibration pins the end members' mixture where its samples lay, and says little about either alone."""
    if not all(resolver.is_given(end.name) for end in CALIBRATED_RANGE):
        return []
    lowest, highest = (resolver(standard(end.name, end.unit)).value for end in CALIBRATED_RANGE)
    beyond = np.maximum(lowest - mass_share, mass_share - highest) > _CALIBRATION_REACH
    return [Flag(beyond, Level.WARNING, "it lies well outside the calibrated range, so its interval may be too narrow")]


def _end_flagged_rows(flags: Sequence[Flag]) -> None:
    for flag in flags:
        if flag.level is Level.FAILED:
            refuse(np.asarray(flag.rows), flag.text)
        elif flag.level is Level.SKIPPED:
            reason = flag.text if isinstance(flag.text, str) else flag.text(int(np.argmax(flag.rows)))
            give_up(np.asarray(flag.rows), Missing(reason=reason))


def _defined(method: Method, amounts: Mapping[str, Uncertain], plugin: str) -> dict[str, Uncertain]:
    """Without the outputs that may be undefined and are. Any other result that is no number fails."""
    defined = {}
    for name, amount in amounts.items():
        output, undefined = _output(method, name), ~np.isfinite(amount.value + amount.uncertainty)
        if output.kind == "result" and not (output.optional or output.needs):
            refuse(undefined, f"{plugin} gives no finite {name} (NaN) for these inputs")
        with contextlib.suppress(Missing):
            # A diagnostic is only listed, so its gaps need no block of their own.
            give_up(undefined if output.kind == "result" else undefined.all(), Missing())
            defined[name] = amount
    return defined


def _output(method: Method, name: str) -> Output:
    return next(output for output in method.outputs if output.name == name)


def _in_standard_units(method: Method, amounts: Mapping[str, Uncertain]) -> dict[str, Uncertain]:
    converted = dict(amounts)
    for name in amounts.keys() & QUANTITIES.keys():
        scale, _ = conversion(_output(method, name).unit, QUANTITIES[name].unit) or (np.nan, 0.0)
        converted[name] = amounts[name] if scale == 1 else amounts[name] * scale
    return converted


def _propagated(method: Method, values: MethodValues, outputs: Mapping[str, Array]) -> dict[str, Uncertain]:
    results = [each.name for each in method.outputs if each.kind == "result" and each.name in outputs]
    warm = attrs.evolve(values, nominal=values, start=outputs)
    # A solver that takes one step from `start` moves even unshifted; differences must not include that move.
    base = calls.call(method, warm)[0]
    inputs = {key: entry.amount for key, entry in values.resolved.items() if entry and key in values.read}
    slopes = {key: _slopes(method, warm, base, results, key, amount) for key, amount in inputs.items() if amount.parts}
    narrow = {key for output in method.outputs for key in output.needs}
    amounts = {}
    for output in method.outputs:
        inert = {key for key, slope in slopes.items() if output.name in slope and not slope[output.name].any()}
        used = (amount for key, amount in inputs.items() if key not in narrow or key in set(output.needs) - inert)
        lineage = [item for amount in used for item in amount.lineage]
        faulty = [key for key in output.needs if isinstance(values.problems.get(key), Unusable)]
        lineage += [Flag(True, Level.NOTE, f"without {key}, which cannot be used") for key in faulty]
        if output.name in results:
            moving = [(inputs[key], slope[output.name]) for key, slope in slopes.items() if slope[output.name].any()]
            amounts[output.name] = Uncertain(outputs[output.name], chained(outputs[output.name], moving).parts, lineage)
        elif output.kind == "diagnostic" and output.name in outputs:
            amounts[output.name] = Uncertain(outputs[output.name], None, lineage)
    return amounts


def _slopes(
    method: Method, warm: MethodValues, base: Mapping[str, Array], results: Sequence[str], key: str, amount: Uncertain
) -> dict[str, Array]:
    """Forward differences, or backward ones in rows where the function ends just above the value."""
    size = np.maximum(_STEP * amount.uncertainty, _LEAST_RELATIVE_STEP * np.abs(amount.value))
    blank = np.array([np.nan])
    slopes = dict.fromkeys(results, blank)
    for direction in (1.0, -1.0):
        shifted = amount.value + direction * np.where(size > 0, size, _LEAST_RELATIVE_STEP)
        moved = calls.call(method, attrs.evolve(warm, arrays={**warm.arrays, key: shifted}))[0]
        for name, known in slopes.items():
            slope = (moved.get(name, blank) - base.get(name, blank)) / (shifted - amount.value)
            slopes[name] = slope if known is blank else np.where(np.isfinite(known), known, slope)
        if all(np.isfinite(slope).all() for slope in slopes.values()):
            break
    return slopes
