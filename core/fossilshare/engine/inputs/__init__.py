"""Finding an input, converting its unit and basis, and checking that it is plausible."""
