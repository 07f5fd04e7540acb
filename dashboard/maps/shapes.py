"""The shapes of a plan's trips. Most of a month's repeat another day's, and are traced once."""

from collections.abc import Sequence

from dashboard.study.result import Result
from data.geometry import Floats


def shapes_of(
    result: Result, positions: Sequence[int]
) -> tuple[list[list[Floats]], dict[int, int]]:
    """Return the different shapes of the trips at these positions, and which each position has."""
    trips = result.plan.trips
    # Chosen from the whole plan, so that any selection finds the shapes that the result has kept.
    examples = {trip.tour: at for at, trip in enumerate(trips)}
    tours = dict.fromkeys(trips[at].tour for at in positions)
    numbers = {tour: number for number, tour in enumerate(tours)}
    shapes = [result.shape(examples[tour]) for tour in tours]
    return shapes, {at: numbers[trips[at].tour] for at in positions}
