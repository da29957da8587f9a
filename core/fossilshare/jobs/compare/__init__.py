"""Every method on every sample, side by side."""
