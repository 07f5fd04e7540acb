import pytest

from dashboard.text.decision_sentences import own_journeys
from dashboard.text.language import Language


@pytest.mark.parametrize(
    ("km", "hours", "words"),
    [
        (1200.4, 20.2, "cover 1,200 km less and take 20 hours less."),
        (10, -1.2, "cover 10 km less and take 1 hour more."),
        (-35, -2, "cover 35 km more and take 2 hours more."),
    ],
)
def test_journeys_that_a_change_of_clinic_lengthens_are_called_longer(km, hours, words):
    assert Language().show(own_journeys(km, hours)).endswith(words)
