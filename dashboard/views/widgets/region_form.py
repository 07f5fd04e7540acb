"""The form that adds a region by a name, by a click on the map, or from files."""

import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import streamlit as st

from dashboard.maps import palette
from dashboard.maps.base import base_map
from dashboard.study import hosting
from dashboard.views.session.job import Job, Task
from dashboard.views.session.session import Session
from dashboard.views.widgets import kit, maps
from data import storage
from data.addresses import postcodes
from data.addresses.national_register import credit_for
from data.geometry import MAX_RADIUS_KM, Area
from data.regions import adding, naming
from solver.model.messages import msg


@dataclass(frozen=True)
class _Form:
    """What the manager filled in to add a region.

    Files are held as their bytes: a browser never names a path on the server. `place` is a name
    that is yet to be looked up.
    """

    order: adding.Order
    place: str
    radius_km: float
    extract: bytes | None
    postcodes: bytes | None


def show() -> None:
    session = kit.session()
    say = session.say
    with st.container(border=True):
        st.subheader(say("Add a region"))
        left, right = st.columns(2)
        typed = left.text_input(
            say("Concelho, island, district or town"),
            help=say("Or click the map. With an extract and no place, all of the extract is used."),
        )
        name = right.text_input(say("Name of the region"), max_chars=60)
        place = _meaning(typed)
        left, right = st.columns(2, vertical_alignment="center")
        radius = left.slider(
            say("Radius (km)"),
            5,
            MAX_RADIUS_KM,
            naming.USUAL_RADIUS_KM,
            5,
            disabled=bool(place and place.bounds),
        )
        area = place.bounds or place.area(radius) if place else None
        clicked = _clicked_area(radius) if right.toggle(say("Click the centre on a map")) else None
        extract, register, table, credit = _files()
        if st.button(say("Add the region"), type="primary", disabled=not (name or typed)):
            name = name or (place.name if place else typed.partition(",")[0])
            order = adding.Order(name, clicked or area, None, register, credit)
            wanted = "" if order.area else typed or ("" if extract else name)
            form = _Form(order, wanted, radius, extract, table)
            session.jobs.next = Task(msg("Adding the region"), lambda job: _add(session, form, job))
            st.rerun()


def _meaning(typed: str) -> naming.Named | None:
    """Show the places that a typed name could mean, and return the chosen one, if any."""
    if not typed or not (found := naming.meanings(postcodes.stored(), typed)):
        return None
    labels = [kit.md(each.label) for each in found]
    question = kit.session().say("Which one?")
    at = st.radio(question, range(len(found)), format_func=labels.__getitem__, key=kit.key(typed))
    return found[at]


def _clicked_area(radius_km: float) -> Area | None:
    """Show a map to click a centre on, and return the area around the click, if any."""
    say, centre = kit.session().say, maps.clicked("centre")
    area = Area.around(centre, radius_km) if centre else None
    pins = [(*centre, "✓", palette.ACCENT, say("Centre"))] if centre else []
    overlay = maps.markers(pins=pins, box=area)
    maps.show(base_map(None, None, tiles=True), overlay, "centre", 380, clickable=True)
    return area


def _files() -> tuple[bytes | None, bytes | None, bytes | None, str]:
    """Show the file choosers, and return the extract, register, postcodes and register's credit."""
    say = kit.session().say
    first, second, third = st.columns(3)
    extract = first.file_uploader(
        say("Roads (.osm.pbf), if offline"),
        ["pbf", "osm"],
        help=say(
            "An OpenStreetMap extract, such as all of Portugal from Geofabrik. Without one, the "
            "roads are downloaded."
        ),
    )
    register = second.file_uploader(
        say("Address register, if offline"),
        ["csv", "gz", "zip"],
        help=say(
            "The national pt_addresses.csv.zip, or another list of doors in OpenAddresses' "
            "columns. Without one, the national register is downloaded."
        ),
    )
    table = third.file_uploader(
        say("Postcodes (PT.zip), if offline"),
        ["zip"],
        help=say("GeoNames' table. It is needed once, and downloaded if possible."),
    )
    credit = ""
    if register:
        credit = st.text_input(
            say("Source of the register, for reports"), credit_for(register.name)
        )
    roads, doors, codes = (each.getvalue() if each else None for each in (extract, register, table))
    return roads, doors, codes, credit


def add(order: adding.Order, job: Job) -> adding.Added:
    """Add a region inside a job, replacing a saved one only if the administrator allows it."""
    return adding.add(_as_allowed(order), job.advance)


def _as_allowed(order: adding.Order) -> adding.Order:
    """Return the order, allowed to replace a saved region only if regions are not locked."""
    return replace(order, may_replace=not hosting.regions_are_locked())


def _add(session: Session, form: _Form, job: Job) -> None:
    """Add the region that the form describes, inside a job, and switch the study to it."""
    order = form.order
    adding.name_for(_as_allowed(order))  # refuse a bad name before any long work
    if form.postcodes and hosting.regions_are_locked() and postcodes.stored():
        session.alerts.notices.append(
            msg("This server's own postcode table was used: only its administrator can replace it.")
        )
    elif form.postcodes:
        postcodes.keep(postcodes.read_postcodes(form.postcodes))
    with tempfile.TemporaryDirectory(prefix="boleia-extract-") as folder:
        if form.extract is not None:
            suffix = ".osm.pbf" if b"OSMHeader" in form.extract[:64] else ".osm"
            storage.write_atomically(path := Path(folder, f"extract{suffix}"), form.extract)
            order = replace(order, extract=path)
        if form.place:
            place = adding.find(form.place, order.extract, offline=False)
            session.alerts.notices.append(naming.taken_as(form.place, place))
            order = replace(order, area=place.bounds or place.area(form.radius_km))
        session.use_region(*add(order, job))
