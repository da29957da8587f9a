"""Greenhouse gases from burning sewage sludge, in three ways."""
