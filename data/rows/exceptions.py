"""The taking of cancelled sessions out of series."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import cached_property

from data.rows import withdrawal
from data.rows.appointments import Appointments
from data.rows.cancellations import Cancellation, RowsByPatient, absence_of
from data.rows.drafts import Draft, Drafts
from data.rows.period import Period
from data.rows.remark_cells import Remark, is_of_remarks, read_remarks
from data.rows.remarks import Absence, dates_in
from data.rows.row_notes import RowNotes
from data.rows.row_reader import RowReader
from data.rows.series import Repeat
from solver.model.messages import Message, msg, plural

_EXCEPTED = plural(
    "The series in row {rows} is cancelled on {days}.",
    "{count:0} series (rows {rows}) have sessions cancelled on {days}.",
)
_NOT_APPLIED = plural(
    "Row {rows} is still planned on a day that another row of its patient withdraws. To cancel a "
    "session, give that other row the session's dates, time, destination and service.",
    "{count:0} rows ({rows}) are still planned on a day that another row of their patient "
    "withdraws. To cancel a session, give that other row the session's dates, time, destination "
    "and service.",
)
_UNHEEDED = plural(
    "The series in row {rows} has a remark that names one of its days, but no session was taken "
    "out.",
    "{count:0} series (rows {rows}) have a remark that names one of their days, but no session "
    "was taken out.",
)


class Exceptions:
    """What a table's remarks and withdrawn rows take from its series.

    `withdrawing` has the rows that their own remark turns out to withdraw, with the reason.
    """

    def __init__(
        self,
        appointments: Appointments,
        drafts: Drafts,
        remarks: Mapping[int, Sequence[Remark]],
        period: Period | None,
    ) -> None:
        self._appointments, self._table = appointments, appointments.table
        self._drafts, self._remarks, self._period = drafts, remarks, period
        self._absences: dict[int, dict[Remark, Absence]] = {}
        self.withdrawing: dict[int, Message] = {}
        self.notes = RowNotes(self._table)
        for each in (each for each in drafts if each.cells.row in remarks):
            row, dated = each.cells.row, drafts.dated_rows(each)
            self._absences[row], whole = read_remarks(each, remarks[row], period, dated)
            if whole:
                self.withdrawing[row] = withdrawal.quoted(self._table, row, whole.column)

    def apply(self, withdrawn: Iterable[tuple[RowReader, Message]]) -> None:
        """Take the cancelled days from the drafts. The `withdrawn` rows come with their reasons."""
        series = [(each, each.series) for each in self._drafts if each.series]
        if not (self._period and (series or any(self._absences.values()))):
            return
        for draft, repeat in series:
            self._apply_own(draft, repeat)
            self._check_other_remarks(draft, repeat.own_period or self._period)
        for each in self._cancellations(withdrawn, self._period):
            self._cancel(each, *self._by_patient.of(each.cells))

    @cached_property
    def _by_patient(self) -> RowsByPatient:
        return RowsByPatient(self._drafts.rows)

    @cached_property
    def _remark_columns(self) -> set[int]:
        return {
            at for at in self._table.unused if is_of_remarks(self._table, at)
        } - self._table.ignored

    def _apply_own(self, draft: Draft, series: Repeat) -> None:
        """Take out the sessions that a series' own remarks name, and list each as missed."""
        row = draft.cells.row
        for remark, absence in self._absences.get(row, {}).items():
            if row in self._table.restored and remark.withdraws:
                continue
            for day in (e for e in absence.single_days if not series.sessions(Period(e, e))):
                cure = msg("The series has no session on {day:date}. Correct it.", day=str(day))
                draft.cells.complain_of(remark.column, cure)
            why = withdrawal.quoted(self._table, row, remark.column)
            draft.missed += [
                msg(
                    "The session of {day:date} is withdrawn in the file. {why}",
                    day=str(day),
                    why=why,
                )
                for day in self._take(draft, _taken(draft, absence))
            ]

    def _check_other_remarks(self, draft: Draft, near: Period) -> None:
        """Note a remark that names one of a series' days, in words that do not cancel it."""
        row = draft.cells.row
        unread = self._remark_columns - {each.column for each in self._remarks.get(row, ())}
        texts = (text for at, text in enumerate(self._table.rows[row]) if text and at in unread)
        if any(day in draft.days for text in texts for day in dates_in(text, near)):
            self.notes.add(_UNHEEDED, row)

    def _cancellations(
        self, withdrawn: Iterable[tuple[RowReader, Message]], period: Period
    ) -> Iterator[Cancellation]:
        """Yield what the withdrawn rows, and the other rows' remarks, cancel."""
        read = self._appointments
        for cells, why in withdrawn:
            if self._table.marked.get(cells.row) != "hidden":  # a filter cancels nothing
                draft, text = Draft(cells, read.repeat(cells)), str(why.values.get("text"))
                remarked, _ = read_remarks(draft, self._remarks.get(cells.row, ()), period, ())
                absence = next(iter(remarked.values()), absence_of(draft.repeat, text, period))
                yield Cancellation(cells, read.start(cells), absence, text, draft.series)
        for cells in (e.cells for e in self._drafts if e.cells.row not in self._table.restored):
            for remark, named in self._absences.get(cells.row, {}).items():
                if not named.weekdays:
                    yield Cancellation(cells, read.start(cells), named, remark.text)

    def _cancel(self, cancellation: Cancellation, others: Sequence[Draft], is_sure: bool) -> None:
        """Take a cancellation's days from its patient's series, or note who still travels.

        A dated row stands, since it may be the cancelled session, booked again.
        """
        absence, is_a_remark = cancellation.absence, cancellation.cells.row in self._table.rows
        is_applied, spared = False, []
        for each in others:
            taken = _taken(each, absence)
            is_its = cancellation.is_of(each.cells, self._appointments.start(each.cells))
            if not each.series:
                if taken and is_its and (is_a_remark or (absence and absence.is_endless)):
                    self.notes.add(_NOT_APPLIED, each.cells.row)
            elif taken and is_sure and is_its and cancellation.takes_from(each.series):
                is_applied = bool(self._take(each, taken))
                if not each.days:
                    name = self._table.row_name(cancellation.cells.row)
                    each.missed.append(msg("Row {row} withdraws its sessions.", row=name))
            elif not is_a_remark and (taken or cancellation.may_go_on):
                spared.append(each.cells.row)
        for row in () if is_applied else spared:
            self.notes.add(_NOT_APPLIED, row)

    def _take(self, draft: Draft, taken: list[date]) -> list[date]:
        if taken:
            self.notes.add(_EXCEPTED, draft.cells.row, taken)
            draft.days = [day for day in draft.days if day not in taken]
        return taken


def _taken(draft: Draft, absence: Absence | None) -> list[date]:
    """Return the row's days that an absence takes. One whose days are unknown may take them all."""
    return [day for day in draft.days if day and (not absence or absence.takes(day))]
