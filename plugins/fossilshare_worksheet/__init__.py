"""Heating values, measured or from the elements, and the five-step worksheet for CO2 factors."""
