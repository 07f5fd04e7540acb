"""The widgets that choose and remove regions, and say what the chosen one lacks."""

import streamlit as st

from dashboard.study import hosting
from dashboard.views.session.job import Job, Task
from dashboard.views.widgets import kit, planning, region_form
from data.case import demo
from data.regions import adding, library
from data.regions.region import Region
from data.rows.requests import Reading
from solver.model.errors import InputError
from solver.model.messages import msg, plural


def choose() -> None:
    session = kit.session()
    say, region = session.say, session.study.region
    current = (
        say("Schematic example")
        if region and region.about.schematic
        else region and region.about.name
    )
    if not (names := list(dict.fromkeys([*filter(None, [current]), *library.names()]))):
        return

    def use() -> None:
        session.use_region(library.open_region(st.session_state[kit.key("region")]))
        session.refresh()

    st.selectbox(
        say("Region"),
        names,
        0 if region else None,
        key=kit.key("region"),
        placeholder=say("Choose a saved region"),
        width=320,
        on_change=kit.guarded(use),
    )


def rows_outside(reading: Reading) -> None:
    """Warn of any rows that lie outside the region, and offer to find a larger one."""
    session = kit.session()

    def enlarge() -> None:
        session.view.wants_region, session.view.offer = True, None

    if count := sum(session.study.location(each).off_the_map for each in reading.entries):
        outside = plural(
            "{count:0} row lies outside this region, and is left out.",
            "{count:0} rows lie outside this region, and are left out.",
            count=count,
        )
        kit.caution([outside])
        st.button(
            session.say("Find a larger region"),
            icon=":material/wrong_location:",
            on_click=kit.guarded(enlarge),
        )


def missing_register(region: Region) -> None:
    """Offer to fetch the national address register, if the region needs one and has none."""
    session = kit.session()
    study = session.study

    def complete(job: Job) -> None:
        whole = adding.with_national_register(region, job.advance)
        if library.has(region) and not hosting.regions_are_locked():
            library.save(whole)
        study.set_region(whole)

    def fetch() -> None:
        session.jobs.next = Task(msg("Adding the region"), complete)

    has_addresses = any(each.uncertainty_km for each in study.located.values())
    if has_addresses and not (study.is_demo or region.has_register):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(kit.md(adding.NO_REGISTER))
            st.button(session.say("Fetch the register"), on_click=kit.guarded(fetch))


def manage() -> None:
    """Show the form that adds a region and, unless regions are locked, the means to remove one."""
    say = kit.session().say
    region_form.show()
    if hosting.regions_are_locked():
        st.caption(say("Only this server's administrator can remove or replace a region."))
    elif names := library.names():
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.selectbox(say("Saved regions"), names, width=300)
            st.button(say("Remove this region"), on_click=kit.guarded(library.remove), args=(name,))


def real_roads_button() -> None:
    """Show the button that plans the example again on Beja's real roads."""
    session = kit.session()

    def work(job: Job) -> None:
        try:
            region = library.open_region(demo.REAL_REGION)
        except InputError:
            order = adding.Order(demo.REAL_REGION, demo.AREA, offline=True)  # needs no register
            region = region_form.add(order, job).region
        session.study.set_region(region)
        for scenario in session.study.scenarios:
            planning.run(session, scenario, job)

    def start() -> None:
        session.jobs.next = Task(msg("Downloading Beja's roads from OpenStreetMap"), work)

    st.button(
        session.say("Use the real roads"),
        icon=":material/cloud_download:",
        on_click=kit.guarded(start),
    )
