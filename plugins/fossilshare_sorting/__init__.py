"""What follows from sorting a waste by hand: its fossil share, IPCC's default emissions, and its end members."""
