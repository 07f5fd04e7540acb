"""Rebooking: the choice of appointment times and groups together."""
