"""Step 1: the file of patients, and how it was read."""
