"""The adapted Balance Method."""
