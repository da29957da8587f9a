"""Where the tables of a sheet are, and which way round."""
