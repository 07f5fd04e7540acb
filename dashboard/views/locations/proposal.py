"""The region proposed for a file, shown on a map and fetched with one click."""

import streamlit as st

from dashboard.maps import palette
from dashboard.maps.base import base_map
from dashboard.views.session.job import Job, Task
from dashboard.views.session.session import Session
from dashboard.views.session.view import Offer
from dashboard.views.widgets import kit, maps, region_form, regions
from data.addresses import postcodes
from data.case.locator import OFF_THE_MAP_KM
from data.case.proposal import NOTHING_KNOWN, Proposal, propose
from data.regions import adding, library
from data.rows.requests import Reading
from solver.model.messages import msg, plural

MOST_DOTS = 2000


def show(reading: Reading) -> None:
    session = kit.session()
    say, offer = session.say, session.view.offer
    if offer is None or offer.reading is not reading:
        title = msg("Finding the area of this file")
        session.view.offer = Offer(reading, [], {}, [])  # so that a stopped job is not restarted
        session.jobs.next = Task(title, lambda job: _work_out(session, reading, job))
        st.rerun()
    st.subheader(say("In which region do these patients live?"))
    left, right = st.columns([2, 3], gap="medium")
    with left:
        proposal = _choose(offer) if offer.proposals else None
        if proposal is None:
            st.info(kit.list_of(offer.lacking or [NOTHING_KNOWN]), icon=":material/map:")
        regions.choose()
        if session.study.region:
            st.button(
                say("Keep this region"), on_click=kit.guarded(session.go), args=("locations",)
            )
        by_hand = proposal is None or st.toggle(
            say("Another area, or no internet"), key=kit.key("by-hand")
        )
    with right:
        if by_hand:
            region_form.show()
        elif proposal:
            _map(proposal, offer)


def _work_out(session: Session, reading: Reading, job: Job) -> None:
    """Work out which regions to propose for the file, as a job.

    If the study has no region and a saved one covers the file, that one is simply used.
    """
    job.advance(0, msg("Reading the national postcode table…"))
    (table, lacking), study = postcodes.ensure(may_download=True), session.study
    proposals = propose(reading, study.facilities, table)
    towns = postcodes.concelho_seats(table, proposals[0].area) if table and proposals else {}
    session.view.offer = Offer(reading, proposals, towns, lacking)
    if proposals and study.region is None:
        if name := library.covering(proposals[-1].homes, OFF_THE_MAP_KM):
            study.set_region(library.open_region(name))


def _choose(offer: Offer) -> Proposal:
    """Show the proposed region with the button that fetches it, and return the one on show."""
    session = kit.session()
    say, (proposal, *smaller) = session.say, offer.proposals
    with st.container(border=True):
        if smaller and st.checkbox(
            kit.md(
                plural(
                    "Leave out {count:0} row that lies far from the rest, for a smaller download",
                    "Leave out {count:0} rows that lie far from the rest, for a smaller download",
                    count=smaller[0].beyond - proposal.beyond,
                )
            ),
            key=kit.key("smaller"),
        ):
            proposal = smaller[0]
        name, (high, wide) = library.free_name(proposal.name), proposal.area.size_km
        st.markdown(f"**{kit.literal(name)}** · {say.number(wide, 0)} × {say.number(high, 0)} km")
        st.write(
            say(
                "This area covers the file's homes and facilities, with a margin. Its roads and "
                "doors are downloaded once, in a few minutes; after that it works offline."
            )
        )
        kit.caution(proposal.warnings)

        def fetch() -> None:
            order = adding.Order(name, proposal.area)
            session.jobs.next = Task(
                msg("Adding the region"),
                lambda job: session.use_region(*region_form.add(order, job)),
            )

        st.button(
            say("Fetch this region"),
            type="primary",
            icon=":material/cloud_download:",
            on_click=kit.guarded(fetch),
        )
        st.caption(
            say(
                "The map servers are told only this rectangle, whose sides are rounded to about "
                "25 km. No address leaves this computer."
            )
        )
    return proposal


def _map(proposal: Proposal, offer: Offer) -> None:
    session, area = kit.session(), proposal.area
    rough = session.say("Roughly where a patient lives")
    dots = [(*each, palette.ACCENT, rough) for each in proposal.homes[:MOST_DOTS]]
    first = {name: point for name, point in offer.towns.items() if name == proposal.name}
    overlay = maps.markers(dots, box=area, names=first | offer.towns)
    maps.show(
        base_map(None, area, tiles=session.view.tiles), overlay, kit.key("proposal", area), 520
    )
