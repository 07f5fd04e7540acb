"""Step 4: the saving, the map and the table of trips."""

from datetime import date

import streamlit as st

from dashboard.maps import palette, routes
from dashboard.study.result import Result
from dashboard.study.totals import totals
from dashboard.text import cautions, result_sentences, tables
from dashboard.views.result import changes, details, ledger, trip
from dashboard.views.widgets import headline, kit, maps, planning
from solver.model.plan import Trip

MOST_DRAWN = 1500
HEIGHT = 440


def show() -> None:
    session, result = kit.session(), headline.current_result()
    if result is None:
        return
    say, view = session.say, session.view
    headline.figures(result)
    ledger.match(result)
    positions = _filtered(result)
    if (clicked := maps.newly_clicked_trip("routes")) is not None:
        view.trip = None if clicked == view.trip else clicked
    if view.trip not in positions:
        view.trip = None
    left, right = st.columns(2)
    with left:
        layers = kit.once(
            result, ("map", tuple(positions)), lambda: routes.draw(result, positions, say)
        )
        maps.show(layers.map(tiles=view.tiles), routes.highlight(view.trip), "routes", HEIGHT)
    with right:
        _trip_choice(result, positions)
        if view.trip is None:
            _savings(result, positions, HEIGHT - 119)
        else:
            at = positions.index(view.trip)  # three rows show, so the chosen one comes first
            _savings(result, positions[at:] + positions[:at], 154)
            trip.riders(result, view.trip, HEIGHT - 290)
    _certificate(result)
    if view.trip is not None:
        trip.show(result, view.trip)
    details.show(result, positions)


def _filtered(result: Result) -> list[int]:
    """Show the filters by day and facility, and return the positions of the trips that pass.

    A large plan opens on one day and one facility, so that the page stays quick.
    """
    say, trips = kit.session().say, result.plan.trips
    positions = list(range(len(trips)))
    days = sorted({each.day for each in trips if each.day})
    facilities = [result.problem.request[each.requests[0]].facility for each in trips]
    if len(days) < 2 and len(set(facilities)) < 2:
        return positions

    def first_if_large() -> int:
        return int(sum(len(trips[at].rides) for at in positions) > MOST_DRAWN)

    def day_name(day: date | None) -> str:
        return say.date(day) or say("All days")

    with st.container(horizontal=True):
        if len(days) > 1:
            day = st.selectbox(
                say("Date"),
                [None, *days],
                1,
                format_func=day_name,
                key=kit.key("day"),
                width=200,
                label_visibility="collapsed",
            )
            positions = [at for at in positions if day in (None, trips[at].day)]
        if len(set(facilities)) > 1:
            names = {"": say("All facilities")} | {
                facility: result.problem.facility[facility].name
                for facility in sorted({facilities[at] for at in positions})
            }
            facility = st.selectbox(
                say("Destination"),
                list(names),
                first_if_large(),
                format_func=names.__getitem__,
                key=kit.key("facility"),
                width=360,
                label_visibility="collapsed",
            )
            positions = [at for at in positions if facility in ("", facilities[at])]
    return positions


def _trip_choice(result: Result, positions: list[int]) -> None:
    session = kit.session()
    widget = kit.key("trip", session.view.trip)
    st.session_state.setdefault(widget, session.view.trip)
    labels = {at: result_sentences.trip_label(result, at, session.say) for at in positions}

    def chosen() -> None:
        session.view.trip = st.session_state[widget]

    st.selectbox(
        session.say("Trip"),
        positions,
        None,
        format_func=labels.__getitem__,
        key=widget,
        on_change=kit.guarded(chosen),
        placeholder=session.say("Choose a trip: here, in the table or on the map"),
        label_visibility="collapsed",
    )


def _savings(result: Result, positions: list[int], height: int) -> None:
    """Show the table of trips, where a click opens one, and their total saving under it."""
    session = kit.session()
    say, widget = session.say, kit.key("savings", session.view.trip)
    trips = [result.plan.trips[at] for at in positions]

    def chosen() -> None:
        cells = st.session_state[widget]["selection"]["cells"]
        session.view.trip = positions[cells[0][0]] if cells else None

    table = _at_a_glance(result, positions)
    widths = {
        say("Trip"): 56,
        say("From"): 135,
        say("Leaves"): 58,
        say("Carrier"): 112,
        say("Patients"): 62,
    }
    kit.grid(
        table,
        widths | dict.fromkeys((say("Alone"), say("Shared"), say("Saved")), 72),
        [palette.trip_colour(at, shared=result.plan.trips[at].shared) for at in positions],
        height=height,
        key=widget,
        on_select=kit.guarded(chosen),
        selection_mode="single-cell",
        alt=say("Savings by trip"),
    )
    total = totals(trips, result.scenario, result.today)
    line = say(
        "{rows}: {alone:euro} alone − {shared:euro} shared = {saved:euro} saved",
        rows=_name_of_rows(result, trips),
        alone=total.alone_cents / 100,
        shared=total.cents / 100,
        saved=total.saved_cents / 100,
    )
    gain = f"{result_sentences.gain_title(result, say)}: {say.euros(total.gained_cents)}"
    st.markdown(f"**{kit.literal(line)}**  \n{kit.literal(gain)}", text_alignment="right")


def _at_a_glance(result: Result, positions: list[int]) -> tables.Grid:
    """Return the few columns of the trips' table that fit beside the map."""
    say = kit.session().say
    day = [say("Date")] * (len({result.plan.trips[at].day for at in positions}) > 1)
    about = say("Trip"), say("From"), *day, say("Leaves"), say("Carrier"), say("Patients")
    money = say("Alone"), say("Shared"), say("Saved")
    table, at = (
        tables.trips(result, positions, say).only(*about, *money),
        about.index(say("Carrier")),
    )
    short = result_sentences.short_names({row[at] for row in table.rows})
    rows = [(*row[:at], short[row[at]], *row[at + 1 :]) for row in table.rows]
    return tables.Grid(table.columns, rows)


def _name_of_rows(result: Result, trips: list[Trip]) -> str:
    """Return a label for the table's total: "Total", one day only, or these trips only.

    The headline covers the whole period, and the table may cover less.
    """
    say, days = kit.session().say, {each.day for each in trips}
    if len(trips) == len(result.plan.trips):
        return say("Total")
    if len(days) == 1 and len(trips) == sum(each.day in days for each in result.plan.trips):
        return say("{day} only", day=say.date(days.pop()))
    return say("These trips only")


def _certificate(result: Result) -> None:
    """Show what was proven of the plan, the warnings on its trips, and the ways to undo edits."""
    session, plan = kit.session(), result.plan
    lines = result_sentences.certificate(result)
    with st.container(horizontal=True, vertical_alignment="center"):
        icon = ":material/verified:" if plan.certificate.optimal else ":material/info:"
        st.markdown(f"{icon} " + " ".join(map(kit.md, lines)), width="stretch")
        if not plan.certificate.optimal:
            st.button(
                session.say("Search longer"),
                on_click=kit.guarded(lambda: planning.start(thorough=True)),
            )
        if not result.schematic:
            maps.tiles_switch()
    notes = [*cautions.on_the_trips(result), *cautions.on_the_inputs(result)]
    kit.banner(st.warning, notes, "schedule")
    changes.edit_state(result)
