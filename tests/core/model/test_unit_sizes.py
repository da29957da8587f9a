"""Our reading of the units' definitions is pint's."""

import itertools

import pytest

import fossilshare
from fossilshare.model.units.conversion import conversion
from fossilshare.model.units.spellings import symbols_by_pint_name

SIMPLE = sorted(symbols_by_pint_name().values())
RATIOS = [
    f"{above}/{below}"
    for above in ("g", "t", "MJ", "kcal", "Btu", "kWh")
    for below in ("kg", "lb", "h", "TJ", "Nm3", "L")
]


@pytest.mark.parametrize("units", [SIMPLE, [*RATIOS, "1", "%", "MW", "bar"]], ids=["simple", "ratios"])
def test_every_conversion_is_that_of_pint(units):
    quantities = {unit: fossilshare.quantity(7, unit) for unit in units}
    for unit, wanted in itertools.permutations(units, 2):
        given, target = quantities[unit], quantities[wanted]
        if given.dimensionality == target.dimensionality:
            scale, offset = conversion(unit, wanted)
            assert 7 * scale + offset == pytest.approx(given.m_as(target.units), rel=1e-11), (unit, wanted)
        else:
            assert conversion(unit, wanted) is None or (unit, wanted) == ("%", "% vol"), (unit, wanted)
