"""Colours that people with colour-blindness can tell apart (Okabe and Ito's, and Paul Tol's)."""

TRIPS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#B8860B", "#332288", "#3A9AD0", "#882255")
ACCENT, WARNING, ALONE, INK, FAINT = "#0B6E8A", "#D55E00", "#66707A", "#1B2733", "#EEF3F5"
CARRIER = "#A4161A"
TONES = {"main": ACCENT, "muted": ALONE, "warning": WARNING, "hollow": "#FFFFFF"}


def trip_colour(position: int, *, shared: bool = True) -> str:
    return TRIPS[position % len(TRIPS)] if shared else ALONE
