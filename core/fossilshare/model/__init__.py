"""What the other layers talk about: units, bases, values, declarations and results. No I/O."""
