"""Doubtful places: see them on the map, and pick a candidate or click the right spot."""

from collections import Counter
from typing import TYPE_CHECKING

import streamlit as st

from dashboard.maps import palette
from dashboard.maps.base import base_map
from dashboard.outputs.request_files import with_coordinates
from dashboard.text import result_sentences
from dashboard.text.tables import Grid
from dashboard.views import carriers, kit, maps
from data.addresses.location import Location, Precision
from data.files.requests import Entry, Reading
from data.geometry import Area
from solver.model.messages import Message, msg
from solver.model.places import Point

if TYPE_CHECKING:
    from streamlit.delta_generator import DeltaGenerator

PRECISIONS: dict[Precision, Message] = {
    "coordinates": msg("by coordinates"),
    "chosen": msg("chosen by you"),
    "door": msg("at the door"),
    "street": msg("on the street"),
    "postcode": msg("by postcode"),
    "locality": msg("by town"),
    "none": msg("not found"),
}
LETTERS = "ABCDEFGH"
MOST_PINS = 300


def show(reading: Reading, left: "DeltaGenerator", right: "DeltaGenerator") -> None:
    session = kit.session()
    say, study = session.say, session.study
    homes = {entry.row: study.location(entry) for entry in reading.entries}
    entries = {
        entry.row: entry
        for entry in sorted(
            reading.entries, key=lambda e: (homes[e.row].usable, not homes[e.row].doubt)
        )
    }
    doubtful, lost = (
        sum(bool(each.doubt) for each in homes.values()),
        sum(not each.usable for each in homes.values()),
    )
    with left:
        counts = Counter(home.precision for home in homes.values())
        st.caption(
            " · ".join(
                f"{say.show(label)}: {counts[key]}"
                for key, label in PRECISIONS.items()
                if key in counts
            )
        )
        if doubtful:
            lines = [msg("Places to check: {count}.", count=doubtful)]
            if lost:
                lines.append(
                    msg("Left out of the plan until they are placed: {count}.", count=lost)
                )
            st.warning(kit.list_of(lines), icon=":material/location_searching:")

        def label(row: int) -> str:
            request, mark = entries[row].request, "⚠ " if homes[row].doubt else ""
            return f"{mark}{entries[row].row_name} · {request.label} · {request.address}"

        row = st.selectbox(
            say("Check or move a patient"),
            list(entries),
            None,
            format_func=label,
            key=kit.key("row"),
            placeholder=say("Choose a row"),
        )
        spot = maps.clicked(kit.key("review", row) if row else kit.key("review"))
        if row:
            _choices(entries[row], homes[row], spot)
    with right:
        _map(entries, homes, row, spot)
    with st.expander(say("Where every row was placed")):
        kit.grid(_listing(entries, homes), height=300)
    if table := study.table:
        kit.download(
            say("The file with coordinates, for next time"),
            "boleia-coordinates.xlsx",
            lambda: with_coordinates(
                table, {r: homes[r] for r in homes if not entries[r].away}, say
            ),
        )


def _choices(entry: Entry, home: Location, spot: Point | None) -> None:
    session = kit.session()
    say = session.say

    def choose(point: Point) -> None:
        session.study.choose_spot(entry, point, session.locator())
        session.refresh()

    st.caption(
        kit.md(home.doubt)
        if home.doubt
        else kit.literal(f"{home.label} ({say.show(PRECISIONS[home.precision])})")
    )
    if home.doubt and home.usable:
        st.button(
            say("It is right as it is"),
            icon=":material/check:",
            on_click=kit.guarded(choose),
            args=(home.point,),
        )
    for letter, candidate in zip(LETTERS, home.candidates, strict=False):
        st.button(
            kit.literal(f"{letter}: {candidate.label}"),
            on_click=kit.guarded(choose),
            args=(candidate.point,),
        )
    label = (
        say("Use the spot that I clicked") if spot else say("Or click the right spot on the map")
    )
    st.button(
        label,
        type="primary" if spot else "secondary",
        disabled=spot is None,
        on_click=kit.guarded(choose),
        args=(spot,),
    )


def _map(
    entries: dict[int, Entry], homes: dict[int, Location], row: int | None, spot: Point | None
) -> None:
    session = kit.session()
    say, study = session.say, session.study
    shown = {
        number: home.point
        for number, home in homes.items()
        if home.point and home.usable and row in (None, number)
    }
    dots = [
        (*point, palette.ACCENT, result_sentences.who(entries[number].request))
        for number, point in shown.items()
    ]
    pins = [
        (*point, "?", palette.WARNING, result_sentences.who(entries[number].request))
        for number, point in shown.items()
        if homes[number].doubt
    ][:MOST_PINS]
    if row:
        pins += [
            (*each.point, letter, palette.TRIPS[5], each.label)
            for letter, each in zip(LETTERS, homes[row].candidates, strict=False)
        ]
    points = [each[:2] for each in (*dots, *pins)]
    for facility in study.case.demand.facilities if study.case else ():
        if not isinstance(facility.place, str):
            pins.append((*facility.place, "H", palette.INK, facility.name))
    pins += carriers.pins()
    if spot:
        pins.append((*spot, "✓", palette.TRIPS[2], say("The spot that you clicked")))
    area = Area.holding(points).widened(0.4) if points else None
    name = kit.key("review", row) if row else kit.key("review")
    maps.show(
        base_map(study.region, area, tiles=session.tiles),
        maps.markers(dots, pins),
        name,
        470,
        clickable=True,
    )
    maps.tiles_switch()


def _listing(entries: dict[int, Entry], homes: dict[int, Location]) -> Grid:
    say = kit.session().say
    titles = (
        say("Patient"),
        say("Address"),
        say("Placed at"),
        say("How"),
        say("Concelho"),
        say("What to check"),
    )
    rows = [
        (
            e.row_name,
            e.request.label,
            e.request.address,
            home.label,
            say.show(PRECISIONS[home.precision]),
            e.request.municipality or home.municipality,
            say.show(home.doubt) if home.doubt else "",
        )
        for row, e in entries.items()
        for home in [homes[row]]
    ]
    return Grid(dict.fromkeys((say("Row"), *titles), "text"), rows)
