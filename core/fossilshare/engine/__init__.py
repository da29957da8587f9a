"""From a table to results: plugins, inputs, uncertainty, the consensus, calibration and totals."""
