"""An offline geocoder for Portuguese addresses, which sends them nowhere."""
