"""Help, regions and Team Orienteering."""
