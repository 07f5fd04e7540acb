"""The table of trips beside the map. It wraps its text, which Streamlit's grid would cut."""

from collections.abc import Sequence

import streamlit as st

from dashboard.maps import palette
from dashboard.study.result import Result
from dashboard.study.totals import totals
from dashboard.text import result_sentences, trip_sentences
from dashboard.text.language import Language, clock
from dashboard.views.widgets import kit, own_widget
from solver.model.messages import plural
from solver.model.plan import Trip


def show(result: Result, positions: Sequence[int]) -> None:
    """Show the trips at these positions, where a click opens one, and their total under them."""
    session = kit.session()
    say, view = session.say, session.view

    def picked(number: int) -> None:
        view.trip = None if number - 1 == view.trip else number - 1

    data = {
        "name": say("Savings by trip"),
        "titles": [say("Trip"), say("From → to"), say("Alone"), say("Shared"), say("Saved")],
        "trips": kit.once(result, ("rows", *positions), lambda: _rows(result, positions, say)),
        "chosen": None if view.trip is None else view.trip + 1,
        "riders": [] if view.trip is None else _riders(result, result.plan.trips[view.trip], say),
    }
    own_widget.show(__name__, data, picked)
    _total(result, [result.plan.trips[at] for at in positions], say)


def _rows(result: Result, positions: Sequence[int], say: Language) -> list[dict[str, object]]:
    trips = {at: result.plan.trips[at] for at in positions}
    examples = {trip.base: trip for trip in result.plan.trips}
    bases = {key: trip_sentences.base_of(result, trip, say) for key, trip in examples.items()}
    short = trip_sentences.short_names(set(bases.values()))
    days = {day: say.days([day]) for day in {each.day for each in trips.values()} if day}

    def row(at: int, trip: Trip) -> dict[str, object]:
        cents = trip.alone_cents, trip.cents, trip.saved_cents
        about = plural(
            "{count:0} patient · leaves {base} at {time}",
            "{count:0} patients · leaves {base} at {time}",
            count=len(trip.rides),
            base=short[bases[trip.base]],
            time=clock(trip.start),
        )
        day = f"{days[trip.day]} · " if trip.day and len(days) > 1 else ""
        return {
            "number": at + 1,
            "colour": palette.trip_colour(at, shared=trip.shared),
            "way": trip_sentences.way_of(result, trip),
            "about": day + say.show(about),
            "cents": cents,
            "amounts": list(map(say.euros, cents)),
        }

    return [row(at, trip) for at, trip in trips.items()]


def _riders(result: Result, trip: Trip, say: Language) -> list[tuple[str, str]]:
    """Return each of a trip's patients, in pick-up order, with their times."""
    return [
        (trip_sentences.who(patient), trip_sentences.times_of(ride, patient, say))
        for ride, patient in zip(trip.rides, result.patients(trip), strict=True)
    ]


def _total(result: Result, trips: list[Trip], say: Language) -> None:
    total = totals(trips, result.scenario, result.today)
    line = say(
        "{rows}: {alone:euro} alone − {shared:euro} shared = {saved:euro} saved",
        rows=_name_of_rows(result, trips, say),
        alone=total.alone_cents / 100,
        shared=total.cents / 100,
        saved=total.saved_cents / 100,
    )
    gain = result_sentences.against_today(result, total.gained_cents, say)
    gain = f"{result_sentences.gain_title(result, say)}: {gain}"
    with st.container(key="total"):
        st.markdown(f"**{kit.literal(line)}**  \n{kit.literal(gain)}", text_alignment="right")


def _name_of_rows(result: Result, trips: list[Trip], say: Language) -> str:
    """Return a label for the table's total: "Total", some days only, or these trips only.

    The headline covers the whole period, and the table may cover less.
    """
    days = sorted({each.day for each in trips if each.day})
    if len(trips) == len(result.plan.trips):
        return say("Total")
    if days and len(trips) == sum(days[0] <= e.day <= days[-1] for e in result.plan.trips if e.day):
        return say("{day} only", day=say.span(days[0], days[-1]))
    return say("These trips only")
