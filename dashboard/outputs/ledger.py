"""A ledger's comparison as the finance office's workbook, and in the board's report."""

from reportlab.platypus import Flowable, KeepTogether, Spacer

from dashboard.maps import palette
from dashboard.outputs import pdf
from dashboard.outputs.charts import draw
from dashboard.outputs.flows import FEWEST_HOMES
from dashboard.outputs.pdf import heading, table, text
from dashboard.outputs.workbook import of_grids
from dashboard.study.result import Result
from dashboard.text import charts, ledger_sentences, ledger_tables
from dashboard.text.language import Language
from dashboard.text.tables import Grid
from solver.ledger.reconciliation import Reconciliation


def ledger_workbook(result: Result, found: Reconciliation, say: Language) -> bytes:
    """Return the finance office's workbook. It gives patients' ids, and no name or address."""
    queries = ledger_tables.queries(result, found, say)
    asked = Grid({**queries.columns, say("Answer"): "text"}, [(*row, "") for row in queries.rows])
    titles, *prices = ledger_tables.prices(result, found, say)
    notes = (
        ledger_sentences.on_the_queries(found),
        ledger_sentences.NOT_AN_ACCUSATION,
        *ledger_sentences.closeness(result),
        ledger_sentences.NOT_A_SAVING,
        *ledger_sentences.how_it_was_read(result, found),
        ledger_sentences.HOW_PRICES_ARE_FOUND,
        *ledger_sentences.doubts_on_prices(result, found),
    )
    return of_grids(
        {
            say("Bills to ask about"): asked,
            say("Trips"): ledger_tables.trips(result, found, say),
            **ledger_tables.breakdowns(result, found, say),
            say("Prices"): Grid(dict.fromkeys(titles, "text"), list(map(tuple, prices))),
            say("Notes"): Grid({say("Notes"): "text"}, [(say.show(each),) for each in notes]),
        }
    )


def ledger_section(result: Result, say: Language) -> list[Flowable]:
    """Return the report's section on the ledger, which names no patient and no single bill."""
    if not ((found := result.reconciliation) and found.per):
        return []
    words = [*ledger_sentences.closeness(result), ledger_sentences.NOT_A_SAVING]
    words += ledger_sentences.how_it_was_read(result, found)
    opening = [
        heading(say("Checked against the ledger")),
        text(" ".join(map(say.show, words)), after=5),
    ]
    if not found.bills:
        return [KeepTogether(opening)]
    queries = (
        ledger_sentences.on_the_queries(found),
        *[ledger_sentences.NOT_AN_ACCUSATION] * bool(found.queries),
    )
    prices = ledger_tables.prices(result, found, say)
    doubts = ledger_sentences.doubts_on_prices(result, found)
    totals: list[Flowable] = [
        table([list(grid.columns), *grid.as_text(say)], (2.7, 0.7, 1, 1, 1), size=8)
        for grid in ledger_tables.breakdowns(result, found, say, FEWEST_HOMES).values()
        if len(grid.rows) > 1
    ]
    if totals:
        totals[0] = KeepTogether([heading(say("Paid, beside Boleia's bill")), totals[0]])
    return [
        KeepTogether(
            [
                *opening,
                draw(charts.paid_and_billed(found, say), pdf.WIDTH, say),
                Spacer(0, 6),
                text(" ".join(map(say.show, queries)), after=5),
            ]
        ),
        KeepTogether(
            [
                heading(say("The unit's own prices")),
                *(text(say.show(each), after=4) for each in doubts),
                table(prices, (1.7, *[1] * (len(prices[0]) - 1)), size=8),
                text(
                    say.show(ledger_sentences.HOW_PRICES_ARE_FOUND),
                    8,
                    colour=palette.ALONE,
                    after=6,
                ),
            ]
        ),
        *totals,
    ]
