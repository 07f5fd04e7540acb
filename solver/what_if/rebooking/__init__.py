"""Choose appointment times and groups together."""
