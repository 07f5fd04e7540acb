"""Questions about a plan: other settings, other appointments, today, and edits by hand."""
