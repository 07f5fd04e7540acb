"""The carriers that trips start from, with the means to add, move, switch off or upload them."""

from dataclasses import replace

import streamlit as st

from dashboard.maps import palette
from dashboard.maps.homes import Pin
from dashboard.views.widgets import kit, maps
from data.case.carriers import find_named, usual_carriers
from data.rows.facilities import CarrierEntry, read_carriers
from data.text import tidy
from solver.model.errors import InputError
from solver.model.messages import msg

SOURCES = {
    "none": msg("None is known, so trips start at the facility, which about doubles the km."),
    "list": msg("The unit's own list. It is saved with the study."),
    "stations": msg(
        "The region's fire and ambulance stations. Switch off any that you do not use."
    ),
    "seats": msg("Assumed: one at the seat of each concelho. Move them, or give your own list."),
}


def show() -> None:
    session = kit.session()
    say, study = session.say, session.study
    placed = study.case.demand.carriers if study.case else None
    if placed is None:
        return
    if study.scenario.settings.uses_carriers:
        kit.banner(st.warning, placed.warnings, "warning")
    title = say("Carriers in use: {count}", count=len(placed.everyone))
    with st.expander(title, expanded=session.view.editing_carriers or not placed.everyone):
        rule = msg(
            "A trip starts at the carrier nearest to its first patient, unless the file names one."
        )
        st.caption(f"{kit.md(rule)} {kit.md(SOURCES[placed.source])}")
        _editor()
        kit.upload(
            say("A file of carriers: name, and address or coordinates"),
            "carriers",
            kit.SPREADSHEETS,
            50,
            lambda content: _use(read_carriers(content)),
        )
        if study.carriers is not None:
            st.button(
                say("Use the region's carriers instead"), on_click=kit.guarded(_use), args=(None,)
            )


def pins() -> list[Pin]:
    """Return map pins for the carriers in use, and for those that are switched off."""
    session = kit.session()
    study = session.study
    placed = study.case.demand.carriers if study.case else None
    in_use = [
        (*each.place, "+", palette.CARRIER, each.name)
        for each in (placed.everyone if placed else ())
        if not isinstance(each.place, str)
    ]
    return in_use + [
        (*each.point, "+", palette.ALONE, _label(each))
        for each in study.carriers or ()
        if each.point and not each.active
    ]


def _label(entry: CarrierEntry) -> str:
    say = kit.session().say
    if not entry.active:
        return say("{name} (switched off)", name=entry.name)
    return say("{name} (assumed)", name=entry.name) if entry.assumed else entry.name


def _use(entries: tuple[CarrierEntry, ...] | None) -> None:
    """Make these the unit's own carriers or, with None, go back to the region's."""
    session = kit.session()
    session.study.set_carriers(entries)
    session.view.editing_carriers = True
    session.refresh()


def _editor() -> None:
    """Show the fields that add a carrier, move one or switch one off.

    The first change turns the region's carriers into the unit's own list.
    """
    session = kit.session()
    say, listed = session.say, session.study.carriers
    entries = usual_carriers(session.locator()) if listed is None else listed
    at = st.selectbox(
        say("Carrier"),
        range(len(entries)),
        None,
        format_func=lambda each: _label(entries[each]),
        key=kit.key("carrier"),
        placeholder=say("Choose one to move it or switch it off"),
    )
    name = (
        entries[at].name
        if at is not None
        else tidy(st.text_input(say("Or name a new carrier"), key=kit.key("carrier-name")))
    )
    typed = tidy(
        st.text_input(
            say("Its base: an address, coordinates, or a click on the map"),
            key=kit.key("carrier-where"),
        )
    )
    point, address = maps.typed_or_clicked(typed, maps.clicked(kit.key("review")))

    def put(entry: CarrierEntry) -> None:
        if at is None and find_named(entries, name):
            raise InputError(
                msg(
                    "There is already a carrier named “{name}”. Choose it, or another name.",
                    name=name,
                )
            )
        position = len(entries) if at is None else at
        _use((*entries[:position], entry, *entries[position + 1 :]))

    chosen = CarrierEntry(name, name) if at is None else entries[at]
    with st.container(horizontal=True):
        st.button(
            say("Add the carrier") if at is None else say("Move it there"),
            disabled=not name or not (point or address),
            on_click=kit.guarded(put),
            args=(replace(chosen, point=point, address=address, municipality="", assumed=False),),
        )
        if at is not None:
            st.button(
                say("Switch it off") if chosen.active else say("Switch it on"),
                on_click=kit.guarded(put),
                args=(replace(chosen, active=not chosen.active),),
            )
