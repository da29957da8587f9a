"""The fossil share from a laboratory's contents of biogenic and fossil carbon."""
