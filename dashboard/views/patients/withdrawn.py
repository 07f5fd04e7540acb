"""The rows that the file's author withdrew, and the means to bring them back."""

from dataclasses import replace

import pandas as pd
import streamlit as st

from dashboard.views.widgets import kit
from data.rows.requests import Reading
from data.tables.table import Table
from solver.model.messages import msg, plural

MOST_IN_VIEW = 6


def show(table: Table, reading: Reading) -> None:
    session, reasons = kit.session(), reading.why_withdrawn
    if not reasons:
        return
    say, rows, widget = session.say, list(reasons), kit.key("withdrawn")

    def restore(wanted: frozenset[int]) -> None:
        session.use_table(replace(table, restored=wanted))

    def tick() -> None:
        ticks = {
            rows[int(at)]: e["back"] for at, e in st.session_state[widget]["edited_rows"].items()
        }
        restore(frozenset(row for row in rows if ticks.get(row, row in table.restored)))

    left_out = len(reading.withdrawn)
    title = plural(
        "{count:0} withdrawn row is left out",
        "{count:0} withdrawn rows are left out",
        count=left_out,
    )
    if not left_out:
        title = msg("Every withdrawn row was brought back")
    with st.expander(kit.md(title), expanded=True):
        frame = pd.DataFrame(
            {
                "back": [row in table.restored for row in rows],
                "row": list(map(table.row_name, rows)),
                "who": [_who(table, row) for row in rows],
                "why": list(map(say.show, reasons.values())),
            }
        )
        st.data_editor(
            frame,
            hide_index=True,
            column_config={
                "back": st.column_config.CheckboxColumn(say("Bring back"), width="small"),
                "row": st.column_config.TextColumn(say("Row"), width="small"),
                "who": st.column_config.TextColumn(say("Patient"), width="medium"),
                "why": st.column_config.TextColumn(say("Reason"), width="large"),
            },
            disabled=["row", "who", "why"],
            key=widget,
            on_change=kit.guarded(tick),
            height=250 if len(rows) > MOST_IN_VIEW else "content",
        )
        st.button(
            say("Bring them all back") if left_out else say("Leave them all out"),
            on_click=kit.guarded(restore),
            args=(frozenset(rows if left_out else ()),),
        )


def _who(table: Table, row: int) -> str:
    """Return a row's id and name or, failing those, its address."""
    named = " · ".join(filter(None, (table.cell(row, each) for each in ("id", "name"))))
    return named or table.cell(row, "address")
