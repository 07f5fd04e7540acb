"""Spreadsheets. Text is always written as text, so that a name can never become a formula."""

import io
from collections.abc import Mapping, Sequence
from typing import Any

import xlsxwriter

from dashboard.maps import palette
from dashboard.study.result import Result
from dashboard.text import cautions, ledger_sentences, result_sentences, tables
from dashboard.text.language import Language, clock, whole_minute
from dashboard.text.scenario_summary import statement
from dashboard.text.tables import Grid, Kind
from solver.model.requests import MINUTES_A_DAY
from solver.what_if.rebooking.moves import Move

_FORMATS: dict[Kind, str] = {
    "text": "@",
    "count": "0",
    "cents": '#,##0.00 "€"',
    "estimate": '#,##0 "€"',
    "km": "#,##0.0",
    "minutes": "0",
    "clock": "hh:mm",
    "date": "dd/mm/yyyy",
}


class Book:
    """An Excel workbook that is filled a sheet at a time.

    It is built in memory: the library would otherwise put patients in temporary files.
    """

    def __init__(self) -> None:
        self._buffer = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._buffer, {"in_memory": True})
        self._formats = {
            kind: self._book.add_format({"num_format": code}) for kind, code in _FORMATS.items()
        }
        self._formats["clock"].set_align("right")
        self._heading = self._book.add_format(
            {"bold": True, "bg_color": palette.ACCENT, "font_color": "white"}
        )

    def add(self, name: str, grid: Grid, kinds_by_row: list[Kind] | None = None) -> None:
        """Add a grid as a sheet.

        `kinds_by_row` gives each row its own format, in the columns that are not text.
        """
        sheet = self._book.add_worksheet(name)
        for column, (title, kind) in enumerate(grid.columns.items()):
            sheet.write_string(0, column, title, self._heading)
            cells = [row[column] for row in grid.rows]
            longest = (
                max((len(str(cell)) for cell in cells[:500]), default=0) if kind == "text" else 11
            )
            sheet.set_column(column, column, min(70, max(len(title), longest) + 3))
            for row, cell in enumerate(cells):
                own = kinds_by_row[row] if kinds_by_row and kind != "text" else kind
                self._write(sheet, row + 1, column, cell, own)
        sheet.freeze_panes(1, 0)

    def _write(self, sheet: Any, row: int, column: int, cell: Any, kind: Kind) -> None:  # noqa: ANN401
        if cell is None or cell == "":
            return
        if kind == "text":
            sheet.write_string(row, column, cell, self._formats[kind])
        elif kind == "date":
            sheet.write_datetime(row, column, cell, self._formats[kind])
        elif kind == "clock" and not 0 <= whole_minute(cell) < MINUTES_A_DAY:
            # Excel's times cannot be of another day, so this one is text that says so.
            sheet.write_string(row, column, clock(cell), self._formats[kind])
        elif kind == "clock":
            sheet.write_number(row, column, whole_minute(cell) / MINUTES_A_DAY, self._formats[kind])
        else:
            sheet.write_number(
                row,
                column,
                cell / 100 if kind in ("cents", "estimate") else cell,
                self._formats[kind],
            )

    def close(self) -> bytes:
        self._book.close()
        return self._buffer.getvalue()


def of_grids(grids: Mapping[str, Grid]) -> bytes:
    """Return a workbook with a sheet for each grid, by its name."""
    book = Book()
    for name, grid in grids.items():
        book.add(name, grid)
    return book.close()


def plan_workbook(result: Result, say: Language) -> bytes:
    book, everything = Book(), range(len(result.plan.trips))
    figures = _figures(result, say)
    columns: dict[str, Kind] = {say("Item"): "text", say("Value"): "count"}
    book.add(
        say("Summary"), Grid(columns, [row[:2] for row in figures]), [row[2] for row in figures]
    )
    book.add(say("Trips"), tables.trips(result, everything, say))
    book.add(say("Patients"), tables.patients(result, everything, say))
    book.add(say("Price lines"), tables.price_lines(result, everything, say))
    book.add(say("Not planned"), tables.unplanned(result, say))
    for name, grid in tables.breakdowns(result, say).items():
        book.add(name, grid)
    stated = [
        (e.label, e.value, say("yes") * e.assumed or say("no, from the ledger") * e.from_ledger)
        for e in statement(result.scenario, say)
    ]
    book.add(
        say("Settings"),
        Grid({say("Setting"): "text", say("Value"): "text", say("Assumed"): "text"}, stated),
    )
    if result.moves:
        book.add(say("Appointments moved"), tables.moves(result, result.moves, say))
    return book.close()


def booking_list(result: Result, moves: Sequence[Move], say: Language) -> bytes:
    """Return a workbook of the appointments to move, for the booking desk.

    It has a column for the desk to fill in, and no cost but each move's own.
    """
    grid = tables.moves(result, moves, say)
    rows = [(*row, "") for row in grid.rows]
    notes = Grid({say("Notes"): "text"}, [(say.show(tables.HOW_MOVES_COUNT),)])
    listed = Grid({**grid.columns, say("Agreed?"): "text"}, rows)
    return of_grids({say("Appointments moved"): listed, say("Notes"): notes})


def _figures(result: Result, say: Language) -> list[tuple[str, float | None, Kind]]:
    """Return the summary sheet's rows as label, value and format, with the remarks last."""
    totals = result.totals
    notes = (
        *cautions.everything(result),
        *result_sentences.certificate(result),
        result_sentences.what_today_is(result),
        *ledger_sentences.closeness(result),
        result_sentences.extra_time(result),
    )
    remarks = [
        *(say.show(note) for note in notes),
        result_sentences.period(result, say),
        result_sentences.yearly(result, say),
        result_sentences.data_credits(result, say),
    ]
    figures: list[tuple[str, float | None, Kind]] = [
        (say("Cost with everyone alone"), totals.alone_cents, "cents"),
        (say("Cost of this plan"), totals.cents, "cents"),
        (say("Saving"), totals.saved_cents, "cents"),
        (say("Saving (%)"), 100 * totals.saved_share, "km"),
        (say("Patients"), totals.patients, "count"),
        (say("Trips"), totals.trips, "count"),
        (say("Shared trips"), totals.shared_trips, "count"),
        (say("Vehicles needed"), sum(totals.vehicles.values()), "count"),
        (say("Km with everyone alone"), totals.alone_km, "km"),
        (say("Km driven"), totals.km, "km"),
        (say("CO₂ (kg, estimated)"), totals.co2_kg, "km"),
        (say("Extra minutes, mean"), totals.mean_extra_min, "km"),
        (say("Extra minutes, worst"), totals.worst_extra_min, "km"),
        (result_sentences.today_title(result, say), totals.today_cents, "cents"),
        (result_sentences.gain_title(result, say), totals.gained_cents, "cents"),
        (say("Extra minutes today, mean"), totals.today_mean_extra_min, "km"),
        (say("Extra minutes today, worst"), result.today.worst_extra_min, "km"),
        (say("Unconfirmed places"), result.unconfirmed_places, "count"),
    ]
    return figures + [(remark, None, "text") for remark in dict.fromkeys(remarks)]
