"""What the administrator decides. It is in the environment, which `streamlit run` has too."""

import math
import os

KEEP_HOURS, LOCK_REGIONS = "BOLEIA_KEEP_HOURS", "BOLEIA_LOCK_REGIONS"
USUAL_HOURS, MOST_HOURS = 12.0, 168.0


def hours_in(text: str) -> float | None:
    """None unless it is a time for which work may be kept."""
    try:
        hours = float(text.replace(",", "."))
    except ValueError:
        hours = math.nan
    return hours if 0 <= hours <= MOST_HOURS else None


def keep_hours() -> float:
    """How long a browser's work outlasts its page."""
    hours = hours_in(os.environ.get(KEEP_HOURS, ""))
    return USUAL_HOURS if hours is None else hours


def regions_are_locked() -> bool:
    """Whether managers are kept from removing or replacing the server's public data."""
    return os.environ.get(LOCK_REGIONS, "").lower() not in ("", "0", "no", "false")
