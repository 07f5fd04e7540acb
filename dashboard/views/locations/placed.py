"""The map and the list of where every row was placed."""

from collections import Counter

import streamlit as st

from dashboard.maps import palette
from dashboard.maps.base import base_map
from dashboard.maps.homes import Pin
from dashboard.outputs.request_files import with_coordinates
from dashboard.text import result_sentences
from dashboard.text.tables import Grid
from dashboard.views.locations import carriers
from dashboard.views.widgets import kit, maps
from data.addresses.location import Candidate, Location, Precision
from data.geometry import Area
from data.rows.requests import Entry, Reading
from solver.model.messages import Message, msg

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
WIDEST_CIRCLE_KM, CLOSE_UP_KM = 20, 1.5


def choices(home: Location) -> dict[str, Candidate]:
    """Return the places that a home could be at, by letter.

    A is where it is now, if it can be planned there.
    """
    others = [each for each in home.candidates if each.point != home.point]
    now = [Candidate(home.label, home.point)] if home.point and home.usable else []
    return dict(zip(LETTERS, [*now, *others], strict=False))


def show_map(reading: Reading, shown: Entry | None) -> None:
    """Show the map of all the homes, or a close-up of the `shown` row's home with its choices."""
    session = kit.session()
    say, study = session.say, session.study
    homes = [(result_sentences.who(e.request), study.location(e)) for e in reading.entries]
    usable = [(who, home, home.point) for who, home in homes if home.point and home.usable]
    dots = [(*point, palette.ACCENT, who) for who, _, point in usable]
    home = study.location(shown) if shown else None
    pins: list[Pin] = [
        (*each.point, letter, palette.TRIPS[5], each.title)
        for letter, each in (choices(home) if home else {}).items()
    ]
    points, circle = [each[:2] for each in pins or dots], None
    if home is None:
        doubtful = [(who, point) for who, each, point in usable if each.doubt]
        pins += [(*point, "?", palette.WARNING, who) for who, point in doubtful[:MOST_PINS]]
    elif home.point and home.usable and 0 < (home.uncertainty_km or 0) < WIDEST_CIRCLE_KM:
        circle = home.point, home.uncertainty_km or 0
    for facility in study.case.demand.facilities if study.case else ():
        if not isinstance(facility.place, str):
            pins.append((*facility.place, "H", palette.INK, facility.name))
    pins += carriers.pins()
    if spot := maps.clicked(kit.key("review")):
        pins.append((*spot, "✓", palette.TRIPS[2], say("The spot that you clicked")))
    margin_km = CLOSE_UP_KM if home else 0.4
    area = Area.holding(points).widened(margin_km) if points else None
    # Tiles asked for around one home would tell their server where it is.
    background = base_map(study.region, area, tiles=session.view.tiles and home is None)
    maps.show(
        background, maps.markers(dots, pins, circle=circle), kit.key("review"), 500, clickable=True
    )
    counts = Counter(each.precision for _, each in homes)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(
            " · ".join(
                f"{say.show(label)}: {counts[key]}"
                for key, label in PRECISIONS.items()
                if key in counts
            )
        )
        if home is None:
            maps.tiles_switch()


def show_list(reading: Reading) -> None:
    """Show where every row was placed, and offer the file with its coordinates added."""
    session = kit.session()
    say, study = session.say, session.study
    homes = {entry.row: study.location(entry) for entry in reading.entries}
    with st.expander(say("Where every row was placed")):
        kit.grid(_listing(reading, homes), height=300)
    at_home = {each.row: homes[each.row] for each in reading.entries if not each.away}
    if table := study.table:
        kit.download(
            say("The file with coordinates, for next time"),
            "boleia-coordinates.xlsx",
            lambda: with_coordinates(table, at_home, say),
        )


def _listing(reading: Reading, homes: dict[int, Location]) -> Grid:
    """Return the table of placed rows, with those that cannot be planned or are in doubt first."""
    say = kit.session().say
    titles = (
        say("Row"),
        say("Patient"),
        say("Address"),
        say("Placed at"),
        say("How"),
        say("Uncertainty (km)"),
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
            say.number(home.uncertainty_km, 1) if home.uncertainty_km else "",
            e.request.municipality or home.municipality,
            say.show(home.doubt) if home.doubt else "",
        )
        for e in sorted(
            reading.entries, key=lambda e: (homes[e.row].usable, not homes[e.row].doubt)
        )
        for home in [homes[e.row]]
    ]
    return Grid(dict.fromkeys(titles, "text"), rows)
