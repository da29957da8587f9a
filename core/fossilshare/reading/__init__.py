"""Files to a table of samples."""
