"""Help, regions, and the Team Orienteering page of the paper's own tool."""

import streamlit as st

from dashboard.views.more import orienteering
from dashboard.views.widgets import kit, regions
from solver.model.messages import msg

HELP = (
    (
        msg("When may patients share a vehicle?"),
        msg(
            "When there are at most 8 people on board, nobody's journey grows by more than 10 km "
            "or 30 minutes, and the appointments are on the same day and close in time: 1 hour "
            "apart for local patients, 2 for other concelhos, 4 for long distances. Anyone "
            "prescribed individual transport rides alone."
        ),
    ),
    (
        msg("What is the saving measured against?"),
        msg(
            "Against every patient travelling alone in the cheapest vehicle that suits them, and "
            "against today: your file's “Group” column or, without one, an estimate of grouping "
            "requests as they come in. If your unit already groups, expect the second."
        ),
    ),
    (
        msg("Why are some amounts rounded?"),
        msg(
            "A trip's price and a plan's cost are bills, worked out to the cent. Yearly figures, "
            "what an action is worth and, if your file has no groups, today's cost are estimates: "
            "more digits would claim more than can be known."
        ),
    ),
    (
        msg("What is a patient's extra time?"),
        msg(
            "How much longer they are away from home than if they travelled alone: the detours "
            "both ways, and waiting for the others before and after care."
        ),
    ),
    (
        msg("Where do trips start?"),
        msg(
            "At the carrier of the first patient, usually the nearest fire station, because the "
            "regulation pays the km from there. Step 2 shows the carriers and lets you change them."
        ),
    ),
    (
        msg("Why are some vehicles not full?"),
        msg(
            "Each further patient adds a share of the whole trip's price. A neighbour of the "
            "hospital can cost more on a long trip than alone."
        ),
    ),
    (
        msg("What does “best possible plan” mean?"),
        msg(
            "Boleia has proved that no grouping costs less under the scenario's rules, which are "
            "stricter than the law. When it cannot finish the proof in time, it says how far from "
            "the best the plan can be at most."
        ),
    ),
    (
        msg("Where do the addresses go?"),
        msg(
            "Nowhere. They are matched on the computer that runs Boleia, and stay in its memory, "
            "for this browser only. “Forget”, at the top, says for how long, and removes them now."
        ),
    ),
    (
        msg("Someone has cancelled, or asked late. What now?"),
        msg(
            "In step 4, choose the trips that are already arranged and lock them. Cancel the "
            "request there, or add the late one to the table in step 1, and plan again."
        ),
    ),
)


def show() -> None:
    session = kit.session()
    say = session.say
    parts = {"help": say("Help"), "regions": say("Regions"), "top": say("Team Orienteering")}
    session.view.extra = kit.tabs(say("Help and more"), parts, session.view.extra)
    {"help": _help, "regions": regions.manage, "top": orienteering.show}[session.view.extra]()


def _help() -> None:
    for start in range(0, len(HELP), 3):
        row = HELP[start : start + 3]
        for column, (question, answer) in zip(st.columns(len(row), border=True), row, strict=True):
            column.markdown(f"**{kit.md(question)}**\n\n{kit.md(answer)}")
