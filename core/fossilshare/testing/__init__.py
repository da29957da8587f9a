"""The conformance kit: does a method keep the contract? It works in any test runner and needs none.

The names in `__all__` are public API.
"""

from fossilshare.testing.conformance import RULES, Violation, assert_conforms, check_method

__all__ = ["RULES", "Violation", "assert_conforms", "check_method"]
