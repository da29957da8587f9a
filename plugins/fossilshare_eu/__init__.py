"""What the EU monitoring rules, Regulation (EU) 2018/2066, ask of a report."""
