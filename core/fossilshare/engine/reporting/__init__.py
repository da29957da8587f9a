"""A facility's period: from rows to batches, and from batches to totals."""
