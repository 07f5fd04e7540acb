"""Places the labels of a line chart's dots, so that none covers a dot or another label."""

from collections.abc import Sequence

from dashboard.text.charts import Dot

Box = tuple[float, float, float, float]
"""A centre's x and y, a width and a height, in pixels."""
LETTER_WIDTH, LINE_HEIGHT, DOT_SIZE = 7.5, 15, 10
BESIDE, LIFTS = 11, (8, 0, -8, 16)


def lifts(dots: Sequence[Dot], top: float, width: float, height: float) -> list[int | None]:
    """Return how many pixels each label, right of its dot, is lifted, or None if it has no room.

    The y axis runs from zero, or the lowest dot, to `top`. Labels that are clear in a chart of this
    `width` stay so in a wider one. The chosen dot's is placed first.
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
        rises = at > 0 and dots[at - 1].x < dots[at].x and dots[at - 1].y < dots[at].y
        for each in LIFTS if length else ():
            lift = -each if rises else each  # away from the line
            box = x + BESIDE + length / 2, y + lift, length + 4, LINE_HEIGHT
            is_inside = 0 <= y + lift <= height
            if is_inside and not any(_overlap(box, other) for other in taken):
                found[at] = lift
                taken.append(box)
                break
    return found


def _overlap(one: Box, other: Box) -> bool:
    return all(2 * abs(one[at] - other[at]) < one[at + 2] + other[at + 2] for at in (0, 1))
