"""The tables in a file, and which of its sheets belong together."""

import re
from collections.abc import Sequence
from dataclasses import replace

from data.rows import needs, withdrawal
from data.rows.clocks import is_surely_a_time
from data.rows.columns import END_OF_SERIES
from data.rows.dates import WEEKDAY, find_date, is_only_a_date
from data.rows.dating import dated, has_own_days
from data.rows.day_titles import read_title
from data.rows.doors import with_doors_found
from data.rows.frequencies import RULE_FIELDS
from data.rows.joining import joined, of_sheets
from data.rows.ranking import has_rows_like, is_like, likelihood, require_readable
from data.rows.results import is_a_result
from data.tables.blocks import Block, blocks_of
from data.tables.header_names import Vocabulary, header_key
from data.tables.sheets import Sheet, read_sheets, too_many_rows
from data.tables.table import Table
from data.tables.titles import TitleReader
from data.tables.workbooks.grid import MAX_ROWS
from data.text import fold
from solver.model.errors import InputError
from solver.model.messages import msg, plural

# A bare “Total” may count sessions, and a header's key drops the unit.
_TOTAL_IN_EUROS = re.compile(r"total\W*(€|eur\w*)\W*", re.IGNORECASE)


def read_table(content: bytes, vocabulary: Vocabulary, sheet: str | None = None) -> Table:
    """Return the table of a file's named sheet or, with no name, its likeliest."""
    return choose_table(read_tables(content, vocabulary, sheet), sheet)


def read_tables(content: bytes, vocabulary: Vocabulary, wanted: str | None = None) -> list[Table]:
    """Return the tables that a file could be read as, the likeliest first.

    Where the sheets of a request file are days, their joined table comes before each sheet's own.
    A sheet that cannot be read is only named in a note, unless it is the one named as `wanted` or,
    with no name, its rows may be needed.
    """
    sheets = _named([sheet for sheet in read_sheets(content) if sheet.rows or sheet.fault])
    if not sheets:
        raise InputError(msg("The file is empty. Fill in a row for each patient or facility."))
    sheets = [replace(each, fault="result") if is_a_result(each) else each for each in sheets]
    if sheets[0].separator:  # a result must not be read under another separator
        sheets = [each for each in sheets if each.fault] or sheets
    every = [(each, _blocks(each, vocabulary)) for each in sheets]
    cut = [blocks for sheet, blocks in every if not sheet.fault]
    require_readable(every, wanted)
    ranked = sorted(cut, key=likelihood, reverse=True)
    if sheets[0].separator:
        cut = ranked = ranked[:1]
    if "date" not in vocabulary:
        return [with_doors_found(joined([each.table for each in blocks])) for blocks in ranked]
    best = ranked[0][0].table
    alike = [blocks for blocks in cut if is_like(best, blocks)]
    days = _tables(alike) if len(alike) > 1 else []
    tables = [_tables([blocks])[0] for blocks in ranked]
    if days and all(has_own_days(each) or "date" in each.columns for each in days):
        tables.insert(0, of_sheets(days))
        if len(tables[0].rows) > MAX_ROWS:
            raise too_many_rows()
    tables = list(map(with_doors_found, tables))
    is_one = len(sheets) == 1 or sheets[0].separator
    return tables if is_one else [_saying_what_is_left(each, sheets) for each in tables]


def choose_table(tables: list[Table], sheet: str | None) -> Table:
    """Return the named sheet's table or, with no name, the likeliest.

    If several sheets hold like rows and are of no known day, the user must choose: joined, they
    might be taken for the same day.
    """
    best, singles = tables[0], [each for each in tables if not each.sheets]
    rivals = [each for each in singles if each is best or has_rows_like(best, each)]
    if sheet is None and (best.sheets or len(rivals) < 2 or not best.columns):
        return best
    for table in singles:
        if table.sheet == sheet:
            return table
    raise InputError(
        msg(
            "Say which sheet to read (--sheet on the command line), name each by its day, or join "
            "them in one: {sheets}.",
            sheets=", ".join(each.sheet for each in (rivals if sheet is None else singles)),
        )
    )


def _blocks(sheet: Sheet, vocabulary: Vocabulary) -> list[Block]:
    """Cut a sheet into blocks. Pictures beside text that name a need get a column of their own."""
    blocks = blocks_of(sheet, vocabulary, TitleReader(read_title, _matters))
    telling = {row: ", ".join(filter(needs.named_in, e)) for row, e in sheet.pictures.items()}
    for at, block in enumerate(blocks):
        if any(map(telling.get, block.table.rows)):
            rows = {row: (telling.get(row, ""), *e) for row, e in block.table.rows.items()}
            table = replace(block.table.with_first_column("Imagens", ""), rows=rows)
            blocks[at] = replace(block, table=table)
    if sheet.floating_ticks:
        note = plural(
            "{count:0} ticked box floats over the cells, and was not read. If it marks a need, "
            "type an x in that cell.",
            "{count:0} ticked boxes float over the cells, and were not read. If they mark needs, "
            "type an x in those cells.",
            count=sheet.floating_ticks,
        )
        first = blocks[0].table
        blocks[0] = replace(blocks[0], table=replace(first, notes=(*first.notes, note)))
    return blocks


