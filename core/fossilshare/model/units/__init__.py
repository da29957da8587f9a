"""Units: how people spell them, their sizes, and converting between them."""
