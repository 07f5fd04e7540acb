"""Step 6: files to take away."""
