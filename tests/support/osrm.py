"""Our driving times beside those that OSRM gave for a case."""

import json
from pathlib import Path

from data.regions import library
from data.roads.distances import RoadDistances
from data.rows.facilities import read_facilities
from tests.support.files import reading_of


def minutes_over_osrms(case: Path, extract: Path) -> list[float]:
    """One ratio for each home, on the fastest path to the case's facility."""
    entries = reading_of((case / "requests.csv").read_bytes()).entries
    homes = {each.request.id: each.point for each in entries}
    facility = read_facilities((case / "facilities.csv").read_bytes())[0].point
    roads = RoadDistances(library.converted(extract).network, "fastest")
    legs = roads.between([facility, *homes.values()])
    theirs = json.loads((case / "osrm.json").read_text())
    return [legs.minutes(homes[key], facility) / each["minutes"] for key, each in theirs.items()]
