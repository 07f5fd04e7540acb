"""Step 3: rules, vehicles and prices."""
