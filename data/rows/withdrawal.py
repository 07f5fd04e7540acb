"""Rows that their author took back: hidden, struck through, or cancelled in words."""

import re
from collections import Counter
from collections.abc import Callable, Container, Mapping
from functools import cache

from data.rows import values
from data.tables.marks import fault_in
from data.tables.table import Table, some_of
from data.text import fold, words
from solver.model.messages import Message, msg, plural

MOST_WORDS_IN_A_REMARK = 4
_WITHDRAWN = re.compile(
    r"(?<!nao )(?<!not )\b((cancel|anul|desmarc|recus|rejeit|elimin|desconvoc)(ad[oa]s?|ou)|"
    r"(indefer|falec|exclu)id[oa]s?|suspens[oa]s?|desistiu|desistencia|faleceu|obito|sem efeito|"
    r"nao (autoriz|aprov|realiz|efec?tu)ad[oa]s?|inac?tiv[oa]s?|cancell?ed|void(ed)?|withdrawn|"
    r"deleted|rejected|deceased|suspended|inactive|^(canc|anul|cancelamento|anulacao)$)\b"
)
_GOES_AHEAD = re.compile(
    r"(confirm|aprov|autoriz|agend|marc|realiz|efec?tu|valid|plane|execut|program)ad[oa]|"
    r"(conclu|atribu|defer)id[oa]|ac?tiv[oa]|valid[oa]|aceite|ok|sim|active|confirmed|approved|"
    r"booked|scheduled|done|completed"
)
_LOOKS = {
    "hidden": msg("It is hidden or filtered out."),
    "struck": msg("It is struck through."),
}


def says_withdrawn(text: str) -> bool:
    """Whether a free text, such as a remark or a sheet's name, says that something is cancelled.

    The word must begin the text, or the text be short: a longer one is more likely about something
    else.
    """
    plain = words(text)
    found = _WITHDRAWN.search(plain)
    return bool(found and (not found.start() or len(plain.split()) <= MOST_WORDS_IN_A_REMARK))


def is_suspended(text: str) -> bool:
    return bool(re.search(r"suspen|interromp|ferias|ausente", fold(text)))


def tests_of(table: Table) -> dict[int, Callable[[str], bool]]:
    """Return, for each column that can withdraw a row, the test of whether a filled cell does."""
    tests: dict[int, Callable[[str], bool]]
    tests = {at: says_withdrawn for at in table.unused if at not in table.ignored}
    for field, test in (
        ("needs", says_withdrawn),
        ("status", _is_withdrawn),
        ("cancelled", _is_set),
        ("active", values.is_no),
    ):
        if field in table.columns:
            tests[table.columns[field]] = test
    return {at: cache(test) for at, test in tests.items()}


def reasons(table: Table, dated: Mapping[int, Container[int]]) -> dict[int, Message]:
    """Return why each withdrawn row is withdrawn, whether or not it has been brought back.

    `dated` has, by row, the columns whose cells name days. Those may take only some of the row's
    sessions, so they are passed over here, and so is a suspension whose days they give.
    """
    found = {}
    for at, applies in tests_of(table).items():
        for row, cells in table.rows.items():
            if at < len(cells) and cells[at] and applies(cells[at]):
                if not (row in dated and (at in dated[row] or is_suspended(cells[at]))):
                    found[row] = quoted(table, row, at)
    found |= {row: _LOOKS[mark] for row, mark in table.marked.items() if row in table.rows}
    return dict(sorted(found.items()))


def quoted(table: Table, row: int, column: int) -> Message:
    """Return a cell's words as the reason for leaving out a row, or some of its sessions."""
    text = table.rows[row][column][:80]
    return msg("“{column}” is “{text}”.", column=table.title_at(column), text=text)


def _is_withdrawn(text: str) -> bool:
    """Whether a cell of the status column has a word such as “cancelado” anywhere in it."""
    return bool(
        _WITHDRAWN.search(words(text)) or re.fullmatch(r"(d?em? )?ferias|ausente", words(text))
    )


def _is_set(text: str) -> bool:
    """Whether a cell in a column of cancellations is filled in, with a tick, a date or a reason."""
    return not (values.is_no(text) or values.is_blank(text) or fault_in(text))


def notes(table: Table, withdrawn: dict[int, Message]) -> list[Message]:
    """Return notes on rows left out or brought back, and on rows planned with unknown statuses."""
    left_out = [row for row in withdrawn if row not in table.restored]
    by_cause = {
        "hidden": plural(
            "Row {rows} is hidden or filtered, and was left out.",
            "{count:0} rows ({rows}) are hidden or filtered, and were left out.",
        ),
        "struck": plural(
            "Row {rows} is struck through, and was left out.",
            "{count:0} rows ({rows}) are struck through, and were left out.",
        ),
        None: plural(
            "Row {rows} has a status such as cancelled, and was left out.",
            "{count:0} rows ({rows}) have a status such as cancelled, and were left out.",
        ),
    }
    listed = [
        (note, [row for row in left_out if table.marked.get(row) == cause])
        for cause, note in by_cause.items()
    ]
    brought_back = plural(
        "Row {rows} was withdrawn, and has been brought back.",
        "{count:0} withdrawn rows ({rows}) have been brought back.",
    )
    listed.append((brought_back, [row for row in withdrawn if row in table.restored]))
    found = [table.about_rows(note, rows) for note, rows in listed if rows]
    statuses = Counter(table.cell(row, "status") for row in table.rows if row not in withdrawn)
    unsure = [
        f"{text[:40]} ({count})"
        for text, count in statuses.most_common()
        if not (values.is_blank(text) or _GOES_AHEAD.fullmatch(words(text)))
    ]
    if unsure:
        found.append(msg("Rows were planned with these statuses: {list}.", list=some_of(unsure)))
    return found
