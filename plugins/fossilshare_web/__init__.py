"""`fossilshare serve`: a local page for people who work in spreadsheets."""
