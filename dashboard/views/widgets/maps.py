"""Folium maps inside the page."""

from collections.abc import Iterable, Mapping

import folium
import streamlit as st
from streamlit_folium import st_folium

from dashboard.maps import palette
from dashboard.maps.base import Script, pack
from dashboard.maps.homes import Dot, Homes, Pin
from dashboard.views.widgets import kit
from data.geometry import Area
from data.rows.row_reader import coordinates
from solver.model.errors import InputError
from solver.model.places import Point

_TRIP_CLICK = "last_object_clicked_popup"  # layers.js writes a trip's number and the moment there


def markers(
    dots: Iterable[Dot] = (),
    pins: Iterable[Pin] = (),
    *,
    box: Area | None = None,
    circle: tuple[Point, float] | None = None,
    names: Mapping[str, Point] | None = None,
    click_through: bool = False,
) -> folium.FeatureGroup:
    """Return a map layer of dots and pins, with any box, circle and place names.

    A `circle` is a centre and its radius in km. With `click_through`, a click on a pin is one on
    the map too.
    """
    data = {
        "dots": list(dots),
        "pins": list(pins),
        "box": box and [[box.south, box.west], [box.north, box.east]],
        "circle": circle,
        "names": dict(names or {}),
        "clickThrough": click_through,
        "outline": palette.ACCENT,
    }
    group = folium.FeatureGroup(control=False)
    Script("markers", pack(data)).add_to(group)
    return group


def show(
    background: folium.Map,
    overlay: folium.FeatureGroup | None,
    name: str,
    height: int,
    *,
    clickable: bool = False,
) -> None:
    """Show a map with a layer over it, under the key `name`.

    It returns nothing to the page but clicks, so panning reruns nothing. If it is `clickable`, a
    click anywhere counts; otherwise only one on a trip.
    """
    returned = ["last_clicked" if clickable else _TRIP_CLICK]
    say = kit.session().say
    words = {
        "language": say.code,
        "map": say("Map"),
        "in": say("Zoom in"),
        "out": say("Zoom out"),
        "picture": say("Download as a picture, with any homes that are on the map"),
    }
    Script("tools", pack(words)).add_to(background)
    st_folium(
        background,
        name,
        height,
        use_container_width=True,
        returned_objects=returned,
        feature_group_to_add=overlay,
    )


def show_homes(
    homes: Homes, name: str, height: int, more: Iterable[Pin] = (), *, clickable: bool = False
) -> None:
    """Show a map of homes with its legend, and any `more` pins."""
    background = homes.background(tiles=kit.session().view.tiles)
    layer = markers(homes.dots, (*homes.pins, *more), click_through=clickable)
    show(background, layer, name, height, clickable=clickable)


def clicked(name: str) -> Point | None:
    """Return the point last clicked on the map of that name, if any.

    It can be asked for before the map is drawn.
    """
    spot = (st.session_state.get(name) or {}).get("last_clicked")
    return (round(spot["lat"], 6), round(spot["lng"], 6)) if spot else None


def newly_clicked_trip(name: str) -> int | None:
    """Return the position in the plan of the trip clicked on that map, once for each click."""
    click, seen = (st.session_state.get(name) or {}).get(_TRIP_CLICK), f"{name}-click"
    if not click or click == st.session_state.get(seen):
        return None
    st.session_state[seen] = click
    return int(click.split()[0]) - 1


def typed_or_clicked(typed: str, clicked_spot: Point | None) -> tuple[Point | None, str]:
    """Return a place as a point or as an address, from what was typed or else from a click."""
    try:
        return coordinates(typed) if typed else clicked_spot, ""
    except InputError:
        return None, typed


def tiles_switch() -> None:
    """Show the switch for the maps' online background."""
    session = kit.session()
    session.view.tiles = st.toggle(
        session.say("Online background"),
        session.view.tiles,
        key=kit.key("tiles"),
        help=session.say(
            "From OpenStreetMap, whose server then sees the area on view, in squares of about 8 "
            "km. It is never sent a patient."
        ),
    )
