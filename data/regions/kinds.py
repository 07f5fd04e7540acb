"""The OpenStreetMap tag values that a region keeps, apart from roads."""

CONCELHO_LEVEL = "7"  # the `admin_level` of a concelho's boundary
TOWN_RANKS = {"city": 0, "town": 1, "village": 2, "suburb": 3}
PLACES = (*TOWN_RANKS, "hamlet", "neighbourhood", "quarter", "isolated_dwelling", "farm")
CARE = ("hospital", "clinic", "doctors", "dialysis", "centre", "rehabilitation", "physiotherapist")
CARE_HOMES = ("nursing_home", "social_facility")
STATIONS = {"amenity": "fire_station", "emergency": "ambulance_station"}
