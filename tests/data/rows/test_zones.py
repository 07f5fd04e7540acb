"""Times that state their zone."""

import pytest

from data.rows.requests import read_requests
from data.rows.zones import AZORES, LISBON
from tests.support.files import table_of


def moment(header, cells, zone=LISBON):
    reading = read_requests(table_of(f"id;{header}\nA;{cells}".encode()), None, zone)
    (entry,) = reading.entries
    hours, minutes = divmod(entry.request.time, 60)
    return f"{entry.days[0]:%d/%m} {hours:02}:{minutes:02} {entry.request.duration_min}"


@pytest.mark.parametrize(
    "text",
    [
        "2027-06-07T08:00:00Z", "2027-06-07T08:00:00.000Z", "2027-06-07T09:00:00+01:00",
        "2027-06-07 10:00:00+02", "2027-06-07T07:00-01:00", "2027-06-07 05:00:00-03:00",
        "07/06/2027 08:00 UTC", "07/06/2027 9h00 WEST", "07/06/2027 10:00 CEST",
        "07/06/2027 07:00 -0100", "07/06/2027 09:00 (UTC+1)",
        "2027-06-07T09:00+01:00[Europe/Lisbon]", "2027-06-07T13:30:00+05:30",
        "Mon Jun 07 2027 09:00:00 GMT+0100 (Hora de verão da Europa Ocidental)",
    ],
)  # fmt: skip
def test_one_moment_in_any_zone_is_the_regions_own_time(text):
    assert moment("Data e hora", text) == "07/06 09:00 60"
    assert moment("Data e hora", text, AZORES) == "07/06 08:00 60"


@pytest.mark.parametrize(
    ("header", "cells", "zone", "wanted"),
    [
        ("Data e hora", "2027-01-04T08:00Z", LISBON, "04/01 08:00 60"),
        ("Data e hora", "2027-01-04T08:00Z", AZORES, "04/01 07:00 60"),
        ("Data e hora", "2027-06-07T23:30Z", LISBON, "08/06 00:30 60"),
        ("Data;Hora", "07/06/2027;23:30Z", LISBON, "08/06 00:30 60"),
        ("Data;Hora;Hora fim", "07/06/2027;08:00Z;13:00+01:00", LISBON, "07/06 09:00 240"),
        ("Data;Hora", "07/06/2027;8h às 12h UTC", LISBON, "07/06 09:00 240"),
        ("Data;Hora", "2027-06-06T23:00:00.000Z;9h", LISBON, "07/06 09:00 60"),
        ("Data;Hora", "2027-01-04T00:00:00Z;9h", AZORES, "04/01 09:00 60"),
        ("Data;Hora (UTC)", "07/06/2027;08:00", LISBON, "07/06 09:00 60"),
        ("Data;Hora", "07/06/2027;22:00-01:00", LISBON, "07/06 22:00 180"),
        ("Data;Hora", "07/06/2027;09:00", AZORES, "07/06 09:00 60"),
    ],
)
def test_the_day_and_summer_time_follow(header, cells, zone, wanted):
    assert moment(header, cells, zone) == wanted
