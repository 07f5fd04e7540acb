"""Presets and scenario files."""
