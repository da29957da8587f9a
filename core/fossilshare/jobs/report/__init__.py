"""A facility's year: from its records to the tonnes that it must file."""
