"""A result as tables of raw values, which the page, the workbook and the PDFs each format."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

from dashboard.study.result import Result
from dashboard.study.spending import Split, name_by
from dashboard.study.totals import co2_kg, subtotals, today_cents
from dashboard.text import result_sentences, trip_cautions, trip_sentences
from dashboard.text.language import Language, clock
from dashboard.text.scenario_summary import differences
from solver.model.messages import msg
from solver.model.plan import Trip
from solver.model.requests import Request
from solver.what_if.rebooking.moves import Move, still_valid

Kind = Literal["text", "count", "cents", "estimate", "km", "minutes", "clock", "date"]
HOW_MOVES_COUNT = msg(
    "“Lost without it” is what the plan would cost more if that change alone were refused. Changes "
    "help each other, so these do not add up. Swaps with one number must be made together."
)
HOW_A_PRICE_IS_SPLIT = msg(
    "A shared trip's price is split among its patients, in proportion to what each "
    "would cost alone."
)
HOW_TOTALS_ARE_SPLIT = msg(
    "A trip's price is split among its patients. A carrier's row is of the patients that it "
    "carries in the plan, whoever carries them today."
)


@dataclass(frozen=True)
class Grid:
    """A table of raw values, with a title and a kind for each column.

    Money is in cents and times are in minutes.
    """

    columns: dict[str, Kind]
    rows: list[tuple[Any, ...]]

    def as_text(self, say: Language) -> list[list[str]]:
        shows = [formatter(kind, say) for kind in self.columns.values()]
        return [[show(cell) for show, cell in zip(shows, row, strict=True)] for row in self.rows]

    def only(self, *titles: str) -> "Grid":
        """Return a grid of only these columns, in this order."""
        positions = [list(self.columns).index(title) for title in titles]
        rows = [tuple(row[at] for at in positions) for row in self.rows]
        return Grid({title: self.columns[title] for title in titles}, rows)


def formatter(kind: Kind, say: Language) -> Callable[[Any], str]:
    """Return the function that turns a cell of this kind into text."""
    formats: dict[Kind, Callable[[Any], str]] = {
        "text": str,
        "count": str,
        "cents": lambda cents: "—" if cents is None else say.euros(cents),
        "estimate": say.about,
        "km": lambda km: "—" if km is None or math.isnan(km) else say.number(km, 1),
        "minutes": lambda minutes: say.number(minutes, 0),
        "clock": clock,
        "date": say.date,
    }
    return formats[kind]


def trips(result: Result, positions: Sequence[int], say: Language) -> Grid:
    """Return a table with a row for each trip at these positions in the plan."""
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
        say("Carrier"): "text",
        result_sentences.today_title(result, say): "cents",
        say("Notes"): "text",
        say("From"): "text",
    }

    def row(number: int, trip: Trip) -> tuple[Any, ...]:
        where = (
            trip.day,
            result.facility_names(trip),
            trip_sentences.vehicle_of(trip, say),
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
            trip_sentences.base_of(result, trip, say),
            today_cents([trip], result.today),
            " ".join(map(say.show, trip_cautions.on_one_trip(result, trip))),
            result.origins(trip),
        )

    return Grid(columns, [row(at + 1, result.plan.trips[at]) for at in positions])


def patients(result: Result, positions: Sequence[int], say: Language) -> Grid:
    """Return a table with a row for each patient of the trips at these positions in the plan."""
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
        say("Extra time (min)"): "minutes",
        say("Extra time today (min)"): "minutes",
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
            effects = (
                ride.detour_km,
                ride.detour_min,
                ride.alone_cents,
                trip_sentences.needs(each, say),
            )
            extra = ride.extra_min, result.today.extra_min_of[each.id]
            rows.append((at + 1, order, *person, *day, *effects, why, *extra))
    return Grid(columns, rows)


def moves(result: Result, listed: Sequence[Move], say: Language) -> Grid:
    """Return the booking desk's table of appointments to move.

    Its columns are the same whatever the terms. Moves that no longer apply are left out.
    """
    columns: dict[str, Kind] = {
        say("Change"): "count",
        say("Patient"): "text",
        say("Name"): "text",
        say("Destination"): "text",
        say("Service"): "text",
        say("Dates"): "text",
        say("Booked for"): "clock",
        say("Move to"): "clock",
        say("Lost without it"): "cents",
        say("New dates"): "text",
        say("New destination"): "text",
        say("Booked days"): "text",
        say("New days"): "text",
    }
    rows, request = [], result.as_booked.request
    same = say("the same") if any(each.days for each in listed) else ""
    for move in still_valid(result.as_booked, listed):
        own = [request[key] for key in move.requests if key in request]
        first, clinic = own[0], move.facility.name if move.facility else ""
        who = first.label, first.name, result.as_booked.facility[first.facility].name, first.service
        days = [each.day for each in own if each.day], move.days
        dates, new_dates = (say.date(e[0]) if len(e) == 1 else say.days(e) for e in days)
        change = move.booked, move.time, move.worth_cents, new_dates, clinic
        old, new = (_pattern(each, say) for each in days)
        rows.append((move.exchange, *who, dates, *change, old, new or same))
    return Grid(columns, rows)


def partners(result: Result, listed: Sequence[Move]) -> list[str]:
    """Return the patient whose slot each move takes, or "" if no move of its exchange frees it."""
    request, freed = result.as_booked.request, defaultdict(list)
    firsts = [next(request[key] for key in each.requests if key in request) for each in listed]
    for move, first in zip(listed, firsts, strict=True):
        freed[move.exchange, first.day, move.booked].append(first.label)
    taken = (
        freed[move.exchange, move.days[0] if move.days else first.day, move.time]
        for move, first in zip(listed, firsts, strict=True)
    )
    return [each.pop(0) if each else "" for each in taken]


def _pattern(days: Sequence[date], say: Language) -> str:
    """Name a series' weekdays, or a single appointment's date."""
    if len(days) == 1:
        return f"{say.weekday(days[0].weekday())} {say.date(days[0], 'dd/MM')}"
    return " ".join(say.weekday(each) for each in sorted({day.weekday() for day in days}))


def what_moves_change(listed: Sequence[Move], say: Language) -> list[str]:
    """Return the titles of the columns of `moves` that show what these moves change."""
    has_days, has_clinics = any(e.days for e in listed), any(e.facility for e in listed)
    has_times = has_days or any(each.time != each.booked for each in listed)
    return [
        *[say("Destination"), say("New destination")] * has_clinics,
        *[say("Booked days")] * has_days,
        *[say("Booked for")] * has_times,
        *[say("New days")] * has_days,
        *[say("Move to")] * has_times,
    ]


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


def breakdowns(result: Result, say: Language, fewest_homes: int = 0) -> dict[str, Grid]:
    """Return tables of totals by day, facility, concelho, carrier and service, under their titles.

    Each adds up to the plan's totals. A row about fewer than `fewest_homes` homes has no name,
    however many journeys they make.
    """
    of_today: Kind = "estimate" if result.today.estimated else "cents"
    money: dict[str, Kind] = dict.fromkeys((say("Alone"), say("Shared"), say("Saved")), "cents")
    money[result_sentences.today_title(result, say)] = money[say("Gain over today")] = of_today

    def grid(title: str, kind: Kind, key: Callable[[Trip, Request], date | str | None]) -> Grid:
        request = result.problem.request
        parts = subtotals(result.plan.trips, result.today, lambda t, r: key(t, request[r.request]))
        rows = []
        for name, p in parts.items():
            is_named = len({request[each.request].home for each in p.rides}) >= fewest_homes
            cents = p.alone_cents, p.cents, p.saved_cents, p.today_cents, p.gained_cents
            rows.append((name if is_named else "", len(p.rides), *cents))
        return Grid({title: kind, say("Patients"): "count", **money}, rows)

    def by(split: Split) -> Callable[[Trip, Request], str]:
        name_of = name_by(result, split)
        return lambda _, each: result_sentences.part_name(split, name_of(each), say)

    return {
        say("By day"): grid(say("Date"), "date", lambda _, each: each.day),
        say("By facility"): grid(say("Destination"), "text", by("facility")),
        say("By concelho"): grid(say("Concelho"), "text", by("concelho")),
        say("By carrier"): grid(
            say("Carrier"), "text", lambda trip, _: trip_sentences.base_of(result, trip, say)
        ),
        say("By service"): grid(say("Service"), "text", by("service")),
    }


def in_reading_order(breakdown: Grid) -> Grid:
    """Reorder a breakdown's amounts for reading: alone, today, the plan, and the two differences.

    The workbook does not use this, as it keeps the order that was released.
    """
    titles = list(breakdown.columns)
    return breakdown.only(*(titles[at] for at in (0, 1, 2, 5, 3, 4, 6)))


def three_costs(result: Result, say: Language) -> list[list[str]]:
    """Return rows of text that set everyone alone, today and the plan side by side.

    The first row is the header.
    """
    each, today = result.totals, result.today
    co2 = each.alone_co2_kg, co2_kg(today.km, result.scenario), each.co2_kg
    today_cost, gain = (
        result_sentences.against_today(result, cents, say)
        for cents in (each.today_cents, each.gained_cents)
    )

    def row(label: str, *values: float) -> list[str]:
        return [label, *(say.number(value, 0) for value in values)]

    return [
        ["", say("Everyone alone"), result_sentences.today_title(result, say), say("Shared plan")],
        [say("Cost"), say.euros(each.alone_cents), today_cost, say.euros(each.cents)],
        [say("The plan saves"), say.euros(each.saved_cents), gain, ""],
        row(say("Trips"), each.patients, today.trips, each.trips),
        row(say("Km driven"), each.alone_km, today.km, each.km),
        row(say("CO₂ (kg, estimated)"), *co2),
        row(say("Extra minutes, mean"), 0, each.today_mean_extra_min, each.mean_extra_min),
        row(say("Extra minutes, worst"), 0, today.worst_extra_min, each.worst_extra_min),
    ]


def comparison(
    results: Sequence[Result], say: Language
) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    """Return two tables that compare results: their figures, and the settings that differ.

    Each maps a row's label to one text for each result.
    """
    every = [result.totals for result in results]
    estimated = next((each for each in results if each.today.estimated), results[0])

    def beside_today(minutes: float, today: float) -> str:
        return say("{minutes:0} (today: {today:0})", minutes=minutes, today=today)

    figures = {
        say("Cost"): [say.euros(each.cents) for each in every],
        say("Saving"): [say.euros_and_share(each.saved_cents, each.saved_share) for each in every],
        result_sentences.gain_title(estimated, say): [
            result_sentences.gain(each, say) for each in results
        ],
        say("Everyone alone"): [say.euros(each.alone_cents) for each in every],
        result_sentences.today_title(estimated, say): [
            result_sentences.against_today(e, e.totals.today_cents, say) for e in results
        ],
        say("Gain over today in a year, about"): [
            result_sentences.yearly_euros(each.yearly_gain.cents, say) for each in results
        ],
        say("Trips"): [say.number(each.trips, 0) for each in every],
        say("Vehicles needed"): [say.number(sum(each.vehicles.values()), 0) for each in every],
        say("Km driven"): [say.number(each.km, 0) for each in every],
        say("CO₂ (kg, estimated)"): [say.number(each.co2_kg, 0) for each in every],
        say("Extra minutes, mean"): [
            beside_today(each.mean_extra_min, each.today_mean_extra_min) for each in every
        ],
        say("Extra minutes, worst"): [
            beside_today(each.totals.worst_extra_min, each.today.worst_extra_min)
            for each in results
        ],
        say("Within the law"): [
            say("yes") if each.plan.lawful and not each.scenario.rules.beyond_law else say("no")
            for each in results
        ],
    }
    if any(each.moves for each in results):
        figures[say("Appointments moved")] = [say.number(len(each.moves), 0) for each in results]
    if any(each.earlier_rules for each in results):
        figures[say("Priced under earlier rules")] = [
            say("yes") if each.earlier_rules else say("no") for each in results
        ]
    return figures, differences([result.scenario for result in results], say)
