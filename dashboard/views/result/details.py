"""The sections of detail under a result, of which only the open one is worked out.

Each section takes the result and the positions of the trips that pass the page's filters.
"""

import streamlit as st

from dashboard.study.result import Result
from dashboard.text import result_sentences, tables
from dashboard.text.scenario_summary import statement
from dashboard.views.result import ledger, money
from dashboard.views.widgets import charts, kit
from solver.model.messages import msg, plural

MOST_IN_GANTT = 400


def show(result: Result, positions: list[int]) -> None:
    say, plan = kit.session().say, result.plan
    sections = {
        say("Totals"): _totals,
        say("Timetable"): _timetable,
        say("Vehicles' days"): _vehicles,
        say("Who rides alone, and why"): _alone,
        say("Assumptions"): _assumptions,
    }
    if money.splits(result):
        sections = {say("Where the money goes"): money.show, **sections}
    if result.case.demand.practice:
        sections[say("Today's grouping")] = _practice
    if result.reconciliation and result.reconciliation.per:
        sections = {say("Ledger"): ledger.show, **sections}
    if plan.unplanned:
        sections = {say("Not planned ({count})", count=len(plan.unplanned)): _unplanned, **sections}
    breaches = [
        *plan.breaches,
        *(
            msg("Trip {trip}: {why}", trip=at + 1, why=why)
            for at, trip in enumerate(plan.trips)
            for why in trip.breaches
        ),
    ]
    kit.banner(st.error, breaches, "gavel")
    chosen = st.segmented_control(
        say("Details"),
        list(sections),
        default=next(iter(sections)),
        required=True,
        key=kit.key("details"),
        label_visibility="collapsed",
    )
    sections.get(chosen or "", _totals)(result, positions)


def _totals(result: Result, _: list[int]) -> None:
    session = kit.session()
    left, right = st.columns(2, gap="large")
    with left:
        kit.plain_table(tables.three_costs(result, session.say), bold=[1])
    for words in (
        kit.literal(result_sentences.yearly(result, session.say)),
        kit.md(result_sentences.what_today_is(result)),
        kit.md(result_sentences.extra_time(result)),
    ):
        right.markdown(words)
    grids = kit.once(result, "breakdowns", lambda: tables.breakdowns(result, session.say))
    for title, grid in grids.items():
        if len(grid.rows) > 1:
            st.markdown(f"**{title}**")
            kit.grid(tables.in_reading_order(grid), alt=title)
    st.caption(kit.md(tables.HOW_TOTALS_ARE_SPLIT))


def _timetable(result: Result, positions: list[int]) -> None:
    say = kit.session().say
    grid = tables.patients(result, positions, say)
    kit.grid(
        grid.only(
            *(title for at, title in enumerate(grid.columns) if any(row[at] for row in grid.rows))
        ),
        alt=say("Timetable"),
    )


def _vehicles(result: Result, positions: list[int]) -> None:
    say, trips, allowed = kit.session().say, result.plan.trips, result.scenario.shared_trips
    st.markdown(
        kit.md(
            msg(
                "These trips need at least {fleet}, each vehicle staying at one base. {allowed}",
                fleet=result_sentences.fleet(result.totals.vehicles, say),
                allowed=""
                if allowed is None
                else plural(
                    "The scenario allows {count:0} shared trip a day, which is another matter.",
                    "The scenario allows {count:0} shared trips a day, which is another matter.",
                    count=allowed,
                ),
            )
        )
    )
    if len({trips[at].day for at in positions}) > 1 or len(positions) > MOST_IN_GANTT:
        st.info(say("Choose one day and one facility above to see the chart."))
    elif positions:
        st.altair_chart(charts.gantt(result, positions, say), alt=say("Vehicles' days"))


def _alone(result: Result, positions: list[int]) -> None:
    say = kit.session().say
    alone = [at for at in positions if not result.plan.trips[at].shared]
    titles = say("Trip"), say("Patient"), say("Appointment"), say("Alone"), say("Why alone")
    kit.grid(
        tables.patients(result, alone, say).only(*titles),
        {say("Why alone"): 900},
        alt=say("Who rides alone, and why"),
    )


def _unplanned(result: Result, _: list[int]) -> None:
    say = kit.session().say
    kit.grid(tables.unplanned(result, say), {say("Reason"): 1000}, alt=say("Not planned"))


def _practice(result: Result, _: list[int]) -> None:
    """Show the file's own shared trips, with their prices and breaches."""
    say, practice = kit.session().say, result.practice
    if practice is None:
        return
    today = result.with_plan(practice)
    groups = [at for at, trip in enumerate(practice.trips) if trip.shared]
    grid = tables.trips(today, groups, say).only(
        say("Date"), "km", say("Alone"), say("Shared"), say("Saved"), say("Breaches")
    )
    names = [", ".join(each.label for each in today.patients(practice.trips[at])) for at in groups]
    kit.banner(st.error, practice.breaches, "gavel")
    rows = [(who, *row) for who, row in zip(names, grid.rows, strict=True)]
    kit.grid(
        tables.Grid({say("Patients"): "text", **grid.columns}, rows),
        {say("Breaches"): 700},
        alt=say("Today's grouping"),
    )


def _assumptions(result: Result, _: list[int]) -> None:
    say = kit.session().say
    st.markdown(kit.list_of(result.case.demand.notes))
    assumed = [[each.label, each.value] for each in statement(result.scenario, say) if each.assumed]
    kit.plain_table([[say("Assumed, with no confirmed source"), say("Value")], *assumed])
    st.caption(kit.literal(result_sentences.data_credits(result, say)))
