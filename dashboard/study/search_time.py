"""Default search times, in seconds, by the number of requests."""

from collections import Counter
from collections.abc import Sequence

from solver import Request, Stop

MOST_SECONDS, MOST_FOR_MANY, MOST_FOR_ADVICE = 70.0, 38.0, 120.0
PROVEN_A_SECOND = 750  # requests in small pieces, on a slow computer
ADVISED_A_SECOND = 14
TOP_SECONDS = 5.0


def thorough_seconds(requests: Sequence[Request]) -> float:
    """Return the time for a full search, which ends early once its plan is proven optimal.

    It is enough for a proof at 100 requests and a close bound at 300.
    """
    return _seconds(requests, least=10.0, a_second=15)


def first_look_seconds(requests: Sequence[Request]) -> float:
    """Return the time for a quick first plan, for someone who is watching and can ask for more."""
    return _seconds(requests, least=2.5, a_second=30)


def replanning_seconds(requests: Sequence[Request]) -> float:
    """Return the time for a search that starts from the last plan, and so needs much less."""
    return _seconds(requests, least=1.0, a_second=100)


def _seconds(requests: Sequence[Request], least: float, a_second: int) -> float:
    """Return a second for so many requests, within limits.

    Only one facility's very large day, or many months, get more than `MOST_FOR_MANY`.
    """
    largest = max(Counter((each.day, each.facility) for each in requests).values(), default=0)
    most = max(MOST_FOR_MANY, len(requests) / PROVEN_A_SECOND)
    for_all = min(most, len(requests) / a_second)
    return max(least, for_all, min(MOST_SECONDS, largest / a_second))


def rebooking_seconds(requests: int) -> float:
    return min(2 * MOST_SECONDS, max(10.0, requests / 5))


def trade_off_seconds(requests: int) -> float:
    """Return the time for a question that makes about a dozen plans."""
    return min(2 * MOST_SECONDS, max(6.0, requests / 9))


def advice_seconds(requests: int) -> float:
    """Return the time for all of the advice, which is enough for a full search of a month."""
    return min(MOST_FOR_ADVICE, max(10.0, requests / ADVISED_A_SECOND))


def is_hurried(stop: Stop, requests: int, share: float) -> bool:
    """Whether a search was stopped, or had less than this share of what advice needs."""
    needed = min(advice_seconds(requests), requests / ADVISED_A_SECOND)
    is_short = stop.seconds is not None and stop.seconds < share * needed
    return is_short or bool(stop.cancelled and stop.cancelled())
