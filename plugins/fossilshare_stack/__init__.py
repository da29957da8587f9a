"""Fossil CO2 measured at the stack."""
