"""The doubtful places of a study, as a queue."""

from collections import defaultdict
from dataclasses import dataclass

from dashboard.study.study import Study
from data.addresses.location import Location
from data.case.homes import query_of, same_place
from data.rows.requests import Entry


@dataclass(frozen=True)
class Doubt:
    """One doubtful address, with all the rows that have it."""

    entries: tuple[Entry, ...]
    home: Location

    @property
    def at_stake(self) -> tuple[bool, float]:
        """How much the doubt matters, as a key to sort by.

        First comes whether its rows cannot be planned, then the km that all their journeys may be
        off.
        """
        km = self.home.uncertainty_km
        journeys = sum(len(each.days) for each in self.entries)
        return not self.home.usable, journeys * (1 if km is None else km)


def doubts(study: Study) -> list[Doubt]:
    """Return the doubtful addresses that are yet to be reviewed, the worst first.

    A row that plainly lies outside the region is not listed.
    """
    rows = defaultdict(list)
    for entry in study.reading.entries if study.reading else ():
        home = study.location(entry)
        if home.doubt and not home.accepted and (home.candidates or not home.off_the_map):
            rows[same_place(query_of(entry))].append(entry)
    found = (Doubt(tuple(each), study.location(each[0])) for each in rows.values())
    return sorted(found, key=lambda each: each.at_stake, reverse=True)
