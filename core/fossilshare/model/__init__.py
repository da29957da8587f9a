"""The terms of the kernel: units, bases, values, declarations and results. No I/O."""
