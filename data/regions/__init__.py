"""Regions: the public data of an area, fetched or read once and kept for offline use."""
