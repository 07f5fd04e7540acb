"""How the file was read, and the means to correct that."""

from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from dashboard.views.patients import calendar, understood, withdrawn
from dashboard.views.widgets import kit
from data.rows.for_drivers import driver_columns
from data.rows.requests import Reading
from data.tables.header_names import identifies
from data.tables.table import Table
from data.text import tidy
from solver.model.messages import Message, msg, plural

FIELDS = {
    "id": msg("Id"), "name": msg("Name"), "address": msg("Address"), "number": msg("Door number"),
    "address_more": msg("Address, second line"), "postcode": msg("Postcode"),
    "postcode_end": msg("Postcode, last three digits"), "locality": msg("Town"),
    "municipality": msg("Concelho"), "lat": msg("Latitude"), "lon": msg("Longitude"),
    "coordinates": msg("Both coordinates"), "facility": msg("Destination"), "date": msg("Date"),
    "time": msg("Time"), "duration_min": msg("Duration (min)"), "companions": msg("Companions"),
    "staff": msg("Staff"), "mobility": msg("Mobility"), "wheelchair": msg("Wheelchair"),
    "stretcher": msg("Stretcher"), "oxygen": msg("Oxygen"), "ventilator": msg("Ventilator"),
    "isolation": msg("Isolation"), "individual": msg("Individual transport"),
    "journey": msg("Journey"), "weekdays": msg("Weekdays"), "until": msg("Until"),
    "group": msg("Group"), "order": msg("Order"), "carrier": msg("Carrier"),
    "origin": msg("Origin"), "end": msg("End time"), "person": msg("SNS or record number"),
    "needs": msg("Needs, in words"), "status": msg("Status"), "cancelled": msg("Cancelled"),
    "active": msg("Active"), "service": msg("Service"), "agenda": msg("Agenda"),
    "fixed": msg("Fixed time"),
    "frequency": msg("Frequency"), "sessions": msg("Number of sessions"),
    "exceptions": msg("Exceptions"), "paid": msg("Amount paid"),
    "patient_paid": msg("Paid for the patient"), "trip_paid": msg("Paid for the whole trip"),
    "billed_km": msg("Km billed"), "floor": msg("Floor"), "telephone": msg("Telephone"),
    "remarks": msg("Remarks for the driver"),
}  # fmt: skip
CHOICES_A_ROW = 6


class _Doubt(NamedTuple):
    """A question about an unread column, the fields that it could be, and the answer for none."""

    question: Message
    fields: tuple[str, ...]
    none: Message


_OF_NEEDS = _Doubt(
    msg("The column “{column}” seems to hold clinical needs. What is it?"),
    ("needs", "mobility", "wheelchair", "stretcher", "oxygen", "ventilator", "isolation"),
    msg("It holds no need"),
)
_OF_RULES = _Doubt(
    msg("The column “{column}” seems to say how often a treatment repeats. What is it?"),
    ("frequency", "weekdays", "sessions"),
    msg("Ignore this column"),
)


def show(table: Table) -> None:
    session, reading = kit.session(), None
    with kit.errors_shown():
        reading = session.study.reading
    if reading:
        _warn(reading)
        understood.show(table, reading)
        for column in reading.doubtful_columns:
            _ask_about(table, column, _OF_NEEDS)
        for column in reading.rule_columns:
            _ask_about(table, column, _OF_RULES)
        calendar.show(reading)
        withdrawn.show(table, reading)
    elif identifies(table.columns) and table.rows:  # a shorter period may be the cure
        calendar.show(None)
    if len(session.view.sheets) > 1:
        _sheet_choice(table)
    with st.expander(session.say("How the columns were read"), expanded=True):
        _column_choices(table)
    if reading:
        _editor(table, reading, {problem.row for problem in reading.problems})


def _warn(reading: Reading) -> None:
    """Say which rows need mending, and what was assumed of the others."""
    if count := len({problem.row for problem in reading.problems}):
        intro = plural(
            "{count:0} row needs mending. Correct it below, or go on and it will not be planned.",
            "{count:0} rows need mending. Correct them below, or go on and they will not be "
            "planned.",
            count=count,
        )
        kit.caution([intro, *(each.message for each in reading.problems[: kit.MOST_LISTED])])
    kit.caution(reading.notes)


