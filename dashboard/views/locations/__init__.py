"""Step 2: the region, the facilities, the carriers and the homes."""
