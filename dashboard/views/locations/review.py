"""The review of doubtful places, one by one: pick a candidate, click the right spot, or accept."""

import streamlit as st

from dashboard.study.review import Doubt, doubts
from dashboard.views.locations import placed
from dashboard.views.widgets import kit, maps
from data.addresses.belief import ANYWHERE_KM
from data.addresses.location import Candidate, Location
from data.geometry import km_from
from data.rows.requests import Entry, Reading
from solver.model.messages import msg
from solver.model.places import Point


def show(reading: Reading) -> Entry | None:
    """Show the row under review and return it: the one picked, or else the first in the queue."""
    session = kit.session()
    say, study = session.say, session.study
    order = {row: at for at, row in enumerate(session.view.postponed)}
    queue = sorted(doubts(study), key=lambda each: order.get(each.entries[0].row, -1))
    entries = {each.row: each for each in reading.entries}
    picked = entries.get(session.view.reviewing or 0)
    current = Doubt((picked,), study.location(picked)) if picked else next(iter(queue), None)
    if current:
        with st.container(border=True, gap="xsmall"):
            if queue:
                _heading(queue)
            _question(current)
            _other_ways(current, queue, is_picked=picked is not None)

    def label(row: int) -> str:
        request, mark = entries[row].request, "⚠ " if study.location(entries[row]).doubt else ""
        return f"{mark}{entries[row].row_name} · {request.label} · {request.address}"

    st.selectbox(
        say("Check or move a patient"),
        list(entries),
        list(entries).index(picked.row) if picked else None,
        format_func=label,
        key=(widget := kit.key("row")),
        placeholder=say("Choose a row"),
        on_change=kit.guarded(lambda: _turn_to(st.session_state[widget])),
    )
    return current.entries[0] if current else None


def _turn_to(row: int | None) -> None:
    """Review this row next or, with None, the first in the queue."""
    session = kit.session()
    session.view.reviewing = row
    session.refresh()


def _heading(queue: list[Doubt]) -> None:
    lines = [msg("Places to check: {count}.", count=len(queue))]
    if lost := sum(len(each.entries) for each in queue if not each.home.usable):
        lines.append(msg("Left out of the plan until they are placed: {count}.", count=lost))
    st.warning(" ".join(map(kit.md, lines)), icon=":material/location_searching:")


def _question(doubt: Doubt) -> None:
    """Show a doubtful address, why it is in doubt, and a button for each place it could be."""
    say, entry, home = kit.session().say, doubt.entries[0], doubt.home
    who = [say("Row {row}", row=entry.row_name), entry.request.label]
    if more := len(doubt.entries) - 1:
        who.append(say("more rows with this address: {count}", count=more))
    written = entry.request.address or ", ".join(map(str, entry.point or ())) or "—"
    st.markdown(f"**{kit.literal(written)}**  \n:gray[{kit.literal(' · '.join(who))}]")
    why = [home.doubt or msg("Placed {how}.", how=placed.PRECISIONS[home.precision])]
    if home.usable and 0 < (km := home.uncertainty_km or 0) < ANYWHERE_KM:
        why.append(msg("It may be {km:1} km off.", km=km))
    st.markdown(" ".join(map(kit.md, why)))
    for letter, candidate in placed.choices(home).items():
        st.button(
            kit.literal(f"{letter}: {_describe(candidate, home)}"),
            key=kit.key("choice", letter),
            width="stretch",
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


def _other_ways(doubt: Doubt, queue: list[Doubt], *, is_picked: bool) -> None:
    """Show the buttons that use a clicked spot, postpone this doubt, or accept all the rest."""
    session, spot = kit.session(), maps.clicked(kit.key("review"))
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

    st.button(
        say("Use the spot that I clicked") if spot else say("Or click the right spot on the map"),
        type="primary" if spot else "secondary",
        width="stretch",
        disabled=spot is None,
        on_click=kit.guarded(_choose),
        args=(entry, spot),
    )
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        if is_picked or len(queue) > 1:
            st.button(say("Later"), icon=":material/skip_next:", on_click=kit.guarded(postpone))
        if usable := sum(each.home.usable for each in queue):
            st.button(
                say("Accept the rest ({count})", count=usable),
                icon=":material/done_all:",
                help=say("They are planned where they are now, and the result says how many."),
                on_click=kit.guarded(accept),
            )


def _choose(entry: Entry, point: Point) -> None:
    session = kit.session()
    session.study.choose_spot(entry, point, session.locator())
    _turn_to(None)
