"""Road networks: building them from OpenStreetMap data, and measuring along them."""
