"""The versions of the product and of what it promises."""

__version__ = "0.1.0"

API_VERSION = 1
"""Of the plugin API. It rises when something is added; plugins written for a lower one keep working."""

FORMAT_VERSION = 1
"""Of site files and JSON results."""