def _matters(heading: str) -> bool:
    """Whether a heading could say something of the rows below: a day, a need or a withdrawal."""
    could_be_a_day = re.search(r"\d", heading) or WEEKDAY.search(fold(heading))
    return bool(could_be_a_day or needs.named_in(heading) or withdrawal.says_withdrawn(heading))


def _named(sheets: list[Sheet]) -> list[Sheet]:
    """Give each nameless sheet among several a name such as `#2`."""
    if len(sheets) < 2 or sheets[0].separator:
        return sheets
    return [replace(each, name=each.name or f"#{at}") for at, each in enumerate(sheets, 1)]


def _tables(sheets: Sequence[Sequence[Block]]) -> list[Table]:
    """Make one table of each sheet's blocks, with their columns settled and their rows dated."""
    settled = [[replace(each, table=_by_content(each.table)) for each in own] for own in sheets]
    return [_with_its_name(joined(each)) for each in dated(settled)]


def _column_of_ending_times(table: Table) -> int | None:
    """Return the column headed only “Fim” or “End” that holds nothing but times, if any.

    Beside a column of weekdays, its name alone would have made it a series' last day.
    """
    taken = {at for field, at in table.columns.items() if field != "until"}
    for at, title in enumerate(table.header):
        if header_key(title) in ("end", "fim") and at not in taken:
            texts = {cells[at] for cells in table.rows.values() if at < len(cells)} - {""}
            if texts and all(map(is_surely_a_time, texts)):
                return at
    return None


def _by_content(table: Table) -> Table:
    """Settle, by their cells, the columns whose header can name more than one thing."""
    columns, start = dict(table.columns), header_key(table.title("time"))
    if "saida" in header_key(table.title("end")) and not ("entrada" in start or "inicio" in start):
        del columns["end"]  # it may be when the patient leaves home
    if "end" not in columns and (at := _column_of_ending_times(table)) is not None:
        columns = {field: each for field, each in columns.items() if each != at} | {"end": at}
    has_rules = any(any(table.column(each)) for each in RULE_FIELDS)
    if has_rules and "until" not in columns and "end" in columns:
        if _hold_only_dates(table.column("end")):  # “Fim do tratamento”
            columns["until"] = columns.pop("end")
    untils = [find_date(each) for each in set(table.column("until")) if each]
    if (
        "end" not in columns
        and untils
        and not (has_rules or _hold_only_dates(table.column("until")))
    ):
        is_of_series = header_key(table.title("until")) in END_OF_SERIES
        if not is_of_series and all(each is None or each.rest for each in untils):
            columns["end"] = columns.pop("until")
    for at in (each for each in table.unused if _TOTAL_IN_EUROS.fullmatch(table.header[each])):
        columns.setdefault("paid", at)
    return replace(table, columns=_with_days_found(table, columns))


def _hold_only_dates(texts: list[str]) -> bool:
    return any(texts) and all(is_only_a_date(each) for each in set(texts) if each)


def _with_days_found(table: Table, columns: dict[str, int]) -> dict[str, int]:
    """Add a nameless column of dates to `columns`, or read a “Dia” of weekdays as weekdays."""
    if "date" not in columns:
        for at in (each for each in table.unused if not table.header[each]):
            if all(find_date(e) for e in set(table.with_column(at, "date").column("date")) if e):
                return columns | {"date": at}
    elif "weekdays" not in columns and (days := set(filter(None, table.column("date")))):
        if all(WEEKDAY.fullmatch(fold(each)) for each in days):
            return {("weekdays" if field == "date" else field): at for field, at in columns.items()}
    return columns


def _with_its_name(table: Table) -> Table:
    """Add the sheet's name as a column, if it names a withdrawal or a need.

    A sheet named “Cancelados” or “Macas” says that of each of its rows.
    """
    if withdrawal.says_withdrawn(table.sheet) or needs.named_in(table.sheet):
        return table.with_first_column("Folha", table.sheet)
    return table


def _saying_what_is_left(table: Table, sheets: Sequence[Sheet]) -> Table:
    """Add notes that say which sheets were read, and which were not."""
    read = table.sheets or (table.sheet,)
    left = [each.name for each in sheets if each.name not in read]
    notes = [
        plural(
            "The sheet {sheets} was read.",
            "The sheets {sheets} were read.",
            count=len(read),
            sheets=", ".join(read),
        )
    ]
    if left:
        notes.append(
            plural(
                "The sheet {sheets} was not read.",
                "The sheets {sheets} were not read.",
                count=len(left),
                sheets=", ".join(left),
            )
        )
    notes += [e.refusal().message for e in sheets if e.fault == "damage" and not e.hidden]
    return replace(table, notes=(*notes, *table.notes))
