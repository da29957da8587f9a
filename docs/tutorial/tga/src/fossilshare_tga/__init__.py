"""A fossilshare plugin: the method tga."""
