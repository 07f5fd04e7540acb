"""The carriers that trips start from, with the means to add, move, switch off or upload them."""

from dataclasses import replace

import streamlit as st

from dashboard.maps import palette
from dashboard.maps.homes import Pin
from dashboard.views.locations import pointing
from dashboard.views.locations.pointing import Focus
from dashboard.views.session.view import Subject
from dashboard.views.widgets import kit
from data.case.carriers import Carriers, find_named, usual_carriers
from data.rows.facilities import CarrierEntry, read_carriers
from data.text import tidy
from solver.model.errors import InputError
from solver.model.messages import msg, plural

SOURCES = {
    "none": msg("No carrier is known, so trips start at the facility, which about doubles the km."),
    "list": msg("This is the unit's own list, which is saved with the study."),
    "stations": msg(
        "These are the region's fire and ambulance stations. Switch off any that you do not use."
    ),
    "seats": msg(
        "Boleia assumes one at the seat of each concelho. Move them, or give your own list."
    ),
}
_NEW: Subject = ("new carrier", "")


def warn() -> None:
    study = kit.session().study
    if study.case and study.case.demand.carriers and study.scenario.settings.uses_carriers:
        kit.caution(study.case.demand.carriers.warnings)


def show() -> Focus:
    """Show the carriers. The first change turns the region's into the unit's own list."""
    session = kit.session()
    say, study = session.say, session.study
    placed = (study.case.demand.carriers if study.case else None) or Carriers()
    entries = usual_carriers(session.locator()) if study.carriers is None else study.carriers
    subjects = [("carrier", str(at)) for at in range(len(entries))]
    focus = Focus(pointing.open_subject([*subjects, _NEW]), pins=pins())
    in_use = plural(
        "{count:0} carrier is in use.", "{count:0} carriers are in use.", count=len(placed.everyone)
    )
    rule = msg(
        "A trip starts at the carrier nearest to its first patient, unless the file names one."
    )
    lines = [in_use, rule] * bool(placed.everyone) + [SOURCES[placed.source]]
    st.caption(" ".join(map(kit.md, lines)))
    with pointing.listing("carriers", len(entries)):
        if pointing.line(_NEW, focus.subject, say("Add a carrier")):
            _add_one(entries, focus)
        for at, subject in enumerate(subjects):
            if pointing.line(subject, focus.subject, _label(entries[at])):
                _change(entries, at, focus)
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
    return focus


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
    kit.session().study.set_carriers(entries)
    pointing.settled()


def _change(entries: tuple[CarrierEntry, ...], at: int, focus: Focus) -> None:
    """Show the fields that move a carrier's base, or switch it off or on."""
    say, case, entry = kit.session().say, kit.session().study.case, entries[at]
    focus.meaning = msg("A click on the map moves the base of “{name}”.", name=entry.name)
    placed = case.demand.carriers.everyone if case and case.demand.carriers else ()
    base = next((each.place for each in placed if each.id == entry.id), entry.point)
    focus.close_up = [base] if isinstance(base, tuple) else []

    def put(changed: CarrierEntry) -> None:
        _use((*entries[:at], changed, *entries[at + 1 :]))

    with st.container(border=True, gap="xsmall"):
        spot = pointing.ask(focus, say("Another address or coordinates"))
        if spot and spot.is_confirmed:
            point, address = spot.given
            put(replace(entry, point=point, address=address, municipality="", assumed=False))
            st.rerun()
        st.button(
            say("Switch it off") if entry.active else say("Switch it on"),
            on_click=kit.guarded(put),
            args=(replace(entry, active=not entry.active),),
        )


def _add_one(entries: tuple[CarrierEntry, ...], focus: Focus) -> None:
    say = kit.session().say
    focus.meaning = msg("A click on the map places the new carrier's base.")
    with st.container(border=True, gap="xsmall"), kit.errors_shown():
        name = tidy(st.text_input(say("The carrier's name"), key=kit.key("carrier-name")))
        spot = pointing.ask(focus, say("Its address or coordinates"))
        if not (spot and spot.is_confirmed):
            return
        if not name:
            raise InputError(msg("Give the carrier a name."))
        if find_named(entries, name):
            raise InputError(
                msg(
                    "There is already a carrier named “{name}”. Choose it, or another name.",
                    name=name,
                )
            )
        _use((*entries, CarrierEntry(name, name, *spot.given)))
        st.rerun()
