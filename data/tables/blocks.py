"""The blocks that a sheet is cut into: the rows under one header and one title."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from data.tables.header_names import Vocabulary
from data.tables.headers import Header, Headers
from data.tables.marks import is_ditto, unstruck, with_marks_read
from data.tables.sheets import Sheet
from data.tables.table import Table, changed_row
from data.tables.titles import PRINTED, Title, TitleReader
from data.tables.workbooks.grid import PICTURE
from data.text import fold, words
from solver.model.messages import Message, msg

MOST_CELLS_IN_A_TITLE, SAMPLE_ROWS = 3, 500
_UNIT = re.compile(r"(?<=\d) ?(eur|euros|kms?)$|^eur ?(?=\d)", re.IGNORECASE)
_TOTAL = re.compile(r"(sub ?|grand )?(total|totais|totals|soma|sum)\b")
_A_TIME = re.compile(r"\b\d{1,2}([:h]\d\d|h)\b")
_LABEL = re.compile(r"data|dia|date|day")
_SURELY_A_DAY = re.compile(
    r"feira|\d[-/.]\d+[-/.]\d|\b20\d\d$|^(segunda|terca|quarta|sexta|sabado)$"
)
_STREET = re.compile(
    r"\b(rua|r|av|avenida|largo|lg|travessa|tv|praca|bairro|monte|estrada|\d{4} \d{3})\b"
)


@dataclass(frozen=True)
class Block:
    """The rows under one header and the same titles.

    `titles` are the lines above the rows that say something of their day.
    """

    table: Table
    titles: tuple[Title, ...] = ()


def blocks_of(sheet: Sheet, vocabulary: Vocabulary, reader: TitleReader) -> list[Block]:
    """Cut a sheet into blocks, leaving out totals, notes and repeated headers."""
    if not sheet.rows:
        return [Block(Table(sheet.name, (), {}, {}, hidden_sheet=sheet.hidden))]
    headers = Headers(sheet, vocabulary)
    if (first := headers.first()) is None:
        return [Block(with_marks_read(_without_header(sheet), sheet))]
    cutter = _Cutter(sheet, headers, first, reader)
    for row in sheet.rows:
        cutter.take(row)
    return cutter.blocks()


@dataclass
class _Run:
    """All the rows under one header, each with its titles.

    They stay together until their dittos are read, since a ditto can reach across a title.
    """

    header: Header
    rows: dict[int, tuple[str, ...]] = field(default_factory=dict)
    titles: dict[int, tuple[Title, ...]] = field(default_factory=dict)


class _Cutter:
    """A reader that sorts the rows of a sheet into headers, titles, furniture and data."""

    def __init__(self, sheet: Sheet, headers: Headers, first: Header, reader: TitleReader) -> None:
        self.sheet, self.headers, self.has_days = sheet, headers, "date" in headers.vocabulary
        self.runs, self.notes, self.reader = [_Run(first)], list[Message](), reader
        self._titles: tuple[Title, ...] = ()
        self._after_title, self._header_ends = True, first.rows.stop

    def take(self, row: int) -> None:
        """Work out what the next row is, and keep it, note it or pass over it."""
        filled = [unstruck(e) for e in self.sheet.rows[row] if e and not e.startswith(PICTURE)]
        run, header = self.runs[-1], self.runs[-1].header
        if row < header.rows.start:
            self._take_from_above(row, filled, header)
        elif row < self._header_ends or not filled:
            return
        elif again := self.headers.later(row, header):
            if again.names != header.names:
                self.runs.append(_Run(again))
            elif not self._after_title:
                self._pass_over(row, filled)
            self._header_ends = again.rows.stop
        elif title := self._title_among_rows(filled, header):
            self._begin(title)
            if not (title.whole or self.reader.read(title.text, other_words=False)):
                self._pass_over(row, filled)  # it may have been a remark
        elif self._is_furniture(row, filled, header):
            self._pass_over(row, filled)
        else:
            run.rows[row], run.titles[row] = self._spread(row, header), self._titles
            self._after_title = False

    def _take_from_above(self, row: int, filled: list[str], header: Header) -> None:
        """Take a row above the first header: keep a title, and note a row as wide as data."""
        if self.has_days and (title := self.reader.read(" ".join(filled), other_words=True)):
            self._begin(title)
        if len(filled) >= max(MOST_CELLS_IN_A_TITLE, len(header.columns)):
            self._pass_over(row, filled)

    def _begin(self, title: Title) -> None:
        """Apply a title to the rows that follow.

        Titles that follow each other describe the same rows.
        """
        earlier = self._titles if self._after_title else ()
        if title.whole or title.weekdays:  # after a day with no patients
            earlier = tuple(
                each
                for each in earlier
                if not (each.whole and title.whole) and not (each.weekdays and title.weekdays)
            )
        self._titles, self._after_title = (*earlier, title), True

    def _title_among_rows(self, filled: list[str], header: Header) -> Title | None:
        """Return the title that a row below the header is, or None if it is not one."""
        if not self.has_days or len(filled) > MOST_CELLS_IN_A_TITLE:
            return None
        if len(filled) > 1:
            first, *others = (self.reader.read(each, other_words=False) for each in filled)
            has_no_dates = "date" not in header.columns and header.columns.get("time", 0) > 0
            if first and first.whole and has_no_dates and not any(map(_A_TIME.search, filled)):
                return first  # with a remark beside it
            is_labelled = first or _LABEL.fullmatch(words(filled[0]))  # “Data:”, or a weekday
            return (
                self.reader.read(" ".join(filled), other_words=False)
                if is_labelled and all(others)
                else None
            )
        is_no_patient = "time" in header.columns
        title = self.reader.read(filled[0], other_words=is_no_patient)
        # In a list of addresses, “Quinta” and “1 de Maio 12” are places.
        return title if is_no_patient or _SURELY_A_DAY.search(fold(filled[0])) else None

    def _is_furniture(self, row: int, filled: list[str], header: Header) -> bool:
        """Whether a row only dresses the page: a total, a rule, a heading or a printing date.

        A row that could be a patient, or that says anything of the rows below it, never does.
        """
        first = filled[0]
        if len(filled) == 1 < len(header.names) and "time" in header.columns:
            is_heading = row in self.sheet.spans or self._is_above_a_header(row, header)
            if PRINTED.search(fold(first)) or (is_heading and not self.reader.matters(first)):
                return True
        if _TOTAL.match(words(first)) and not re.search(r"\d{4}-\d{3}", first):
            return not any(re.search(r"[^\W\d]{2}|:\d\d", _UNIT.sub("", e)) for e in filled[1:])
        is_rule = not any(words(cell) or is_ditto(cell) for cell in filled)
        return is_rule or (len(filled) == 1 < len(header.names) and first.startswith("# "))

    def _is_above_a_header(self, row: int, header: Header) -> bool:
        below = next((each for each in (row + 1, row + 2) if each in self.sheet.rows), None)
        is_apart = row - 1 not in self.sheet.rows or not self.sheet.name
        return below is not None and is_apart and self.headers.later(below, header) is not None

    def _pass_over(self, row: int, filled: Sequence[str]) -> None:
        """Note for the user that a row was not read."""
        self.notes.append(
            msg(
                "Row {row} was passed over as a total, a note or a repeated header: “{text}”.",
                row=f"{row} [{self.sheet.name}]" if self.sheet.name else row,
                text=" ".join(filled)[:60],
            )
        )

    def _spread(self, row: int, header: Header) -> tuple[str, ...]:
        """Return a row's cells, with a merged cell's text in each named column that it covers."""
        cells, names = self.sheet.rows[row], header.names
        if len(names) == 1 and self.sheet.separator:  # addresses whose commas were not quoted
            return (", ".join(cells),)
        if row not in self.sheet.spans:
            return cells
        covered = {
            at: cells[left]
            for left, right in self.sheet.spans[row]
            for at in range(left + 1, min(right + 1, len(names)))
            if names[at] and left < len(cells)
        }
        return changed_row(cells, covered)

    def blocks(self) -> list[Block]:
        """Return the blocks of the rows taken. The first carries all the notes."""
        blocks = []
        for run in self.runs:
            names = run.header.names
            if not self.sheet.separator:  # where no stray separator can have shifted the cells
                names += ("",) * (max(map(len, run.rows.values()), default=0) - len(names))
            table = Table(self.sheet.name, names, run.rows, run.header.columns)
            table = with_marks_read(table, self.sheet)
            by_titles: dict[tuple[Title, ...], dict[int, tuple[str, ...]]] = {}
            for row, cells in table.rows.items():
                by_titles.setdefault(run.titles[row], {})[row] = cells
            blocks += [Block(replace(table, rows=rows), each) for each, rows in by_titles.items()]
        first, *rest = blocks or [Block(table)]
        return [replace(first, table=replace(first.table, notes=tuple(self.notes))), *rest]


def _without_header(sheet: Sheet) -> Table:
    """Make a table of a sheet in which no header was recognised.

    If its rows look like addresses, each is read as one. Otherwise the first row serves as a header
    whose columns are all unknown.
    """
    lines = {number: ", ".join(filter(None, cells)) for number, cells in sheet.rows.items()}
    sample = list(lines.values())[:: 1 + len(lines) // SAMPLE_ROWS]
    like_addresses = sum(bool(_STREET.search(words(line))) for line in sample)
    has_times = any(map(_A_TIME.search, lines.values()))
    if like_addresses >= len(sample) / 2 and not has_times:
        note = msg("The file has no header, so each row was read as one address.")
        rows: dict[int, tuple[str, ...]] = {number: (line,) for number, line in lines.items()}
        return Table(sheet.name, ("Morada",), rows, {"address": 0}, (note,))
    first, *rest = sheet.rows
    width = max(map(len, sheet.rows.values()))
    header = (*sheet.rows[first], *[""] * width)[:width]
    return Table(sheet.name, header, {number: sheet.rows[number] for number in rest}, {})
