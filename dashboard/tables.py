"""A result as tables of real values. The page, the workbook and the PDFs each format them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

from dashboard import sentences
from dashboard.figures import subtotals
from dashboard.language import Language, clock
from dashboard.result import Result
from dashboard.statement import differences
from solver.model import Request
from solver.plan import Trip

Kind = Literal["text", "count", "cents", "km", "minutes", "clock", "date"]


@dataclass(frozen=True)
class Grid:
    """Each column has a title and a kind. Money is in cents and times are in minutes."""

    columns: dict[str, Kind]
    rows: list[tuple[Any, ...]]

    def as_text(self, say: Language) -> list[list[str]]:
        shows = [formatter(kind, say) for kind in self.columns.values()]
        return [[show(cell) for show, cell in zip(shows, row, strict=True)] for row in self.rows]

    def only(self, *titles: str) -> "Grid":
        positions = [list(self.columns).index(title) for title in titles]
        rows = [tuple(row[at] for at in positions) for row in self.rows]
        return Grid({title: self.columns[title] for title in titles}, rows)


def formatter(kind: Kind, say: Language) -> Callable[[Any], str]:
    formats: dict[Kind, Callable[[Any], str]] = {
        "text": str,
        "count": str,
        "cents": say.euros,
        "km": lambda km: say.number(km, 1),
        "minutes": lambda minutes: say.number(minutes, 0),
        "clock": clock,
        "date": say.date,
    }
    return formats[kind]


def trips(result: Result, positions: Sequence[int], say: Language) -> Grid:
    columns: dict[str, Kind] = {
        say("Trip"): "count",
        say("Date"): "date",
        say("Destination"): "text",
        say("Vehicle"): "text",
        say("Leaves"): "clock",
        say("Returns"): "clock",
        say("Patients"): "count",
        "km": "km",
        say("Alone"): "cents",
        say("Shared"): "cents",
        say("Saved"): "cents",
        say("Breaches"): "text",
    }

    def row(number: int, trip: Trip) -> tuple[Any, ...]:
        where = (
            trip.day,
            result.destinations(trip),
            sentences.vehicle_of(trip, say),
            trip.start,
            trip.end,
        )
        money = trip.alone_cents, trip.cents, trip.saved_cents
        return (
            number,
            *where,
            len(trip.rides),
            trip.km,
            *money,
            " ".join(map(say.show, trip.breaches)),
        )

    return Grid(columns, [row(at + 1, result.plan.trips[at]) for at in positions])


def patients(result: Result, positions: Sequence[int], say: Language) -> Grid:
    columns: dict[str, Kind] = {
        say("Trip"): "count",
        say("Order"): "count",
        say("Patient"): "text",
        say("Name"): "text",
        say("Address"): "text",
        say("Date"): "date",
        say("Destination"): "text",
        say("Pick-up"): "clock",
        say("Arrival"): "clock",
        say("Appointment"): "clock",
        say("Departure"): "clock",
        say("Home"): "clock",
        say("Detour (km)"): "km",
        say("Detour (min)"): "minutes",
        say("Alone"): "cents",
        say("Needs"): "text",
        say("Why alone"): "text",
    }
    reasons, rows = result.reasons(result.plan.trips[at] for at in positions), []
    for at in positions:
        for order, ride in enumerate(result.plan.trips[at].rides, start=1):
            each, times = result.problem.request[ride.request], ride.times
            person = (
                each.label,
                each.name,
                each.address,
                each.day,
                result.problem.facility[each.facility].name,
            )
            day = times.pick_up, times.arrival, each.time, times.departure, times.home
            why = say.show(reasons[each.id]) if each.id in reasons else ""
            effects = ride.detour_km, ride.detour_min, ride.alone_cents, sentences.needs(each, say)
            rows.append((at + 1, order, *person, *day, *effects, why))
    return Grid(columns, rows)


def price_lines(result: Result, positions: Sequence[int], say: Language) -> Grid:
    rows = [
        (at + 1, say.show(line.label), line.cents)
        for at in positions
        for line in result.plan.trips[at].lines
    ]
    return Grid({say("Trip"): "count", say("Item"): "text", say("Price"): "cents"}, rows)


def unplanned(result: Result, say: Language) -> Grid:
    rows = [(each.id, say.show(each.reason)) for each in result.plan.unplanned]
    return Grid({say("Patient"): "text", say("Reason"): "text"}, rows)


def breakdowns(result: Result, say: Language) -> dict[str, Grid]:
    """Totals by day, by facility and by concelho. Each adds up to the plan's."""

    def grid(title: str, kind: Kind, key: Callable[[Request], date | str | None]) -> Grid:
        parts = subtotals(result.plan.trips, lambda ride: key(result.problem.request[ride.request]))
        money: dict[str, Kind] = {
            say("Alone"): "cents",
            say("Shared"): "cents",
            say("Saved"): "cents",
        }
        rows = [
            (name, p.patients, p.alone_cents, p.cents, p.saved_cents) for name, p in parts.items()
        ]
        return Grid({title: kind, say("Patients"): "count", **money}, rows)

    return {
        say("By day"): grid(say("Date"), "date", lambda each: each.day),
        say("By facility"): grid(
            say("Destination"), "text", lambda each: result.problem.facility[each.facility].name
        ),
        say("By concelho"): grid(
            say("Concelho"), "text", lambda each: each.municipality or say("unknown")
        ),
    }


def comparison(
    results: Sequence[Result], say: Language
) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    """Figures by scenario, and the settings on which the scenarios differ."""
    every = [result.totals for result in results]
    figures = {
        say("Cost"): [say.euros(each.cents) for each in every],
        say("Saving"): [
            f"{say.euros(each.saved_cents)} ({say.percent(each.saved_share)})" for each in every
        ],
        say("Trips"): [say.number(each.trips, 0) for each in every],
        say("Vehicles needed"): [say.number(sum(each.vehicles.values()), 0) for each in every],
        say("Km driven"): [say.number(each.km, 0) for each in every],
        say("CO₂ (kg, estimated)"): [say.number(each.co2_kg, 0) for each in every],
        say("Extra minutes, mean"): [say.number(each.mean_extra_min, 1) for each in every],
        say("Extra minutes, worst"): [say.number(each.worst_extra_min, 1) for each in every],
        say("Within the law"): [
            say("yes") if each.plan.lawful and not each.scenario.rules.beyond_law else say("no")
            for each in results
        ],
    }
    return figures, differences([result.scenario for result in results], say)
