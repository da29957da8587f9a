"""Standard factors: a method for declared values, and published defaults as fuel presets."""
