"""The part of step 6 that offers the drivers' sheets."""

import streamlit as st

from dashboard.outputs.manifests import manifests
from dashboard.study.result import Result
from dashboard.views.widgets import kit
from data.text import words


def show(result: Result, *, disabled: bool) -> None:
    """Offer the drivers' sheets of a single carrier, if trips start from more than one base."""
    say = kit.session().say
    bases = sorted(set(map(result.base, result.plan.trips)), key=lambda each: (each.name, each.id))
    if len(bases) < 2:
        return
    with st.container(horizontal=True, vertical_alignment="bottom", border=True):
        at = st.selectbox(
            say("To send a carrier only its own patients"),
            range(len(bases)),
            format_func=lambda each: bases[each].name,
            key=kit.key("sheets-for"),
            width=420,
        )
        kit.download(
            say("This carrier's sheets (PDF)"),
            f"manifests-{'-'.join(words(bases[at].name).split())[:60]}.pdf",
            lambda: manifests(result, say, bases[at]),
            disabled=disabled,
        )
