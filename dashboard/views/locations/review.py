"""The review of doubtful homes, one by one: pick a candidate, give the right place, or accept."""

from collections.abc import Sequence

import streamlit as st

from dashboard.maps import palette
from dashboard.study.destinations import journeys_of
from dashboard.study.review import Doubt
from dashboard.views.locations import placed, pointing
from dashboard.views.locations.pointing import Focus
from dashboard.views.widgets import kit
from data.addresses.belief import ANYWHERE_KM
from data.addresses.location import Candidate, Location
from data.case.homes import query_of
from data.geometry import km_from
from data.rows.requests import Entry, Reading
from solver.model.messages import msg, plural
from solver.model.places import Point

WIDEST_CIRCLE_KM = 20


def warn(queue: Sequence[Doubt]) -> None:
    """Say how many journeys have no home yet, and how many homes are in doubt."""
    lost = [entry for each in queue if not each.home.usable for entry in each.entries]
    if journeys := len(journeys_of(lost)):
        left_out = plural(
            "{count:0} journey is left out until its patient's home is placed.",
            "{count:0} journeys are left out until their patients' homes are placed.",
            count=journeys,
        )
        kit.caution([left_out])
    if count := sum(each.home.usable for each in queue):
        doubtful = plural(
            "{count:0} home may be in the wrong place.",
            "{count:0} homes may be in the wrong place.",
            count=count,
        )
        kit.caution([doubtful])


def show(reading: Reading, doubts: Sequence[Doubt]) -> Focus:
    """Show the home under review: the one picked, or else the first in the queue."""
    session = kit.session()
    order = {row: at for at, row in enumerate(session.view.postponed)}
    queue = sorted(doubts, key=lambda each: order.get(each.entries[0].row, -1))
    picked = next((each for each in reading.entries if each.row == session.view.reviewing), None)
    current = _doubt_of(picked, reading) if picked else next(iter(queue), None)
    focus = _focus_on(current) if current else Focus()
    if current:
        with st.container(border=True, gap="xsmall"):
            _question(current)
            _other_ways(current, queue, focus, is_picked=picked is not None)
    else:
        st.write(session.say("No home is waiting to be checked."))
    _picker(reading, picked)
    st.caption(" ".join(map(kit.md, placed.how_homes_were_placed(reading))))
    return focus


def _doubt_of(picked: Entry, reading: Reading) -> Doubt:
    """Return a row's home, with the other rows that would move with it."""
    others = (e for e in reading.entries if e is not picked and query_of(e) == query_of(picked))
    return Doubt((picked, *others), kit.session().study.location(picked))


def _focus_on(doubt: Doubt) -> Focus:
    """Return a close-up of a home, with the places where it could be."""
    entry, home, choices = doubt.entries[0], doubt.home, placed.choices(doubt.home)
    focus = Focus(
        ("home", str(entry.row)),
        msg("A click on the map places the home of {who}.", who=entry.request.label),
        [each.point for each in choices.values()],
        [(*each.point, letter, palette.TRIPS[5], each.title) for letter, each in choices.items()],
    )
    if home.point and home.usable and 0 < (km := home.uncertainty_km or 0) < WIDEST_CIRCLE_KM:
        focus.circle = home.point, km
    return focus


def _picker(reading: Reading, picked: Entry | None) -> None:
    """Show the choice of any patient's home. One who has many rows is listed by the first."""
    session, widget = kit.session(), kit.key("row")
    firsts = {(e.request.label, query_of(e)): e for e in reversed(reading.entries)}
    entries = {each.row: each for each in sorted(firsts.values(), key=lambda e: e.row)}

    def label(row: int) -> str:
        entry = entries[row]
        mark = "⚠ " if session.study.location(entry).doubt else ""
        return f"{mark}{entry.row_name} · {entry.request.label} · {entry.request.address}"

    st.selectbox(
        session.say("Check or move a patient"),
        list(entries),
        list(entries).index(picked.row) if picked and picked.row in entries else None,
        format_func=label,
        key=widget,
        placeholder=session.say("Choose a row"),
        on_change=kit.guarded(lambda: _turn_to(st.session_state[widget])),
    )


def _turn_to(row: int | None) -> None:
    """Review this row next or, with None, the first in the queue."""
    session = kit.session()
    session.view.reviewing = row
    session.refresh()


def _question(doubt: Doubt) -> None:
    """Show a doubtful address, why it is in doubt, and a button for each place it could be."""
    say, entry, home = kit.session().say, doubt.entries[0], doubt.home
    journeys = plural(
        "{count:0} journey", "{count:0} journeys", count=len(journeys_of(doubt.entries))
    )
    who = [say("Row {row}", row=entry.row_name), entry.request.label, say.show(journeys)]
    written = entry.request.address or ", ".join(map(str, entry.point or ())) or "—"
    st.markdown(f"**{kit.literal(written)}**  \n:small[{kit.literal(' · '.join(who))}]")
    why = [home.doubt or msg("This home was placed {how}.", how=placed.PRECISIONS[home.precision])]
    if home.usable and 0 < (km := home.uncertainty_km or 0) < ANYWHERE_KM:
        why.append(msg("It may be {km:1} km off.", km=km))
    st.markdown(" ".join(map(kit.md, why)))
    for letter, candidate in placed.choices(home).items():
        st.button(
            kit.literal(f"{letter}: {_describe(candidate, home)}"),
            key=kit.key("choice", letter),
            width="stretch",
            wrap=True,
            on_click=kit.guarded(_choose),
            args=(entry, candidate.point),
        )


def _describe(candidate: Candidate, home: Location) -> str:
    say, title = kit.session().say, candidate.title
    if not (home.point and home.usable):
        return title
    km = float(km_from(home.point, candidate.point))
    where = say("{km:1} km from A", km=km) if km else say("right as it is")
    return " · ".join(filter(None, (title, where)))


def _other_ways(doubt: Doubt, queue: list[Doubt], focus: Focus, *, is_picked: bool) -> None:
    """Show the means to give another place, postpone this doubt, or accept all the rest."""
    session = kit.session()
    say, entry = session.say, doubt.entries[0]

    def postpone() -> None:
        session.view.postponed = [
            *(each for each in session.view.postponed if each != entry.row),
            entry.row,
        ]
        _turn_to(None)

    def accept() -> None:
        session.study.accept_doubts()
        _turn_to(None)

    spot = pointing.ask(focus, say("Another address or coordinates"))
    if spot and spot.is_confirmed:
        _choose(entry, spot.point)
        st.rerun()
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        if is_picked or len(queue) > 1:
            st.button(say("Later"), icon=":material/skip_next:", on_click=kit.guarded(postpone))
        if usable := sum(each.home.usable for each in queue):
            st.button(
                kit.md(
                    plural(
                        "Accept {count:0} home as it is",
                        "Accept {count:0} homes as they are",
                        count=usable,
                    )
                ),
                icon=":material/done_all:",
                help=say("They are planned where they are now, and the result says how many."),
                on_click=kit.guarded(accept),
            )


def _choose(entry: Entry, point: Point) -> None:
    session = kit.session()
    session.study.choose_spot(entry, point, session.locator())
    _turn_to(None)
