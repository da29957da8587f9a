"""Plugins, and the calculation: resolve inputs, run, propagate uncertainty, derive, compare, total."""
