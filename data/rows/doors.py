"""What a column headed only “Número” or “N.º” holds: each home's door, or each row's id."""

import re
from dataclasses import replace
from itertools import pairwise

from data.rows.values import is_blank
from data.tables.header_names import header_key
from data.tables.marks import unstruck
from data.tables.table import Table
from data.text import fold, may_be_one_name, words
from solver.model.messages import msg

_LIKE_AN_ID = re.compile(
    r"0\d\d+|.*\d{5}.*|\d{3} \d{3} \d{3}|(?!lt|n)[a-z]{1,3}-?\d+|.*\d{4}/.*|.*/\d{4}"
)
_ONLY_A_DOOR = re.compile(
    r"s[/. ]*n\W*o?|sem n.*|(lote|lt)\W*\d.*|\d{1,3}\W*[a-z]|.*\b(dto|esq|r/c)\b.*"
)
_POSTCODE = re.compile(r"\b\d{4}(-\d{3})?\b")
_A_DOOR = re.compile(r"\b\d+(?! de\b|\d)|\bs/n\b")
_STREETS = ("address", "origin", "postcode")
_PARTS = ("address", "address_more", "postcode", "postcode_end", "locality", "municipality")


def with_doors_found(table: Table) -> Table:
    """Read a bare “N.º” as the door or as the id, by its neighbours and its cells.

    A note says which was taken wherever it could have been the other.
    """
    street = next((table.columns[each] for each in _STREETS if each in table.columns), None)
    bare = [at for at, e in enumerate(table.header) if header_key(e) == "n" and unstruck(e) == e]
    at = table.columns.get("number", bare[-1] if bare else None)
    if street is None or at is None or at not in bare:
        return table
    others = {field: each for field, each in table.columns.items() if each != at}
    is_a_door, is_sure = _judged(table, at, street)
    columns = others | {"number": at} if is_a_door else {"id": at} | others
    if is_sure or at not in columns.values():  # an unread column has its own note
        return replace(table, columns=columns)
    title = table.header[at]
    note = (
        msg("“{column}” was read as the door number. If it is an id, name it “Id”.", column=title)
        if is_a_door
        else msg(
            "“{column}” was read as an id. If it is the door number, name it “Porta”.", column=title
        )
    )
    return replace(table, columns=columns, notes=(*table.notes, note))


def _judged(table: Table, at: int, street: int) -> tuple[bool, bool]:
    """Return whether a column holds doors, and whether that is beyond doubt."""
    cells = [each for each in _cells(table, at) if not is_blank(each)]
    follows_street, counts = table.columns.get("number") == at, _counts(cells)
    if 2 * sum(bool(_LIKE_AN_ID.fullmatch(fold(each))) for each in cells) > len(cells):
        return False, not follows_street
    if _has_doors(_cells(table, street)):
        is_a_door = follows_street and not counts
        return is_a_door, is_a_door or at < street or (counts and not follows_street)
    if follows_street or {at - 1, at + 1} <= {table.columns.get(each) for each in _PARTS}:
        return True, follows_street or not counts
    is_named_first = any(table.columns.get(each, at) < at for each in ("id", "name"))
    is_placed = at > street or (at == street - 1 and is_named_first)
    if counts:
        return False, not is_placed
    return is_placed or _cannot_be_ids(table, at, street), False


def _cells(table: Table, at: int) -> list[str]:
    return ["".join(cells[at : at + 1]) for cells in table.rows.values()]


def _has_doors(addresses: list[str]) -> bool:
    """Whether most addresses have a number of their own, unlike “Rua 25 de Abril, 7800-001”."""
    found = [_A_DOOR.search(_POSTCODE.sub("", fold(each))) for each in addresses if each]
    return 2 * sum(map(bool, found)) > len(found)


def _counts(cells: list[str]) -> bool:
    """Whether cells count the rows: 1, 2, 3, perhaps with a few gaps or from 1 again each day."""
    if not all(each.isdecimal() and len(each) < 10 for each in cells):
        return False
    steps = [after == before + 1 for before, after in pairwise(map(int, cells)) if after != 1]
    return cells == ["1"] or (
        (cells[:1] == ["1"] or len(cells) > 2) and 2 * sum(steps) > len(steps)
    )


def _cannot_be_ids(table: Table, at: int, street: int) -> bool:
    """Whether a column has what only a door has, such as “s/n”, or one number for two people."""
    cells, first = _cells(table, at), dict[str, tuple[str, str]]()
    if any(_ONLY_A_DOOR.fullmatch(fold(each)) for each in cells):
        return True
    if table.columns.get("id") != at:
        return False
    for row, key, home in zip(table.rows, cells, map(words, _cells(table, street)), strict=True):
        name = table.cell(row, "name")
        first_name, first_home = first.setdefault(key, (name, home))
        if key and not (may_be_one_name(name, first_name) and (name or home == first_home)):
            return True
    return False
