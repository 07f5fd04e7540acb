"""The tab on where a service is given: who should change clinic, and where a new one could open."""

from dataclasses import replace

import streamlit as st

from dashboard.maps import homes, palette
from dashboard.study.answers import Answer
from dashboard.study.result import TOWN_REACH_KM, Result
from dashboard.text import cautions, decision_tables
from dashboard.views.session.view import Where
from dashboard.views.what_if import limits, moves_list
from dashboard.views.widgets import answers, kit, maps, searches
from data.case import sites
from data.geometry import km_from
from data.rows.row_reader import coordinates
from solver import Facility, InputError
from solver.model.messages import msg
from solver.model.places import Point
from solver.rules.law import name_key
from solver.what_if.rebooking.moves import Terms

MAP_HEIGHT, MOST_PLACES = 500, 10_000
SMALLEST_TOWN = 2  # the rank of a village


def show(result: Result) -> None:
    say, where = kit.session().say, kit.session().view.where
    if not limits.services(result):
        st.info(say("The file names no service. Add a “Service” column to it."))
        return
    if not (answer := result.answers.get("relocation")):
        about = say(
            "Name a service, and see who should go to another clinic, or what a new clinic would "
            "save. Patients keep their days and times."
        )
        st.write(f"{about} {kit.md(cautions.ONLY_TRANSPORT)}")
    elif not where.service:
        where.service = answer.terms.service
    _terms(result, where)
    if not answer or answer.terms.service != where.service:
        if where.service:
            _map(result, where, None)
        return
    answers.sentences(result, answer)
    left, right = st.columns([3, 2], gap="medium")
    with left:
        _map(result, where, answer)
    if len(answer.options) < 2:
        return
    with right:
        if len(answer.options) > 2:
            answers.choice(answer, first=1)
        kit.plain_table(
            decision_tables.where_rows(result, answer, say), bold=[1] * bool(answer.sites)
        )
        if len(answer.sites) > 1:
            st.caption(
                say(
                    "Only the first town was planned in full. The others had a short search, and "
                    "may save a little more. Name one to plan it in full."
                )
            )
    st.markdown(f"##### {say('Who changes clinic')}", anchors=False)
    moves_list.show(result, answer, _search_again)


def _terms(result: Result, where: Where) -> None:
    """Show the fields of the question, and the button that asks it."""
    say = kit.session().say
    kinds = {
        "existing": say("Another of today's clinics"),
        "best": say("A new clinic, in the best town"),
        "town": say("A new clinic, in a town I name"),
        "point": say("A new clinic, where I click"),
    }
    with st.container(horizontal=True, vertical_alignment="bottom"):
        none = say("Choose a service")
        where.service = limits.service(result, say("Service"), where.service, "where", none)
        where.kind = st.selectbox(
            say("Patients may go to"),
            list(kinds),
            list(kinds).index(where.kind),
            format_func=kinds.__getitem__,
            key=kit.key("where"),
            width=280,
        )
        if where.kind == "town":
            _town(result, where)
        if where.kind == "point":
            _point(where)
        if where.kind == "existing":
            where.growth = limits.growth(where.growth, "where")
        else:
            _places(where)
        is_ready = {"town": where.town, "point": where.point}.get(where.kind, True)
        is_asked = st.button(
            say("Find who should go"), type="primary", disabled=not (where.service and is_ready)
        )
    if where.kind == "point" and where.service:
        st.caption(
            say("Click the map where the new clinic would be, or type its latitude and longitude.")
        )
    if is_asked:
        with kit.errors_shown():
            _search(result, where)
            st.rerun()


def _town(result: Result, where: Where) -> None:
    say, names = kit.session().say, kit.once(result, "towns", lambda: _towns(result))
    where.town = st.selectbox(
        say("Town"),
        names,
        names.index(where.town) if where.town in names else None,
        key=kit.key("town"),
        placeholder=say("Choose a town"),
        width=230,
    )


