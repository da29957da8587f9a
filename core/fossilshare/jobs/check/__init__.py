"""`check`: how files are read, and what can be done with them."""
