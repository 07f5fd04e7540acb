from datetime import date, timedelta

import pytest

from dashboard.study.search_time import thorough_seconds
from solver import Request


@pytest.mark.parametrize(
    ("a_day", "days", "seconds"),
    [(30, 1, 10), (300, 1, 20), (3000, 1, 70), (200, 25, 38), (200, 300, 80)],
)
def test_the_default_time_grows_for_a_large_day_or_many_months(a_day, days, seconds):
    dates = (date(2027, 1, 1) + timedelta(each) for each in range(days))
    requests = [Request("id", "home", "O", 540, day=each) for each in dates] * a_day
    assert thorough_seconds(requests) == seconds
