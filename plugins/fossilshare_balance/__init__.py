"""The plant-level balance method: the fossil share from an incinerator's operating data."""
