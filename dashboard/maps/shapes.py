"""The shapes of a plan's trips. Most of a month's repeat another day's, and are traced once."""

from collections.abc import Sequence

from dashboard.study.result import Result
from data.geometry import Floats


def shapes_of(
    result: Result, positions: Sequence[int]
) -> tuple[list[list[Floats]], dict[int, int]]:
    """Return the different shapes of the trips at these positions, and which each position has."""
    trips = result.plan.trips
    examples = {trips[at].tour: at for at in positions}
    numbers = {tour: number for number, tour in enumerate(examples)}
    shapes = [result.shape(at) for at in examples.values()]
    return shapes, {at: numbers[trips[at].tour] for at in positions}
