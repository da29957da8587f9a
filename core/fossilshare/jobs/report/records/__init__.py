"""What each row of the records is, and which analysis serves which batch."""
