"""The standard inputs, and the words by which files name them and their other columns."""
