"""The list of the file's destinations and of the facilities, each of which is settled in place."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from dashboard.maps import palette
from dashboard.study import destinations
from dashboard.study.destinations import Destination
from dashboard.views.locations import placed, pointing
from dashboard.views.locations.pointing import Focus
from dashboard.views.session.view import Subject
from dashboard.views.widgets import kit
from data.case.carriers import find_named
from data.case.facility_names import likeliest, plausible
from data.rows.facilities import FacilityEntry, read_facilities
from data.text import tidy, words
from solver.model.messages import Message, msg, plural
from solver.model.places import Facility, Point

MOST_SUGGESTED = 3
MOST_LINES = 200  # more is a column that was misread, and would freeze the page
_NEW: Subject = ("new facility", "")


def warn(every: Sequence[Destination]) -> None:
    """Say how many journeys have no facility yet."""
    if journeys := sum(each.journeys for each in every if not each.facility):
        left_out = plural(
            "{count:0} journey is left out until you say where its destination is.",
            "{count:0} journeys are left out until you say where their destination is.",
            count=journeys,
        )
        kit.caution([left_out])


def show(every: Sequence[Destination]) -> Focus:
    """Show the unknown destinations, those taken for a facility, and the facilities."""
    say, study = kit.session().say, kit.session().study
    unknown = [each for each in every if not each.facility]
    taken = sorted((each for each in every if each.is_taken), key=lambda e: not e.is_guessed)
    known = study.case.demand.facilities if study.case else ()
    texts = [("text", each.text) for each in (*unknown[:MOST_LINES], *taken[:MOST_LINES])]
    subjects = [*texts, *(("facility", each.id) for each in known), _NEW]
    focus = Focus(pointing.open_subject(subjects, texts[0] if unknown else pointing.NOTHING))
    with pointing.listing("destinations", len(subjects)):
        _texts(unknown, focus)
        _texts(taken, focus)
        _facilities(known, every, focus)
        if pointing.line(_NEW, focus.subject, say("Add a facility or a vehicle's base")):
            _add_one(focus)
    kit.upload(
        say("A file of them settles many at once: name, and address or coordinates"),
        "facilities",
        kit.SPREADSHEETS,
        50,
        _use_file,
    )
    return focus


def _journeys(count: int) -> str:
    return kit.session().say.show(plural("{count:0} journey", "{count:0} journeys", count=count))


def _texts(listed: Sequence[Destination], focus: Focus) -> None:
    """Show some texts under a heading: either all are unknown, or all are taken for a facility."""
    if not listed:
        return
    say, count = kit.session().say, len(listed)
    heading = plural(
        "{count:0} destination is not known yet",
        "{count:0} destinations are not known yet",
        count=count,
    )
    if listed[0].facility:
        heading = plural(
            "{count:0} name stands for a known facility",
            "{count:0} names stand for known facilities",
            count=count,
        )
    st.caption(f"**{kit.md(heading)}**")
    for each in listed[:MOST_LINES]:
        title = each.text or say("Rows with no destination")
        title += f" → {each.facility.name}" if each.facility else ""
        remarks = [_journeys(each.journeys), *[say("guessed from the name")] * each.is_guessed]
        if pointing.line(("text", each.text), focus.subject, title, " · ".join(remarks)):
            with st.container(border=True, gap="xsmall"):
                _choose_facility(each, focus)
                _place_text(each, focus)
    if len(listed) > MOST_LINES:
        st.caption(say("The list shows the first {most:0}.", most=MOST_LINES))


def _choose_facility(destination: Destination, focus: Focus) -> None:
    """Show the known facilities that a text could mean, with the plausible ones as buttons."""
    session, widget = kit.session(), kit.key("facility", destination.text)
    say, offered = session.say, destinations.on_offer(session.study, session.locator())
    names = {
        offered[each].id: f"{each.name} ({each.town})" if each.town else each.name
        for each in likeliest(destination.text, list(offered))
    }

    def answer(key: str) -> None:
        destinations.take_for(session.study, destination, key)
        pointing.settled()

    suggested = [offered[each] for each in plausible(destination.text, list(offered))]
    if destination.facility:
        suggested = [destination.facility]
    for letter, each in zip(placed.LETTERS, suggested[:MOST_SUGGESTED], strict=False):
        focus.pins += [(*at, letter, palette.TRIPS[5], each.name) for at in _point_of(each)]
        focus.close_up += _point_of(each)
        label = f"{letter}: {names.get(each.id, each.name)}"
        st.button(
            kit.literal(f"{label} · {say('right as it is')}" if destination.facility else label),
            key=kit.key("suggested", destination.text, letter),
            width="stretch",
            wrap=True,
            on_click=kit.guarded(answer),
            args=(each.id,),
        )
    if names:
        st.selectbox(
            say("Choose a known facility"),
            list(names),
            None,
            format_func=names.__getitem__,
            key=widget,
            placeholder=say("Choose a hospital or a clinic"),
            on_change=kit.guarded(lambda: answer(st.session_state[widget])),
        )


def _place_text(destination: Destination, focus: Focus) -> None:
    """Show the fields that make a text a facility of its own, or place a listed one at last."""
    session, text = kit.session(), destination.text
    focus.entries = destination.entries
    focus.close_up += _seats_in(text)
    focus.meaning = msg("A click on the map shows where these patients are going.")
    if text:
        focus.meaning = _placing(text)
    listed = find_named(session.study.facilities, text) if text else None
    if listed and (doubt := destinations.facility_doubts(session.study).get(listed.id)):
        st.markdown(kit.md(doubt))
    if spot := pointing.ask(focus, session.say("Its address or coordinates")):
        name = _name_field(focus, listed.name if listed else text)
        entry = FacilityEntry(listed.id if listed else text or name, name, *spot.given)
        _confirm(entry, spot, destination, is_new=not (listed or text))


def _facilities(known: Sequence[Facility], every: Sequence[Destination], focus: Focus) -> None:
    say, doubts = kit.session().say, destinations.facility_doubts(kit.session().study)
    if known:
        heading = plural(
            "{count:0} facility is on the map",
            "{count:0} facilities are on the map",
            count=len(known),
        )
        st.caption(f"**{kit.md(heading)}**")
    going = {each.id: [one for one in every if one.facility == each] for each in known}
    journeys = {key: sum(each.journeys for each in own) for key, own in going.items()}
    for each in sorted(known, key=lambda e: (e.id not in doubts, -journeys[e.id])):
        remarks = [_journeys(journeys[each.id]), *[say("check its place")] * (each.id in doubts)]
        if pointing.line(("facility", each.id), focus.subject, each.name, " · ".join(remarks)):
            focus.entries = [entry for one in going[each.id] for entry in one.entries]
            with st.container(border=True, gap="xsmall"):
                _move(each, doubts.get(each.id), focus)


def _move(facility: Facility, doubt: Message | None, focus: Focus) -> None:
    """Show the fields that move a facility, or take it off the unit's own list."""
    session = kit.session()
    focus.meaning, focus.close_up = _placing(facility.name), _point_of(facility)

    def remove() -> None:
        destinations.remove(session.study, facility.id)
        pointing.settled()

    if doubt:
        st.markdown(kit.md(doubt))
    label = session.say("Another address or coordinates")
    if spot := pointing.ask(focus, label):
        _confirm(FacilityEntry(facility.id, facility.name, *spot.given), spot)
    if any(each.id == facility.id for each in session.study.facilities):
        st.button(session.say("Remove this facility"), on_click=kit.guarded(remove))


