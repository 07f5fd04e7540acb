"""A ledger's comparison as the finance office's workbook."""

from dashboard.outputs.workbook import of_grids
from dashboard.study.result import Result
from dashboard.text import ledger_sentences, ledger_tables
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
