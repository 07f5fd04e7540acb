"""Step 2: the region, and where the facilities, the homes and the carriers are."""

from collections.abc import Sequence

import streamlit as st

from dashboard.study.destinations import Destination, destinations
from dashboard.study.review import Doubt, doubts
from dashboard.views.locations import carriers, facilities, placed, proposal, review
from dashboard.views.widgets import kit, planning, regions
from data.rows.requests import Reading
from solver.model.messages import msg, plural


def show() -> None:
    session = kit.session()
    say, study = session.say, session.study
    if study.reading is None:
        st.info(say("Start with the patients, in step 1."))
        return
    if study.region is None or session.view.wants_region:
        proposal.show(study.reading)
        return
    heading, placing = st.container(horizontal=True, vertical_alignment="center"), st.container()
    if not study.is_placed:
        with placing:
            _place()
    with heading:
        _heading()
    if study.has_placed_all():
        _questions(study.reading)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        regions.choose()
        is_managing = st.toggle(say("Add or remove a region"), key=kit.key("manage-regions"))
    regions.missing_register(study.region)
    if is_managing:
        regions.manage()


def _place() -> None:
    session = kit.session()
    title = session.say("Placing addresses…")
    bar = st.progress(0.0, title)
    with kit.errors_shown():
        session.study.place(session.locator(), lambda done: bar.progress(done, title))
    bar.empty()


def _heading() -> None:
    say, case = kit.session().say, kit.session().study.case
    ready = len(case.demand.requests) if case else 0
    title = plural(
        "{count:0} journey ready to plan", "{count:0} journeys ready to plan", count=ready
    )
    st.subheader(kit.md(title if ready else msg("No journey is ready to plan yet")))
    st.button(say("Plan now"), disabled=not ready, on_click=kit.guarded(planning.start))
    kit.go_button(say("Next: rules and fleet"), "rules", disabled=not ready)


def _questions(reading: Reading) -> None:
    """Show one kind of question, beside a map that is about that alone."""
    study = kit.session().study
    every, queue = destinations(study), doubts(study)
    facilities.warn(every)
    kit.caution(study.facility_warnings)
    regions.rows_outside(reading)
    review.warn(queue)
    carriers.warn()
    notes = study.case.demand.notes if study.case else ()
    kit.caution([each for each in notes if each not in reading.notes])
    left, right = st.columns(2, gap="medium")
    with left:
        part = _part(every, queue)
        if part == "destinations":
            focus = facilities.show(every)
        else:
            focus = review.show(reading, queue) if part == "homes" else carriers.show()
    with right:
        placed.show_map(reading, focus)
    if part == "homes":
        placed.show_list(reading)


def _part(every: Sequence[Destination], queue: Sequence[Doubt]) -> str:
    """Show the tabs and return the open one. Until one is chosen, it is where the work is."""
    session = kit.session()
    say, view = session.say, session.view
    unknown = sum(not each.facility for each in every)
    titles = {
        "destinations": say("Destinations"),
        "homes": say("Homes"),
        "carriers": say("Carriers"),
    }
    for part, count in (("destinations", unknown), ("homes", len(queue))):
        if count:
            titles[part] = say("{tab} ({count:0} to settle)", tab=titles[part], count=count)
    usual = view.locating or (
        "destinations" if unknown or session.study.facility_warnings else "homes"
    )
    part = kit.tabs(say("What to place"), titles, usual)
    if part != usual:
        view.locating, view.subject = part, None
    return part
