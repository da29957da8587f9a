"""The conformance kit: does a method keep the contract? It works in any test runner and needs none.

The names in `__all__` are public API.
"""

from fossilshare.testing.conformance import RULES, Violation, assert_conforms, check_method
from fossilshare.testing.entry_points import assert_entry_points

__all__ = ["RULES", "Violation", "assert_conforms", "assert_entry_points", "check_method"]
