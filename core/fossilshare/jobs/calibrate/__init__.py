"""Fitting methods to reference analyses."""
