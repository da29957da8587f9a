"""The simplified heating-value method."""
