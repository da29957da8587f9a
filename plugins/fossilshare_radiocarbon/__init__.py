"""The radiocarbon method."""
