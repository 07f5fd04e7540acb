"""Places the labels of a line chart's dots, so that none covers a dot or another label."""

from collections.abc import Sequence

from dashboard.text.charts import Dot

Box = tuple[float, float, float, float]
"""A centre's x and y, a width and a height, in pixels."""
LETTER_WIDTH, LINE_HEIGHT, DOT_SIZE = 7.5, 15, 10
LIFTS = 16, -16, 32, -32, 48, -48


def lifts(dots: Sequence[Dot], top: float, width: float, height: float) -> list[int | None]:
    """Return how many pixels above each dot its label goes, or None if there is no room for it.

    The y axis runs from zero, or the lowest dot, to `top`. Labels move only up and down, so those that are clear of
    each other in a chart of this `width` stay so in a wider one. The chosen dot is served first.
    """
    left, right = min(dot.x for dot in dots), max(dot.x for dot in dots)
    foot = min(0, *(dot.y for dot in dots))
    places = [
        (width * (dot.x - left) / (right - left or 1), height * (dot.y - foot) / (top - foot or 1))
        for dot in dots
    ]
    taken: list[Box] = [(*each, DOT_SIZE, DOT_SIZE) for each in places]
    found: list[int | None] = [None] * len(dots)
    for at in sorted(range(len(dots)), key=lambda at: (not dots[at].chosen, -at)):
        (x, y), length = places[at], LETTER_WIDTH * len(dots[at].text)
        for lift in LIFTS if length else ():
            box = x, y + lift, length + 4, LINE_HEIGHT
            is_inside = LINE_HEIGHT / 2 <= y + lift <= height
            if is_inside and not any(_overlap(box, each) for each in taken):
                found[at] = lift
                taken.append(box)
                break
    return found


def _overlap(one: Box, other: Box) -> bool:
    return all(2 * abs(one[at] - other[at]) < one[at + 2] + other[at + 2] for at in (0, 1))
