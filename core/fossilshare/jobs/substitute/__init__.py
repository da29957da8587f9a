"""The CO2 that a waste fuel saves by replacing another fuel."""
