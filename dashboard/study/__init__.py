"""One manager's work: its results, their totals, and its stored form."""
