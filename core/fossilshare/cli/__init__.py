"""The commands, a file each. They only wire the layers together."""
