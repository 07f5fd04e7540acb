"""Which of a file's sheets hold the wanted rows, and whether one that cannot be read does."""

import re
from collections.abc import Sequence

from data.rows.dating import has_own_days
from data.rows.day_titles import read_sheet_name
from data.tables.blocks import Block
from data.tables.header_names import identifies
from data.tables.sheets import Sheet
from data.tables.table import Table
from data.text import fold

_WHEN = frozenset({"date", "time", "weekdays"})
_OF_REQUESTS = re.compile("pedid|requisi|request|transport")


def likelihood(blocks: Sequence[Block]) -> tuple[int, ...]:
    """Return a sort key that is greatest for the sheet most likely to hold the wanted rows.

    Having days or times counts before the number of columns, since a list of all patients can have
    more columns than a day's requests.
    """
    table = blocks[0].table
    return (
        bool(table.rows),
        not table.hidden_sheet,
        identifies(table.columns) and _has_days(blocks),
        len(table.columns),
        len(table.header),
        sum(len(each.table.rows) for each in blocks),
    )


def _has_days(blocks: Sequence[Block]) -> bool:
    return not _WHEN.isdisjoint(blocks[0].table.columns) or _is_a_day(blocks)


def _is_a_day(blocks: Sequence[Block]) -> bool:
    """Whether a sheet's name, or a title of its first block, names a day."""
    name = read_sheet_name(blocks[0].table.sheet)
    return any(each.names_a_day for each in filter(None, (name, *blocks[0].titles)))


def is_like(best: Table, blocks: Sequence[Block]) -> bool:
    """Whether a sheet belongs with the best table: it is a day's requests, or has like rows."""
    table = blocks[0].table
    has_requests = bool(table.rows) and identifies(table.columns) and not table.hidden_sheet
    return (has_requests and _is_a_day(blocks)) or has_rows_like(best, table)


def has_rows_like(best: Table, table: Table) -> bool:
    """Whether a table holds the same kind of rows as the best, and is not a look-up list."""
    if not table.rows or table.hidden_sheet:
        return False
    if identifies(table.columns) and _WHEN.intersection(best.columns):
        return "time" in table.columns or ("time" not in best.columns and has_own_days(table))
    return table.columns.keys() >= best.columns.keys()


def require_readable(every: Sequence[tuple[Sheet, list[Block]]], wanted: str | None) -> None:
    """Refuse a file in which a sheet that cannot be read is the wanted one, or may be needed."""
    sound = [blocks for sheet, blocks in every if not sheet.fault]
    faulty = [(sheet, blocks) for sheet, blocks in every if sheet.fault]
    faulty.sort(key=lambda each: (each[0].fault != "no cells", likelihood(each[1])), reverse=True)
    best = max(sound, key=likelihood, default=None)
    names = [sheet.name for sheet, _ in every]
    for sheet, blocks in faulty:
        if (best is None and wanted not in names) or sheet.name == wanted:
            raise sheet.refusal()
        if best and wanted is None:
            comes_first = names.index(sheet.name) < names.index(best[0].table.sheet)
            if _may_be_needed(sheet, blocks, best, comes_first):
                raise sheet.refusal()


def _may_be_needed(
    sheet: Sheet, sample: Sequence[Block], best: Sequence[Block], comes_first: bool
) -> bool:
    """Whether a sheet with a fault would be read before the best of the others, or with it.

    Where damage left nothing to tell by, its name and its place decide.
    """
    table, other = sample[0].table, best[0].table
    if sheet.fault == "no cells" or (sheet.hidden and other.rows and not other.hidden_sheet):
        return False
    is_unknown = sheet.fault == "damage" and not (table.rows and table.columns)
    if not (is_unknown or sheet.fault == "result"):
        is_alike = bool(other.columns) and is_like(other, sample)
        return is_alike or likelihood(sample) > likelihood(best)
    if (
        not other.rows
        or other.hidden_sheet
        or not (identifies(other.columns) or "name" in other.columns)
    ):
        return True
    is_of_a_series = _is_a_day(best) and _stem(sheet.name) == _stem(other.sheet)
    return is_unknown and bool(
        _is_a_day(sample)
        or is_of_a_series
        or identifies(table.columns)
        or _OF_REQUESTS.search(fold(sheet.name))
        or (comes_first and not _has_days(best) and not _OF_REQUESTS.search(fold(other.sheet)))
    )


def _stem(name: str) -> str:
    """Return what the names of a series of sheets share: “Folha” of “Folha (2)”."""
    return re.sub(r"[\W\d_]", "", name)
