"""Step 5: comparing scenarios and asking questions."""
