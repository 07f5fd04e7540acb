"""The map of a plan's trips."""

from collections.abc import Sequence
from dataclasses import dataclass

import folium

from dashboard.maps import palette
from dashboard.maps.base import Script, base_map, pack, steps
from dashboard.maps.shapes import shapes_of
from dashboard.study.result import Result
from dashboard.text import trip_sentences
from dashboard.text.language import Language
from data.geometry import Area
from data.regions.region import Region, Town
from solver.model.messages import plural


@dataclass(frozen=True)
class PlanLayers:
    """The layers of a map of some trips, packed once, from which folium maps are made.

    A folium map cannot be rendered twice, so each use makes its own.
    """

    region: Region | None
    area: Area | None
    towns: Sequence[Town]
    packed: str
    legend: str

    def map(self, *, tiles: bool) -> folium.Map:
        folium_map = base_map(self.region, self.area, tiles=tiles, towns=self.towns)
        Script("plan", self.packed).add_to(folium_map)
        Script("legend", self.legend).add_to(folium_map)
        return folium_map


def draw(result: Result, positions: Sequence[int], say: Language, followed: str = "") -> PlanLayers:
    """Return the map's layers for the trips at these positions, and a `followed` patient's home."""
    trips, demand = [result.plan.trips[at] for at in positions], result.case.demand
    used = {trip.base for trip in trips if not trip.from_carrier} | {
        each.facility for trip in trips for each in result.patients(trip)
    }
    facilities = [
        [*point, each.name]
        for each in result.problem.facilities
        if each.id in used and (point := demand.point(each.place))
    ]
    homes = {
        point: trip_sentences.who(each)
        for trip in trips
        for each in result.patients(trip)
        if each.label == followed and (point := demand.point(each.home))
    }
    carriers = {
        trip_sentences.base_of(result, trip, say): point
        for trip in trips
        if trip.from_carrier and (point := demand.point(result.base(trip).place))
    }
    shapes, drawn_by = shapes_of(result, positions)
    data = {
        "shapes": list(map(steps, shapes)),
        # Drawn last is drawn on top, and the shared trips matter most.
        "trips": [_trip(result, at, drawn_by[at], say) for at in reversed(positions)],
        "alone": steps(result.shape_of(ride.alone_tour for trip in trips for ride in trip.rides)),
        "aloneColour": palette.ALONE,
        "facilities": facilities,
        "carriers": [[*point, name] for name, point in carriers.items()],
        "carrierColour": palette.CARRIER,
        "followed": [[*point, name] for point, name in homes.items()],
        "followedColour": palette.WARNING,
        "words": {"shared": say("Shared plan"), "alone": say("Everyone alone")},
    }
    points = [point for trip in trips for place in trip.tour if (point := demand.point(place))]
    area = Area.holding(points) if points else None
    legend = _legend(result, say, followed=followed * bool(homes), has_carriers=bool(carriers))
    return PlanLayers(result.case.region, area, result.towns, pack(data), pack(legend))


def _legend(
    result: Result, say: Language, *, followed: str, has_carriers: bool
) -> list[tuple[str, ...]]:
    """Return the legend's keys: each a pin's content, colour, meaning and shape, or a note."""
    straight = say("Straight lines: a matrix has no roads. Only places with coordinates are shown.")
    return [
        ("1", palette.TRIPS[0], say("pick-up")),
        ("", palette.ALONE, say("travels alone"), "alone"),
        ("H", palette.INK, say("facility"), "facility"),
        *[("+", palette.CARRIER, say("carrier"), "carrier")] * has_carriers,
        *[("★", palette.WARNING, followed, "facility")] * bool(followed),
        *[("", "", say("Schematic roads, fictional patients"))] * result.schematic,
        *[("", "", straight)] * (result.case.region is None),
    ]


def highlight(position: int | None) -> folium.FeatureGroup:
    """Return a layer that highlights the trip at this position, or no trip.

    It is sent apart from the map, so that choosing a trip does not load the map again.
    """
    group = folium.FeatureGroup(control=False)
    Script("highlight", pack(None if position is None else position + 1)).add_to(group)
    return group


def _trip(result: Result, position: int, shape: int, say: Language) -> dict[str, object]:
    """Return one trip's shape (by number), homes and tooltips, as `layers.js` expects them."""
    trip, homes = result.plan.trips[position], []
    for order, (ride, patient) in enumerate(
        zip(trip.rides, result.patients(trip), strict=True), start=1
    ):
        if point := result.case.demand.point(patient.home):
            about = f"{say('Trip')} {position + 1}: {trip_sentences.times_of(ride, patient, say)}"
            homes.append([*point, order, f"{trip_sentences.who(patient)}\n{about}"])
    return {
        "number": position + 1,
        "shared": trip.shared,
        "colour": palette.trip_colour(position, shared=trip.shared),
        "shape": shape,
        "tip": say.show(
            plural(
                "{trip}. It carries {count:0} patient and saves {saved:euro}.",
                "{trip}. It carries {count:0} patients and saves {saved:euro}.",
                count=len(trip.rides),
                trip=trip_sentences.trip_title(result, position, say),
                saved=trip.saved_cents / 100,
            )
        ),
        "homes": homes,
    }
