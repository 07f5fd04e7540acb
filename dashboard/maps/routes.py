"""The map of a plan's trips."""

from collections.abc import Sequence
from dataclasses import dataclass

import folium

from dashboard.maps import palette
from dashboard.maps.base import Script, base_map, pack, steps
from dashboard.maps.shapes import shapes_of
from dashboard.study.result import Result
from dashboard.text import result_sentences
from dashboard.text.language import Language, clock
from data.geometry import Area
from data.regions.region import Region


@dataclass(frozen=True)
class PlanLayers:
    """The layers of a map of some trips, packed once, from which folium maps are made.

    A folium map cannot be rendered twice, so each use makes its own.
    """

    region: Region | None
    area: Area | None
    packed: str

    def map(self, *, tiles: bool) -> folium.Map:
        folium_map = base_map(self.region, self.area, tiles=tiles)
        Script("plan", self.packed).add_to(folium_map)
        return folium_map


def draw(result: Result, positions: Sequence[int], say: Language) -> PlanLayers:
    """Return the map's layers for the trips at these positions in the plan."""
    trips, demand = [result.plan.trips[at] for at in positions], result.case.demand
    used = {trip.base for trip in trips if not trip.from_carrier} | {
        each.facility for trip in trips for each in result.patients(trip)
    }
    facilities = [
        [*point, each.name]
        for each in result.problem.facilities
        if each.id in used and (point := demand.point(each.place))
    ]
    legend = [say("① pick-up order   ■ travels alone   H facility")]
    carriers = {
        result_sentences.base_of(result, trip, say): point
        for trip in trips
        if trip.from_carrier and (point := demand.point(result.base(trip).place))
    }
    second_line = [say("+ carrier")] * bool(carriers)
    second_line += [say("Schematic roads, fictional patients")] * result.schematic
    if second_line:
        legend.append("   ·   ".join(second_line))
    if result.case.region is None:
        legend.append(
            say("Straight lines: a matrix has no roads. Only places with coordinates are shown.")
        )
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
        "words": {
            "shared": say("Shared plan"),
            "alone": say("Everyone alone"),
            "legend": "\n".join(legend),
        },
    }
    points = [point for trip in trips for place in trip.tour if (point := demand.point(place))]
    return PlanLayers(result.case.region, Area.holding(points) if points else None, pack(data))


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
            about = say(
                "Trip {trip}, pick-up {time}, {minutes:0} min extra",
                trip=position + 1,
                time=clock(ride.times.pick_up),
                minutes=ride.extra_min,
            )
            homes.append([*point, order, f"{result_sentences.who(patient)}\n{about}"])
    return {
        "number": position + 1,
        "shared": trip.shared,
        "colour": palette.trip_colour(position, shared=trip.shared),
        "shape": shape,
        "tip": say(
            "{trip}: {count} on board, saves {saved:euro}",
            trip=result_sentences.trip_title(result, position, say),
            count=len(trip.rides),
            saved=trip.saved_cents / 100,
        ),
        "homes": homes,
    }
