"""Placing Portuguese addresses without sending them anywhere."""