def _point(where: Where) -> None:
    """Show the field for the new clinic's coordinates, which a click on the map fills in."""
    say, widget, seen = kit.session().say, kit.key("point"), kit.key("point-clicked")
    clicked = maps.clicked(_map_name(where))
    if clicked and clicked != st.session_state.get(seen):
        st.session_state[seen] = where.point = clicked
        st.session_state.pop(widget, None)
    if widget not in st.session_state:
        st.session_state[widget] = "{:.5f}, {:.5f}".format(*where.point) if where.point else ""
    typed = st.text_input(
        say("Latitude, longitude"), key=widget, placeholder=say("e.g. 38.01, -7.87"), width=180
    )
    where.point = None
    if typed.strip():
        try:
            where.point = coordinates(typed)
        except InputError as error:
            kit.session().alerts.report(error)


def _towns(result: Result) -> list[str]:
    """Return the names of the concelhos' seats, and then of the map's other towns."""
    region = result.case.region
    seats = (each.name for each in sites.seats_of(result.case, kit.session().locator().seats))
    towns = (e.name for e in (region.about.towns if region else ()) if e.rank <= SMALLEST_TOWN)
    return list(dict.fromkeys((*sorted(seats, key=name_key), *sorted(towns, key=name_key))))


def _places(where: Where) -> None:
    say = kit.session().say
    st.session_state.setdefault(kit.key("places"), where.places)
    where.places = st.number_input(
        say("Places"),
        1,
        MOST_PLACES,
        None,
        key=kit.key("places"),
        placeholder=say("no limit"),
        width=150,
        help=say("The most patients that the new clinic would take."),
    )


def _search(result: Result, where: Where) -> None:
    """Have the next page view answer the question as the fields put it."""
    session, case = kit.session(), result.case
    fixed = session.study.rebooking.fixed
    if where.kind == "existing":
        _ask(result, Terms(service=where.service, growth=where.growth, fixed=fixed))
        return
    if where.kind == "point" and where.point:
        places = [_site_at(result, where.point)]
    elif where.kind == "town" and where.town:
        places = [sites.site_named(case, session.locator().seats, where.town)]
    else:
        places = sites.seats_of(case, session.locator().seats)
    terms = Terms(service=where.service, growth=0, places=where.places, fixed=fixed)
    searches.for_a_site(result, terms, places)


def _search_again(result: Result) -> None:
    """Ask the last question again, with whoever has been fixed since."""
    _ask(
        result,
        replace(result.answers["relocation"].terms, fixed=kit.session().study.rebooking.fixed),
    )


def _ask(result: Result, terms: Terms) -> None:
    if terms.site:
        searches.for_a_site(result, terms, [terms.site])
    else:
        searches.for_moves(result, "relocation", terms, msg("Trying other clinics"))


def _site_at(result: Result, point: Point) -> Facility:
    """Return a site at a point, named after the town there or else by its coordinates."""
    name, region = "{:.3f}, {:.3f}".format(*point), result.case.region
    if towns := region.about.towns if region else ():
        km = km_from(point, [each.point for each in towns])
        near = [(e.rank, d, e.name) for e, d in zip(towns, km, strict=True) if d <= TOWN_REACH_KM]
        name = min(near)[-1] if near else name
    return sites.site_at(result.case, point, name)


def _map_name(where: Where) -> str:
    """Return the map's key. A map that is already drawn cannot be made to report clicks."""
    return kit.key("where-map", where.kind == "point")


def _map(result: Result, where: Where, answer: Answer | None) -> None:
    """Show the service's homes and clinics, and the point that was clicked."""
    say, is_clickable = kit.session().say, where.kind == "point"
    drawn, clicked = homes.by_clinic(result, where.service, answer, say), []
    site = answer.terms.site if answer else None
    if is_clickable and where.point and not (site and site.place == where.point):
        clicked.append((*where.point, homes.NEW_SITE, palette.ACCENT, say("New clinic")))
    maps.show_homes(drawn, _map_name(where), MAP_HEIGHT, clicked, clickable=is_clickable)
