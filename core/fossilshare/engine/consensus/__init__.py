"""The weighted mean of several methods, and whether they agree."""
