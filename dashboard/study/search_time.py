"""How long to search when the user does not say."""

MOST_SECONDS = 70.0
TOP_SECONDS = 5.0


def thorough_seconds(requests: int) -> float:
    """Enough for a proof at 100 requests and a close bound at 300. It ends early once optimal."""
    return min(MOST_SECONDS, max(10.0, requests / 15))


def first_look_seconds(requests: int) -> float:
    """For someone who is watching, and can ask for more."""
    return min(MOST_SECONDS, max(2.5, requests / 30))


def replanning_seconds(requests: int) -> float:
    """Starting from the last plan, much less is needed."""
    return min(MOST_SECONDS, max(1.0, requests / 100))


def rebooking_seconds(requests: int) -> float:
    return min(2 * MOST_SECONDS, max(10.0, requests / 5))


def trade_off_seconds(requests: int) -> float:
    """For a dozen plans."""
    return min(2 * MOST_SECONDS, max(6.0, requests / 9))


def actions_seconds(requests: int) -> float:
    """For all that a report works out by itself."""
    return min(MOST_SECONDS, max(6.0, requests / 14))
