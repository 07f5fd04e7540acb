"""The server administrator's settings: how long work is kept, and whether regions are locked.

They are environment variables, so that they also work under `streamlit run`.
"""

import math
import os

KEEP_HOURS, LOCK_REGIONS = "BOLEIA_KEEP_HOURS", "BOLEIA_LOCK_REGIONS"
USUAL_HOURS, MOST_HOURS = 12.0, 168.0


def hours_in(text: str) -> float | None:
    """Parse a number of hours to keep work for, or return None if it is not a valid one."""
    try:
        hours = float(text.replace(",", "."))
    except ValueError:
        hours = math.nan
    return hours if 0 <= hours <= MOST_HOURS else None


def keep_hours() -> float:
    """Return how many hours a browser's work is kept after its page is closed."""
    hours = hours_in(os.environ.get(KEEP_HOURS, ""))
    return USUAL_HOURS if hours is None else hours


def regions_are_locked() -> bool:
    """Whether managers are kept from removing or replacing the server's public data."""
    return os.environ.get(LOCK_REGIONS, "").lower() not in ("", "0", "no", "false")
