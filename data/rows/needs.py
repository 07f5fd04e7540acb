"""Clinical needs, wherever a file mentions them.

A need that is missed seats a patient unsafely.
"""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from data.rows import values
from data.rows.row_reader import RowReader
from data.tables.table import Table
from data.text import words
from solver.model.errors import InputError
from solver.model.messages import msg
from solver.model.scenario import Mobility

_NEEDS = {
    "stretcher": r"macas?|acamad[oa]s?|deitad[oa]s?|stretchers?|bedridden",
    "wheelchair": r"c(?:ad(?:eiras?)?)?(?: de)? ?rodas?|wheel ?chairs?",
    "oxygen": r"oxigen\w+|oxygen|o2",
    "ventilator": r"ventila\w+",
    "isolation": r"isolamentos?|isolad[oa]s?|isolat\w+|mrsa|kpc|imuno(?:deprim|ssuprim)\w+|"
    r"infec?tad[oa]s?|contagios\w+|covid\w*",
    "individual": r"transporte individual|individual transport",
}
_MENTION = re.compile(
    r"(?P<denied>\b(?:sem|nao|no|not|without)"
    r"(?: (?:precisa|necessita|usa|tem|necessidade|de|em))* )?"
    rf"\b(?:{'|'.join(f'(?P<{need}>{pattern})' for need, pattern in _NEEDS.items())})\b"
    r"(?P<withdrawn> (?:nao|no)$)?"
)
_CLINICAL_HEADER = re.compile(
    r"\b(mobili|locomo|deambul|necessidades? (espec|clinic)|precau|infec|contag|bariatr|isol|oxig|"
    r"cadeira|special needs|clinical needs)"
)
_AMBULANCE = re.compile(r"(\w+ ){0,2}ambul[aâ]nc(ia|e)( \w{1,4}){0,2}\W?", re.IGNORECASE)
_JOINING_WORDS = frozenset("e com em de and with in sentado sentada seated".split())


class Needs(NamedTuple):
    mobility: Mobility
    oxygen: bool
    ventilator: bool
    isolation: bool
    individual: bool


def named_in(text: str) -> set[str]:
    """Return the needs that a text mentions and does not deny: “maca, sem O2” is a stretcher."""
    plain = words(text.lower().replace("maçã", ""))
    return {
        need
        for found in _MENTION.finditer(plain)
        if not (found["denied"] or found["withdrawn"])
        for need in _NEEDS
        if found[need]
    }


class NeedsReader:
    """A reader of each row's needs, which refuses a row whose unread cells suggest another.

    `doubtful` collects the columns that are not read, and seem to hold a need.
    """

    def __init__(self, table: Table) -> None:
        self.table, self.doubtful = table, set[int]()
        self._named_in, self._of_mobility = cache(named_in), cache(_of_mobility)
        fields = "status", "service", "agenda"
        prose = [table.columns[each] for each in fields if each in table.columns]
        self._unread = [at for at in (*table.unused, *prose) if at not in table.ignored]
        self._clinical = {
            at: named_in(title)
            for at, title in enumerate(table.header)
            if named_in(title) or _CLINICAL_HEADER.search(words(title))
        }

    def read(self, cells: RowReader) -> Needs:
        stated = {need for need in _NEEDS if cells.read(need, values.yes_no, False)}
        stated |= cells.read("mobility", self._of_mobility, set())
        if text := cells.text("needs"):
            stated |= self._meant(self.table.columns["needs"], text) - {""}
        for at, text in self._unread_cells(cells.row):
            if self._meant(at, text) - stated or (not stated and self._is_an_ambulance(at, text)):
                self.doubtful.add(at)
                cells.complaints.append(
                    msg(
                        "“{column}” is “{text}”, which looks like a clinical need, and that "
                        "column is not read. Say what the column is, or that it holds no need.",
                        column=self.table.title_at(at),
                        text=text[:80],
                    )
                )
        lying, wheeled = "stretcher" in stated, "wheelchair" in stated
        mobility: Mobility = "stretcher" if lying else "wheelchair" if wheeled else "seated"
        return Needs(mobility, *(each in stated for each in Needs._fields[1:]))

    def _is_an_ambulance(self, column: int, text: str) -> bool:
        """Whether a cell asks for an ambulance, in words or by a tick under such a header.

        That suggests a need, where nothing that is read says why.
        """
        is_ticked = _AMBULANCE.fullmatch(self.table.header[column]) and values.is_yes(text)
        return bool(is_ticked or _AMBULANCE.fullmatch(text))

    def _unread_cells(self, row: int) -> Iterator[tuple[int, str]]:
        cells = self.table.rows[row]
        return ((at, cells[at]) for at in self._unread if at < len(cells) and cells[at])

    def _meant(self, column: int, text: str) -> set[str]:
        """Return the needs that a cell means, by its own words or by its column's header.

        The empty name stands for a need that cannot be told.
        """
        if (named := self._named_in(text)) or column not in self._clinical or _says_none(text):
            return named
        return self._clinical[column] or {""}


def _says_none(text: str) -> bool:
    """Whether a cell says that there is no need, as “não”, “sem” and “sentado” do."""
    plain = words(text)
    denies = values.is_no(text) or plain.startswith(("sem ", "nao ")) or plain == "nenhuma"
    return denies or values.is_blank(text) or plain in values.MOBILITY["seated"].split("|")


def _of_mobility(text: str) -> set[str]:
    """Read the needs in a cell of the mobility column: `Maca + O2` is two.

    Any word that is not understood refuses the cell.
    """
    try:
        return {str(values.mobility(text))} - {"seated"}
    except InputError:
        named, left = named_in(text), _MENTION.sub("", words(text)).split()
        if (named and _JOINING_WORDS.issuperset(left)) or words(text) in ("nenhuma", "nenhum"):
            return named
        raise
