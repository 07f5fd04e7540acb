"""Step 2: the region, the facilities, the carriers, and where each patient was placed."""

import streamlit as st

from dashboard.views.locations import carriers, facilities, placed, proposal, review
from dashboard.views.widgets import kit, planning, regions


def show() -> None:
    session = kit.session()
    say, study = session.say, session.study
    if study.reading is None:
        st.info(say("Start with the patients, in step 1."))
        return
    if study.region is None or session.view.wants_region:
        proposal.show(study.reading)
        return
    summary = st.container(horizontal=True, vertical_alignment="center")
    left, right = st.columns([2, 3], gap="medium")
    with left:
        if not study.is_placed:
            bar = st.progress(0.0, say("Placing addresses…"))
            with kit.errors_shown():
                study.place(
                    session.locator(), lambda done: bar.progress(done, say("Placing addresses…"))
                )
            bar.empty()
        if must_add_one := not facilities.ask():
            facilities.show()
        shown, has_homes = None, study.has_placed_all()
        if has_homes:
            regions.rows_outside(study.reading)
            shown = review.show(study.reading)
        all_notes = study.case.demand.notes if study.case else ()
        kit.banner(st.info, [each for each in all_notes if each not in study.reading.notes], "info")
        regions.choose()
        regions.missing_register(study.region)
        if not must_add_one:
            facilities.show()
        carriers.show()
    if has_homes:
        with right:
            placed.show_map(study.reading, shown)
        placed.show_list(study.reading)
    planned = len(study.case.demand.requests) if study.case else 0
    with summary:
        st.subheader(say("Journeys ready to plan: {count}", count=planned))
        st.button(say("Plan now"), disabled=not planned, on_click=kit.guarded(planning.start))
        kit.go_button(say("Next: rules and fleet"), "rules", disabled=not planned)
    if st.toggle(say("Add or remove a region"), key=kit.key("manage-regions")):
        regions.manage()
