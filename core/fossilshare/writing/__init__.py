"""Documents to the terminal, CSV, JSON, XLSX and HTML."""
