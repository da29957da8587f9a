"""Files to samples: formats, layouts, headers and numbers."""
