"""The section of a result that sets it beside what was paid."""

from dataclasses import replace

import streamlit as st

from dashboard.outputs.ledger import ledger_workbook
from dashboard.study.result import Result
from dashboard.study.settings import same_settings
from dashboard.text import charts as chart_contents
from dashboard.text import ledger_sentences, ledger_tables
from dashboard.views.widgets import charts, kit, planning, scenario_bar
from data.rows.payments import amount_field
from solver.ledger.reconciliation import Reconciliation


def match(result: Result) -> None:
    """Show how close the result's today is to the ledger or, if that is in doubt, the question."""
    found = result.reconciliation
    if found and not found.per:
        with st.container(border=True):
            st.markdown(kit.list_of(ledger_sentences.closeness(result)))
            _whose_amount(None)
    elif found:
        st.markdown(f":material/receipt_long: {kit.list_of(ledger_sentences.closeness(result))}")


def show(result: Result, _: list[int]) -> None:
    say, found = kit.session().say, result.reconciliation
    if not (found and found.per):
        return
    notes = ledger_sentences.NOT_A_SAVING, *ledger_sentences.how_it_was_read(result, found)
    left, right = st.columns([2, 3], gap="large")
    with left:
        if found.bills:
            chart = charts.draw(chart_contents.paid_and_billed(found, say), say)
            st.altair_chart(chart, alt=say("What was paid against Boleia's bill, trip by trip"))
        st.markdown(" ".join(map(kit.md, notes)))
        _whose_amount(found.per)
    with right:
        if found.bills:
            _prices(result, found)
        elif not result.practice:
            st.info(kit.md(ledger_sentences.NEEDS_GROUPS), icon=":material/info:")
    if found.bills:
        _queries(result, found)
        _totals(result, found)


def _whose_amount(per: str | None) -> None:
    """Ask whose amount a row has. The answer is a way to read the column, so it plans again."""
    session, widget = kit.session(), kit.key("paid-per")
    say, table = session.say, session.study.table
    if not (table and (field := amount_field(table))):
        return
    answers = {"patient": say("Its patient's share"), "trip": say("The whole trip's price")}

    def answer() -> None:
        if chosen := st.session_state[widget]:
            session.use_table(table.with_column(table.columns[field], f"{chosen}_paid"))
            planning.start()

    st.pills(
        kit.literal(say("What is a row's “{column}”?", column=table.title(field))),
        list(answers),
        default=per,
        format_func=answers.__getitem__,
        key=widget,
        on_change=kit.guarded(answer),
    )


def _prices(result: Result, found: Reconciliation) -> None:
    """Show the prices that the ledger gives, and the button that makes a scenario of them."""
    session = kit.session()
    say, study = session.say, session.study
    fitted = found.adopted_in(result.scenario)

    def adopt() -> None:
        study.add_scenario("")
        study.scenario.settings = replace(fitted, name=say("Prices from the ledger"))
        planning.start()

    is_new, is_full = not same_settings(fitted, result.scenario), scenario_bar.is_full()
    with st.container(horizontal=True, vertical_alignment="center"):
        title = say("The unit's own prices")
        st.markdown(f"**{kit.literal(title)}**", width="stretch")
        st.button(
            say("Adopt these prices"),
            type="primary",
            disabled=not is_new or is_full or study.is_out_of_date(study.scenario),
            help=say("Compare up to four.") if is_full else None,
            on_click=kit.guarded(adopt),
        )
    kit.banner(st.warning, ledger_sentences.doubts_on_prices(result, found), "warning")
    kit.plain_table(ledger_tables.prices(result, found, say))
    st.caption(kit.md(ledger_sentences.HOW_PRICES_ARE_FOUND))


def _queries(result: Result, found: Reconciliation) -> None:
    say = kit.session().say
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{kit.md(ledger_sentences.on_the_queries(found))}**", width="stretch")
        kit.download(
            say("For the finance office (Excel)"),
            "ledger.xlsx",
            lambda: ledger_workbook(result, found, say),
        )
    if found.queries:
        grid = kit.once(result, "queries", lambda: ledger_tables.queries(result, found, say))
        kit.grid(grid, {say("Likely cause"): 430}, alt=say("Bills to ask about"))
        st.caption(kit.md(ledger_sentences.NOT_AN_ACCUSATION))


def _totals(result: Result, found: Reconciliation) -> None:
    say = kit.session().say
    grids = kit.once(
        result,
        "ledger",
        lambda: {
            **ledger_tables.breakdowns(result, found, say),
            say("Trip by trip"): ledger_tables.trips(result, found, say),
        },
    )
    title = kit.tabs(say("Ledger"), {each: each for each in grids}, next(iter(grids)))
    kit.grid(grids[title], alt=title)
