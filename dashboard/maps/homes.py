"""The maps of patients' homes, by their shift in a rota or by the clinic that they would go to."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import folium

from dashboard.maps import palette
from dashboard.maps.base import Script, base_map, pack
from dashboard.study.answers import Answer
from dashboard.study.result import Result
from dashboard.text.language import Language
from dashboard.text.rota_week import Rota
from dashboard.text.trip_sentences import who
from data.geometry import Area
from solver import Facility, Request
from solver.what_if.rebooking.moves import is_of

Dot = tuple[float, float, str, str]
"""Latitude, longitude, colour and tooltip."""
Pin = tuple[float, float, str, str, str]
"""Latitude, longitude, label, colour and tooltip."""
FACILITY, NEW_SITE = "H", "★"


@dataclass
class Homes:
    """A map's dots and pins, and its legend: a label, a colour and a meaning for each kind."""

    result: Result
    dots: list[Dot] = field(default_factory=list)
    pins: list[Pin] = field(default_factory=list)
    legend: list[tuple[str, str, str]] = field(default_factory=list)

    def add_homes(self, patients: Iterable[Request], label: str, colour: str, meaning: str) -> None:
        """Add some patients' homes as pins with a label or, with none, as dots."""
        own = {each.body: each for each in patients}.values()
        for each in own:
            if point := self.result.case.demand.point(each.home):
                tip = f"{who(each)}\n{meaning}"
                if label:
                    self.pins.append((*point, label, colour, tip))
                else:
                    self.dots.append((*point, colour, tip))
        if own:
            self.legend.append((label, colour, f"{meaning} ({len(own)})"))

    def add_places(self, places: Iterable[Facility], label: str, colour: str, meaning: str) -> None:
        points = [(self.result.case.demand.point(each.place), each.name) for each in places]
        self.pins += [(*point, label, colour, name) for point, name in points if point]
        if points:
            self.legend.append((label, colour, meaning))

    def background(self, *, tiles: bool) -> folium.Map:
        """Return the roads around the dots and pins, with the legend."""
        points = [each[:2] for each in (*self.dots, *self.pins)]
        area = Area.holding(points) if points else None
        folium_map = base_map(self.result.case.region, area, tiles=tiles, towns=self.result.towns)
        Script("legend", pack(self.legend)).add_to(folium_map)
        return folium_map


def by_shift(result: Result, rota: Rota, say: Language) -> Homes:
    """Return a rota's homes, numbered by shift. Once the colours run out, the rest are dots."""
    homes, shifts = Homes(result), rota.shifts(say)
    largest = sorted(shifts, key=lambda name: -len(shifts[name]))[: len(palette.TRIPS)]
    for at, name in enumerate(each for each in shifts if each in largest):
        homes.add_homes(shifts[name], str(at + 1), palette.TRIPS[at], name)
    others = (each for name in shifts if name not in largest for each in shifts[name])
    homes.add_homes(others, "", palette.ALONE, say("Other shifts"))
    homes.add_places(_clinics(result, rota.booked), FACILITY, palette.INK, say("Clinic"))
    return homes


def by_clinic(result: Result, service: str, answer: Answer | None, say: Language) -> Homes:
    """Return a service's homes and clinics, with those who change clinic in an answer as pins."""
    homes, request = Homes(result), result.as_booked.request
    own = [each for each in request.values() if is_of(service, each)]
    going: dict[Facility, list[Request]] = {}
    for move in answer.option.moves if answer else ():
        if move.facility and move.requests[0] in request:
            going.setdefault(move.facility, []).append(request[move.requests[0]])
    for at, (clinic, patients) in enumerate(going.items()):
        meaning = say("Would go to {clinic}", clinic=clinic.name)
        label = str(at + 1) if len(going) > 1 else "→"
        homes.add_homes(patients, label, palette.trip_colour(at), meaning)
    moved = {each.body for patients in going.values() for each in patients}
    staying = (each for each in own if each.body not in moved)
    homes.add_homes(staying, "", palette.ALONE, say("Stay") if going else say("Patients"))
    homes.add_places(_clinics(result, own), FACILITY, palette.INK, say("Clinic"))
    if answer and answer.terms.site:
        homes.add_places([answer.terms.site], NEW_SITE, palette.WARNING, say("New clinic"))
    return homes


def _clinics(result: Result, requests: Sequence[Request]) -> list[Facility]:
    return [result.as_booked.facility[key] for key in dict.fromkeys(e.facility for e in requests)]
