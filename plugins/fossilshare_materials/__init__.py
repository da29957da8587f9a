"""The materials that kilns and incinerators burn: their names, end members and default shares."""
