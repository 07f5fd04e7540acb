"""The doubtful places of a study, as a queue."""

from collections import defaultdict
from dataclasses import dataclass

from dashboard.study.study import Study
from data.addresses.location import Location
from data.case.homes import query_of, same_place
from data.rows.requests import Entry


@dataclass(frozen=True)
class Doubt:
    """One address, however many rows have it."""

    entries: tuple[Entry, ...]
    home: Location

    @property
    def at_stake(self) -> tuple[bool, float]:
        """A row that cannot be planned, then the km that all its journeys may be off."""
        km = self.home.uncertainty_km
        journeys = sum(len(each.days) for each in self.entries)
        return not self.home.usable, journeys * (1 if km is None else km)


def doubts(study: Study) -> list[Doubt]:
    """The worst first. A row that plainly lies outside the region is no doubt of its own."""
    rows = defaultdict(list)
    for entry in study.reading.entries if study.reading else ():
        home = study.location(entry)
        if home.doubt and not home.accepted and (home.candidates or not home.off_the_map):
            rows[same_place(query_of(entry))].append(entry)
    found = (Doubt(tuple(each), study.location(each[0])) for each in rows.values())
    return sorted(found, key=lambda each: each.at_stake, reverse=True)
