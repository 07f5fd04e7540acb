"""Default search times, in seconds, by the number of requests."""

MOST_SECONDS = 70.0
TOP_SECONDS = 5.0


def thorough_seconds(requests: int) -> float:
    """Return the time for a full search, which ends early once its plan is proven optimal.

    It is enough for a proof at 100 requests and a close bound at 300.
    """
    return min(MOST_SECONDS, max(10.0, requests / 15))


def first_look_seconds(requests: int) -> float:
    """Return the time for a quick first plan, for someone who is watching and can ask for more."""
    return min(MOST_SECONDS, max(2.5, requests / 30))


def replanning_seconds(requests: int) -> float:
    """Return the time for a search that starts from the last plan, and so needs much less."""
    return min(MOST_SECONDS, max(1.0, requests / 100))


def rebooking_seconds(requests: int) -> float:
    return min(2 * MOST_SECONDS, max(10.0, requests / 5))


def trade_off_seconds(requests: int) -> float:
    """Return the time for a question that makes about a dozen plans."""
    return min(2 * MOST_SECONDS, max(6.0, requests / 9))


def actions_seconds(requests: int) -> float:
    """Return the time for all the questions that a report asks by itself."""
    return min(MOST_SECONDS, max(6.0, requests / 14))
