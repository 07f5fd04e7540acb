"""The proof of how far a plan can be from the best possible, by column generation."""
