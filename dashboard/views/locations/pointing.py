"""The one question that step 2's map shows, and its answer: a place that is typed or clicked."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.maps import palette
from dashboard.maps.homes import Pin
from dashboard.views.session.view import Subject
from dashboard.views.widgets import kit, maps
from data.addresses.location import Location
from data.case.locator import Query
from data.rows.requests import Entry
from data.text import tidy
from solver.model.messages import Message, msg
from solver.model.places import Point

LIST_HEIGHT, MOST_IN_VIEW = 440, 5
NOTHING: Subject = ("none", "")
"""The subject while the manager has closed every line of a list."""


@dataclass
class Focus:
    """What the map shows of the question in hand.

    `meaning` says what a click does; with none, a click does nothing. The map is framed around the
    `close_up`, or else around all the homes, of which those of the `entries` stand out.
    """

    subject: Subject = NOTHING
    meaning: Message | None = None
    close_up: list[Point] = field(default_factory=list)
    pins: list[Pin] = field(default_factory=list)
    entries: Sequence[Entry] = ()
    circle: tuple[Point, float] | None = None

    @property
    def map_name(self) -> str:
        """The map's key. It is the question's own, so that a click never answers another."""
        return kit.key("map", *self.subject)


class Spot(NamedTuple):
    """A place that the manager gave, and the `address` that it was found by, if any."""

    point: Point
    address: str
    municipality: str
    is_confirmed: bool

    @property
    def given(self) -> tuple[Point | None, str]:
        """The point or else the address, which keeps the doubt of a place that is roughly found."""
        return None if self.address else self.point, self.address


def ask(focus: Focus, label: str) -> Spot | None:
    """Show the field for a place and its button, and return the last place typed or clicked.

    The place is added to the `focus`, so that it is seen on the map before it is confirmed.
    """
    session, clicked = kit.session(), maps.clicked(focus.map_name)
    say, framed = session.say, f"{focus.map_name}-framed"
    row = st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall")
    typed = row.text_input(
        label,
        key=f"{focus.map_name}-typed-{clicked}",  # a new click empties the field
        placeholder=say("Street and town, or 38.0138, -7.8697"),
    )
    point, address = maps.typed_or_clicked(tidy(typed), clicked)
    found = session.locator().locate([Query(address, point)])[0] if point or address else None
    is_confirmed = row.button(say("Confirm"), type="primary", disabled=not (found and found.usable))
    if found is None:
        st.caption(say("Press Enter to see what you typed on the map, or click the map instead."))
        return None
    if not (found.point and found.usable):
        st.error(kit.md(_refusal(found)))
        return None
    if tidy(typed):
        st.session_state[framed] = found.point  # kept, so that a click can then refine it
    focus.close_up = [st.session_state[framed]] if framed in st.session_state else focus.close_up
    focus.pins.append((*found.point, "✓", palette.TRIPS[5], say("The place that you gave")))
    st.markdown(f":small[{' '.join(map(kit.md, _description(found, address)))}]")
    return Spot(found.point, address, found.municipality, is_confirmed)


def _refusal(found: Location) -> Message:
    if found.off_the_map:
        return msg("That place is outside this region. Correct it, or use a larger region.")
    return msg("That address was not found. Add its town or postcode, or give coordinates.")


def _description(found: Location, address: str) -> list[Message]:
    """Return what a place was taken for, and any reason to doubt it."""
    lines = [msg("It is marked ✓ on the map.")]
    if address:
        lines = [msg("It was found at {place}, and is marked ✓ on the map.", place=found.label)]
    if found.doubt:
        lines.append(found.doubt)
    elif found.precision in ("postcode", "locality"):
        lines.append(msg("Only the town was found, not the street."))
    return lines


def open_subject(subjects: Sequence[Subject], usual: Subject = NOTHING) -> Subject:
    """Return the subject of a list's open line: the manager's choice, or else the `usual` one."""
    chosen = kit.session().view.subject
    return chosen if chosen and chosen in (*subjects, NOTHING) else usual


def settled() -> None:
    """Close the question in hand, so that the next one opens."""
    session = kit.session()
    session.view.subject = None
    session.refresh()


def listing(name: str, lines: int) -> DeltaGenerator:
    """Return the place for a list, which scrolls if it is long, so that the map stays beside it.

    It starts at its top again after each answer, where the next question is.
    """
    return st.container(
        border=True,
        height=LIST_HEIGHT if lines > MOST_IN_VIEW else "content",
        gap="xxsmall",
        key=kit.key("list", name),
    )


def line(subject: Subject, opened: Subject, title: str, remark: str = "") -> bool:
    """Show a line of a list, which opens and closes, and return whether it is the open one."""
    view, is_open = kit.session().view, subject == opened

    def turn() -> None:
        view.subject = NOTHING if is_open else subject

    name = f"**{kit.literal(title)}**" if is_open else kit.literal(title)
    st.button(
        f"{name} · {kit.literal(remark)}" if remark else name,
        key=kit.key("line", *subject),
        type="tertiary",
        icon=":material/expand_more:" if is_open else ":material/chevron_right:",
        wrap=True,
        on_click=kit.guarded(turn),
    )
    return is_open
