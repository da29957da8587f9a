"""How one sample's results came about."""
