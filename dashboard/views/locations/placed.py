"""The map and the list of where every row was placed."""

from collections import Counter

import streamlit as st

from dashboard.maps import palette
from dashboard.maps.base import base_map
from dashboard.maps.homes import Dot, Pin
from dashboard.outputs.request_files import with_coordinates
from dashboard.text.tables import Grid
from dashboard.text.trip_sentences import who
from dashboard.views.locations import carriers
from dashboard.views.locations.pointing import Focus
from dashboard.views.widgets import kit, maps
from data.addresses.location import Candidate, Location, Precision
from data.case.homes import query_of
from data.geometry import Area
from data.rows.requests import Entry, Reading
from data.text import words
from solver.model.messages import Message, msg, plural
from solver.model.places import Point

PRECISIONS: dict[Precision, Message] = {
    "coordinates": msg("by coordinates"),
    "chosen": msg("by your choice"),
    "door": msg("at the door"),
    "street": msg("on the street"),
    "postcode": msg("by postcode"),
    "locality": msg("by town"),
    "none": msg("not found"),
}
LETTERS = "ABCDEFGH"
MOST_PINS = 300
CLOSE_UP_KM = 1.5
FADED = "#B4BCC2"
_Homes = list[tuple[Entry, Location, Point]]


def choices(home: Location) -> dict[str, Candidate]:
    """Return the places that a home could be at, by letter.

    A is where it is now, if it can be planned there.
    """
    others = [each for each in home.candidates if each.point != home.point]
    now = [Candidate(home.label, home.point)] if home.point and home.usable else []
    return dict(zip(LETTERS, [*now, *others], strict=False))


def show_map(reading: Reading, focus: Focus) -> None:
    """Show the map of the question in hand, under a line that says what a click on it does."""
    session = kit.session()
    homes = {query_of(e): (e, session.study.location(e)) for e in reading.entries}
    usable = [(e, home, home.point) for e, home in homes.values() if home.point and home.usable]
    dots = _dots(usable, focus)
    pins = _pins(usable, focus)
    points = focus.close_up or [each[:2] for each in dots or pins]
    area = Area.holding(points).widened(CLOSE_UP_KM if focus.close_up else 0.4) if points else None
    # Tiles asked for around one home would tell their server where it is.
    is_private, is_asking = focus.subject[0] == "home", focus.meaning is not None
    if focus.meaning:
        st.markdown(f":material/ads_click: **{kit.md(focus.meaning)}**")
    else:
        st.write(session.say("Clicks on the map change nothing until you choose what to place."))
    maps.show(
        base_map(session.study.region, area, tiles=session.view.tiles and not is_private),
        maps.markers(dots, pins, circle=focus.circle, names=_seats(), click_through=is_asking),
        focus.map_name,
        500,
        clickable=is_asking,
    )
    keys = [msg("A dot is a home, H a facility and + a carrier.")]
    keys += [msg("The dark dots are this destination's patients.")] * bool(focus.entries)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption(" ".join(map(kit.md, keys)))
        if not is_private:
            maps.tiles_switch()


def _dots(homes: _Homes, focus: Focus) -> list[Dot]:
    """Return a dot for each home. If the question is about some of them, the others are faded."""
    own = set(map(query_of, focus.entries))
    return [
        (
            *point,
            FADED if own and query_of(entry) not in own else palette.ACCENT,
            who(entry.request),
        )
        for entry, _, point in sorted(homes, key=lambda each: query_of(each[0]) in own)
    ]


def _pins(homes: _Homes, focus: Focus) -> list[Pin]:
    """Return the facilities and the question's own pins or, with no question, every doubt."""
    case, lettered = kit.session().study.case, {each[:2] for each in focus.pins}
    pins: list[Pin] = [
        (*each.place, "H", palette.INK, each.name)
        for each in (case.demand.facilities if case else ())
        if not isinstance(each.place, str) and each.place not in lettered
    ]
    if focus.meaning:
        return pins + focus.pins
    doubtful = [(*at, "?", palette.WARNING, who(e.request)) for e, home, at in homes if home.doubt]
    return [*pins, *carriers.pins(), *doubtful[:MOST_PINS]]


def _seats() -> dict[str, Point]:
    """Return the concelhos' seats that the region's own map does not name."""
    locator = kit.session().locator()
    named = {words(each.name) for each in locator.region.about.towns} if locator.region else set()
    return {name: point for name, point in locator.seats.items() if words(name) not in named}


def how_homes_were_placed(reading: Reading) -> list[Message]:
    """Return the sentences that say how exactly the file's different homes were found."""
    session = kit.session()
    say = session.say
    homes = {query_of(each): session.study.location(each) for each in reading.entries}
    counts = Counter(each.precision for each in homes.values())
    lost = counts.pop("none", 0)
    ways = [
        f"{say.number(counts[e], 0)} {say.show(PRECISIONS[e])}" for e in PRECISIONS if e in counts
    ]
    found = plural(
        "Boleia placed {count:0} home: {ways}.",
        "Boleia placed {count:0} homes: {ways}.",
        count=counts.total(),
        ways=say.listed(ways),
    )
    if len(counts) == 1:
        found = plural(
            "Boleia placed {count:0} home {how}.",
            "Boleia placed {count:0} homes {how}.",
            count=counts.total(),
            how=PRECISIONS[next(iter(counts))],
        )
    not_found = plural("{count:0} was not found.", "{count:0} were not found.", count=lost)
    return [found] * bool(counts) + [not_found] * bool(lost)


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