def _add_one(focus: Focus) -> None:
    focus.meaning = msg("A click on the map places the new facility.")
    with st.container(border=True, gap="xsmall"):
        name = _name_field(focus, "")
        label = kit.session().say("Its address or coordinates")
        if spot := pointing.ask(focus, label):
            _confirm(FacilityEntry(name, name, *spot.given), spot, is_new=True)


def _name_field(focus: Focus, usual: str) -> str:
    label = kit.session().say("Its name in the results")
    return tidy(st.text_input(label, usual, key=f"{focus.map_name}-name"))


def _confirm(
    entry: FacilityEntry,
    spot: pointing.Spot,
    destination: Destination | None = None,
    *,
    is_new: bool = False,
) -> None:
    """Put a facility at a spot, once that is confirmed. One that `is_new` must move no other."""
    if spot.is_confirmed:
        with kit.errors_shown():
            entry = replace(entry, municipality=spot.municipality)
            destinations.put(kit.session().study, entry, destination, is_new=is_new)
            pointing.settled()
            st.rerun()


def _placing(name: str) -> Message:
    return msg("A click on the map places “{name}”.", name=name)


def _point_of(facility: Facility) -> list[Point]:
    return [] if isinstance(facility.place, str) else [facility.place]


def _seats_in(text: str) -> list[Point]:
    """Return the seats of the concelhos that a text names, where its facility is likely to be."""
    seats = kit.session().locator().seats
    return [point for name, point in seats.items() if f" {words(name)} " in f" {words(text)} "]


def _use_file(content: bytes) -> None:
    destinations.add_listed(kit.session().study, read_facilities(content))
    pointing.settled()
