"""Requests' ids and cancelled journeys are stored, so their form is a promise."""

from datetime import date

from dashboard.study.stored_form import read_study, write_study
from data.case.journey_key import JourneyKey
from tests.support.studies import planned, replan

DAY = date(2027, 3, 1)
HOME, HOSPITAL = "Rua 25 de Abril 1, Aldeia do Faz de Conta", "Hospital Imaginário"
ROWS = [
    ("id", "address", "facility", "date", "time"),
    ("A", HOME, HOSPITAL, DAY, "8:00"),
    ("A", HOME, HOSPITAL, DAY, "17:00"),
    ("B", HOME, HOSPITAL, DAY, "8:00"),
]


def test_an_id_says_only_as_much_as_tells_a_patients_journeys_apart(district):
    requests = planned(district, ROWS).case.demand.requests
    first = "A\t2027-03-01\tround"
    assert [each.id for each in requests] == [first, f"{first}\t1020", "B"]
    assert [JourneyKey.of(each).stored for each in requests] == [
        ("A", DAY, "round"),
        ("A", DAY, "round\t1020"),
        ("B", DAY, "round"),
    ]


def test_a_days_second_journey_stays_cancelled_in_a_saved_study(district):
    study = planned(district, ROWS)
    study.cancel(study.case.demand.requests[1])
    opened = read_study(write_study(study))
    assert opened.cancelled == (JourneyKey("A", DAY, "round", (1020,)),)
    left = replan(opened).problem.requests
    assert [(each.label, each.time) for each in left] == [("A", 480), ("B", 480)]
