"""End members that the facility gives and a fuel does not get."""

import pytest

from fossilshare import Facility, Fuel, Sample, compare

OWN = {"fossil HHV": "37 MJ/kg daf"}


@pytest.mark.parametrize(
    ("fuel", "fuels", "is_told"),
    [("textiles", [], True), ("textiles", [Fuel("textiles", OWN)], False), ("RDF", [], False), ("", [], False)],
)
def test_they_do_not_go_unused_in_silence(fuel, fuels, is_told):
    comparison = compare(Sample("A", {"HHV": "27 MJ/kg daf"}, fuel=fuel), site=Facility("", OWN, fuels))
    assert any("are not used for" in each for each in comparison.messages) == is_told
