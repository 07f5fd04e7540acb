"""Step 2: the region, the destinations, and where each patient was placed."""

import streamlit as st

from dashboard.views import carriers, destinations, kit, regions, review


def show() -> None:
    session = kit.session()
    say, study = session.say, session.study
    if study.table is None:
        st.info(say("Start with the patients, in step 1."))
        return
    summary = st.container(
        horizontal=True, vertical_alignment="center", horizontal_alignment="distribute"
    )
    left, right = st.columns([2, 3], gap="medium")
    with left:
        regions.choose()
    if study.region is None:
        summary.subheader(say("In which region do these patients live?"))
        with right:
            regions.add_form()
        return
    with left:
        if not study.is_placed:
            bar = st.progress(0.0, say("Placing addresses…"))
            with kit.errors_shown():
                study.place(
                    session.locator(), lambda done: bar.progress(done, say("Placing addresses…"))
                )
            bar.empty()
        if study.case and study.reading:
            notes = [e for e in study.case.demand.notes if e not in study.reading.notes]
            if notes:
                st.info(kit.list_of(notes), icon=":material/info:")
        destinations.show()
        carriers.show()
    if study.reading and study.has_placed_all():
        review.show(study.reading, left, right)
    planned = len(study.case.demand.requests) if study.case else 0
    with summary:
        st.subheader(say("Journeys ready to plan: {count}", count=planned), width="content")
        kit.go_button(say("Next: rules and fleet"), "rules", disabled=not planned)
    if st.toggle(say("Add or remove a region"), key=kit.key("manage-regions")):
        regions.manage()