def _ask_about(table: Table, column: int, doubt: _Doubt) -> None:
    """Ask what an unread column holds, when it seems to matter."""
    session, widget = kit.session(), kit.key("need", column)
    say, free = session.say, [each for each in doubt.fields if each not in table.columns]

    def answer() -> None:
        session.use_table(table.with_column(column, st.session_state[widget]))

    question = doubt.question.with_values(column=table.title_at(column))
    with st.container(border=True):
        st.pills(
            f"**{kit.md(question)}**",
            [*free, ""],
            format_func=lambda each: say.show(FIELDS.get(each, doubt.none)),
            key=widget,
            on_change=kit.guarded(answer),
        )


def _sheet_choice(table: Table) -> None:
    session = kit.session()
    names = [each.sheet for each in session.view.sheets]
    name = st.selectbox(
        session.say("The file has several sheets. Read:"),
        names,
        names.index(table.sheet),
        format_func=lambda each: each or session.say("All the days"),
        key=kit.key("sheet"),
        width=420,
    )
    if name != table.sheet:
        session.use_table(session.view.sheets[names.index(name)])
        st.rerun()


def _column_choices(table: Table) -> None:
    """Show what each column was read as, in a list where that can be changed."""
    session = kit.session()
    say = session.say
    field_of = driver_columns(table) | {column: field for field, column in table.columns.items()}

    def assign(column: int) -> None:
        field = st.session_state[kit.key("column", column)]
        session.use_table(table.with_column(column, field))

    options = ["", *FIELDS]
    for column in range(len(table.header)):
        if column % CHOICES_A_ROW == 0:
            places = st.columns(CHOICES_A_ROW)
        places[column % CHOICES_A_ROW].selectbox(
            kit.literal(table.title_at(column)),
            options,
            options.index(field_of.get(column, "")),
            format_func=lambda field: say.show(FIELDS[field]) if field else say("(not read)"),
            key=kit.key("column", column),
            on_change=kit.guarded(assign),
            args=(column,),
        )


def _editor(table: Table, reading: Reading, bad: set[int]) -> None:
    """Show the file's rows in a table where they can be corrected, added and deleted."""
    session = kit.session()
    say = session.say
    only_bad = bool(bad) and st.toggle(
        say("Show only the rows to mend"), value=True, key=kit.key("only-bad")
    )
    left_out = {each.row for each in reading.withdrawn}
    shown = sorted(bad) if only_bad else [row for row in table.rows if row not in left_out]
    width = max([len(table.header), *(len(table.rows[row]) for row in shown)])
    titles = [*table.header, *[""] * width][:width]
    frame = pd.DataFrame(
        [[*table.rows[row], *[""] * width][:width] for row in shown],
        columns=[f"c{at}" for at in range(width)],
    )
    frame.insert(0, "row", list(map(table.row_name, shown)))
    config = {
        f"c{at}": st.column_config.TextColumn(title or f"#{at + 1}")
        for at, title in enumerate(titles)
    }
    config["row"] = st.column_config.TextColumn(say("Row"), disabled=True)
    if bad:
        why: dict[int, str] = {}
        for problem in reading.problems:
            why[problem.row] = f"{why.get(problem.row, '')} {say.show(problem.why)}".strip()
        frame["why"] = [why.get(row, "") for row in shown]
        config["why"] = st.column_config.TextColumn(say("What to mend"), disabled=True)
    widget = kit.key("editor", only_bad)

    def apply() -> None:
        session.use_table(_edited(table, shown, st.session_state[widget]))

    with st.form(kit.key("rows"), border=False):
        st.data_editor(
            frame,
            hide_index=True,
            column_config=config,
            num_rows="dynamic",
            key=widget,
            placeholder="",
            height=min(330, 35 * len(shown) + 75),
        )
        with st.container(horizontal=True, vertical_alignment="center"):
            st.form_submit_button(say("Apply changes"), on_click=kit.guarded(apply))
            st.caption(
                say(
                    "Double-click a cell to correct it. A late request goes in the empty row at "
                    "the end."
                )
            )


def _edited(table: Table, shown: list[int], changes: dict[str, Any]) -> Table:
    """Return the table with the changes from Streamlit's data editor applied.

    `shown` has the row number at each position in the editor.
    """

    def cells(changed: dict[str, object]) -> dict[int, str]:
        return {
            int(name[1:]): tidy(str(value or ""))
            for name, value in changed.items()
            if name[1:].isdigit()
        }

    for position, changed in changes["edited_rows"].items():
        table = table.with_cells(shown[int(position)], cells(changed))
    for added in changes["added_rows"]:
        table = table.with_cells(max(table.rows) + 1, cells(added))
    deleted = {shown[position] for position in changes["deleted_rows"]}
    return replace(
        table, rows={row: each for row, each in table.rows.items() if each and row not in deleted}
    )
