"""A table of samples through every method, to results with uncertainties and notes."""
