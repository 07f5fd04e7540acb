from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

from dashboard.text.charts import Dot
from dashboard.views.widgets.dot_labels import LETTER_WIDTH, LINE_HEIGHT, lifts

DOTS = st.builds(Dot, st.integers(0, 100), st.integers(0, 90), st.sampled_from(["A", "€1,250"]))


@given(st.lists(DOTS, max_size=12), st.sampled_from([1, 2, 4]))
def test_no_two_labels_overlap_however_wide_the_chart(dots, widening):
    dots = [Dot(0, 0), *dots, Dot(100, 0)]
    labels = [
        (2 * widening * dot.x, 2 * dot.y + lift, LETTER_WIDTH * len(dot.text))
        for dot, lift in zip(dots, lifts(dots, 100, 200, 200), strict=True)
        if lift is not None
    ]
    for (x, y, length), (other_x, other_y, _) in combinations(sorted(labels), 2):
        assert x + length <= other_x or abs(y - other_y) >= LINE_HEIGHT


def test_of_a_crowd_the_chosen_dot_keeps_its_label_and_so_does_one_with_room():
    dots = [*(Dot(0, 50, "€100", chosen=at == 2) for at in range(6)), Dot(100, 90, "€900")]
    found = lifts(dots, 100, 200, 200)
    assert None not in (found[2], found[-1])
    assert None in found
