"""Cells to numbers and dates, with their unit, basis and uncertainty."""
