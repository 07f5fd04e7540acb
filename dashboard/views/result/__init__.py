"""Step 4: the plan, its trips and changes by hand."""
