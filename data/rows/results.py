"""The telling of Boleia's own results, which have patients and times too, from requests."""

from itertools import islice

from data.tables.headers import HEADER_WITHIN
from data.tables.sheets import Sheet
from data.text import words


def _headers(*listed: str) -> list[frozenset[str]]:
    return [frozenset(map(words, each.split(","))) for each in listed]


# Columns that stand together only in a result, in a workbook or downloaded from a page.
_TELLING = _headers(
    "Alone, Shared, Saved", "Individual, Partilhado, Poupança",
    "Pick-up, Appointment, Extra time (min)", "Recolha, Marcação, Tempo a mais (min)",
    "Trip, Order, Appointment, Alone", "Viagem, Ordem, Marcação, Individual",
    "Patient, Why alone", "Utente, Porque vai sozinho",
    "Trip, Item, Price", "Viagem, Rubrica, Preço",
    "Booked for, Move to", "Marcada para, Mudar para",
    "Placed at, What to check", "Localizado em, O que confirmar",
    "Paid, Difference, Rows in the file", "Pago, Diferença, Linhas no ficheiro",
    "Paid, Boleia's bill, Difference", "Pago, Conta do Boleia, Diferença",
)  # fmt: skip
# Headers that are a result's only with no other column.
_WHOLE = _headers(
    "Patient, Reason", "Utente, Motivo",
    "Item, Value", "Rubrica, Valor",
    "Setting, Value, Assumed", "Definição, Valor, Pressuposto",
)  # fmt: skip


def is_a_result(sheet: Sheet) -> bool:
    """Whether a sheet has the header of a table that Boleia writes about a plan."""
    rows = islice(sheet.rows.values(), HEADER_WITHIN)
    names = [frozenset(map(words, cells)) - {""} for cells in rows]
    is_whole = any(each in _WHOLE for each in names[:1])
    return is_whole or any(telling <= each for each in names for telling in _TELLING)
