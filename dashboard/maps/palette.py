"""Colours after Okabe and Ito's and Paul Tol's, darkened until white text on them can be read."""

TRIPS = ("#0072B2", "#B84A00", "#007A5A", "#A8467F", "#8A6500", "#332288", "#4A7396", "#882255")
ACCENT, WARNING, ALONE, INK, FAINT = "#0A6580", "#B84A00", "#66707A", "#1B2733", "#EEF3F5"
CARRIER = "#A4161A"
TONES = {"main": ACCENT, "muted": ALONE, "warning": WARNING, "hollow": "#FFFFFF"}


def trip_colour(position: int, *, shared: bool = True) -> str:
    return TRIPS[position % len(TRIPS)] if shared else ALONE
