"""Whether a row's treatment goes on through holidays."""

import re

from data.rows.recurrence import Rule
from data.rows.row_reader import RowReader
from data.text import words

_DIALYSIS = re.compile(
    r"(?<!pre )dial[iy]s|diafilt|\b(h ?d|hdf|tsfr|hemod\w*|nephrocare|diaverum|davita)\b"
)
_MAY_BE_DIALYSIS = re.compile(
    r"ne(f|ph)ro|renal|\bhemo\b|^[\d ]*$|^[a-z]{0,2} ?\d+$|^(sala|turno|maquina|posto|agenda|room|"
    r"shift|machine|outros?|other|geral|ambulatorio|(tratamentos?|treatments?)$)"
)
_OTHER_CARE = re.compile(r"fisiot|fisiat|physio|reabilit|rehab|radioter|radiother|quimio|chemo")


def rests_on_holidays(cells: RowReader, rule: Rule) -> bool | None:
    """Whether a series skips holidays, as all but dialysis do. It is None if the row does not say.

    Its service tells or, failing that, its destination or an unread cell.
    """
    if rule.skips_holidays or rule.keeps_holidays:
        return rule.skips_holidays
    if (rests := _of_service(cells.text("service"))) is not None:
        return rests
    table, row = cells.table, cells.table.rows[cells.row]
    read = set(table.columns.values()) - {table.columns.get(each) for each in ("facility", "needs")}
    told = {_of_text(text) for at, text in enumerate(row) if at not in read}
    return False if False in told else True if True in told else None


def _of_service(text: str) -> bool | None:
    if (rests := _of_text(text)) is not None or _MAY_BE_DIALYSIS.search(words(text)):
        return rests
    return True


def _of_text(text: str) -> bool | None:
    plain = words(text)
    return False if _DIALYSIS.search(plain) else True if _OTHER_CARE.search(plain) else None
