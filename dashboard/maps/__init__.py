"""Folium maps that need no network."""
