"""The head of step 1: what the file was understood to hold, at a glance."""

import streamlit as st

from dashboard.study.destinations import destinations
from dashboard.text.understood import facts
from dashboard.views.widgets import kit
from data.rows.requests import Reading
from data.tables.table import Table
from solver.model.messages import plural

WIDTHS = 4, 5, 4.4, 5, 7


def show(table: Table, reading: Reading) -> None:
    session = kit.session()
    title = plural(
        "Boleia read {good:0} of {count:0} row",
        "Boleia read {good:0} of {count:0} rows",
        good=len(reading.entries),
        count=len(table.rows),
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(kit.md(title))
        kit.go_button(session.say("Next: locations"), "locations", disabled=not reading.entries)
    if not reading.entries:
        return
    names = {
        text: each.facility.name
        for each in destinations(session.study)
        for text in each.spellings
        if each.facility
    }
    cards = st.container(key="understood").columns(WIDTHS, border=True, gap="xsmall")
    for card, fact in zip(cards, facts(reading, names, session.say), strict=True):
        with card.container(gap=None):
            st.markdown(f"##### {kit.literal(fact.title)}", anchors=False)
            st.caption("  \n".join(map(kit.literal, fact.details)))
