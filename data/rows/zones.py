"""Times that state their zone, such as `08:00Z`, rewritten in the region's own time."""

import contextlib
import re
from dataclasses import replace
from datetime import date, datetime, time, timedelta, timezone
from functools import cache
from zoneinfo import ZoneInfo

from data.rows import clocks, dates
from data.tables.table import Table, changed_row
from data.text import fold
from solver.model.errors import InputError
from solver.model.messages import msg, plural

LISBON, AZORES = "Europe/Lisbon", "Atlantic/Azores"
_NAMES = {LISBON: msg("mainland Portugal and Madeira"), AZORES: msg("the Azores")}
_HOURS_EAST = {"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2, "azot": -1,
               "azost": 0}  # fmt: skip
_ZONE = re.compile(
    rf"(?<=[\dhm]) ?\(?(?P<name>{'|'.join(_HOURS_EAST)})? ?"
    r"(?:(?P<sign>[-+−])(?P<hours>[01]?\d)(?::?(?P<minutes>[0-5]\d))?)?\)?"
    r"(?: ?[(\[][a-z /_]+[)\]])?$"
)
# After any other time, “-01:00” is when the care ends.
_EXACT = re.compile(r"(\dt\d\d:\d\d|:\d\d:\d\d([.,]\d+)?)$")
_IN_TITLE = re.compile(r"(?<![a-z])(utc|gmt)([-+]\d\d?)?(?![a-z])")
_FARTHEST_WEST = 5


def in_local_time(table: Table, zone: str, any_day: date) -> Table:
    """Return the table with its zoned times rewritten, and a note if any was changed.

    Summer time follows the row's own date or, in a row without one, `any_day`.
    """
    rows, changed, local = dict(table.rows), set(), cache(_local)
    for field in ("date", "until", "time", "end"):
        titled = _IN_TITLE.search(fold(table.title(field)))
        split = {
            e: _split(e) or (titled and _split(f"{e} {titled[0]}"))
            for e in set(table.column(field))
        }
        zoned = {text: found for text, found in split.items() if found}
        # A column of dates that are all at midnight has only dates, whatever its zone.
        only_dates = field in ("date", "until") and all(
            dates.is_only_a_date(e[0]) for e in zoned.values()
        )
        for row in table.rows if zoned else ():
            if (text := table.cell(row, field)) not in zoned:
                continue
            plain, offset = zoned[text]
            cells = {table.columns[field]: plain}
            day_cell = table.cell(row, "date") if field in ("time", "end") else ""
            with contextlib.suppress(InputError):  # its row will be refused
                if not only_dates:
                    cells[table.columns[field]], moved = local(
                        plain, offset, day_cell, zone, any_day
                    )
                    cells |= {table.columns["date"]: moved} if moved and field == "time" else {}
                    changed.add(row)
            rows[row] = changed_row(rows[row], cells)
    note = plural(
        "The time in row {rows} states a zone, and was converted to the time of {zone}.",
        "The times in {count:0} rows ({rows}) state a zone, and were converted to the time of "
        "{zone}.",
        zone=_NAMES[zone],
    )
    notes = [table.about_rows(note, sorted(changed))] if changed else []
    return replace(table, rows=rows, notes=(*table.notes, *notes))


def _split(text: str) -> tuple[str, timedelta] | None:
    """Split a cell into what comes before its zone and the zone's offset, if it states one."""
    plain = fold(text)
    found = _ZONE.search(plain)
    if not found or not (found["name"] or found["sign"]):
        return None
    before, is_west = plain[: found.start()], found["sign"] in ("-", "−")
    hours, minutes = int(found["hours"] or 0), int(found["minutes"] or 0)
    is_compact = re.fullmatch(r" [-−]\d{4}", found[0])
    if is_west and not found["name"]:
        if hours > _FARTHEST_WEST or not (_EXACT.search(before) or is_compact):
            return None
    stated = timedelta(hours=hours, minutes=minutes) * (-1 if is_west else 1)
    return before, stated if found["sign"] else timedelta(hours=_HOURS_EAST[found["name"]])


def _local(
    plain: str, offset: timedelta, day_cell: str, zone: str, any_day: date
) -> tuple[str, str]:
    """Return a cell's text in local time, and its row's new date if that is another day."""
    written = dates.find_date(plain) if len(plain) > 8 else None
    is_dated = bool(written and written.year not in dates.DAY_ZERO_YEARS)
    day = dates.day(plain if is_dated else day_cell) if is_dated or day_cell else any_day
    midnight = datetime.combine(day, time(), timezone(offset))
    times = clocks.start_and_end(clocks.without_trimmings(written.rest if written else plain), {})
    start, *end = (
        (midnight + timedelta(minutes=each)).astimezone(ZoneInfo(zone))
        for each in times
        if each is not None
    )
    clock = " - ".join(f"{each:%H:%M}" for each in (start, *end))
    moved = f"{start:%Y-%m-%d}" if day_cell and start.date() != day and not is_dated else ""
    return f"{start:%Y-%m-%d} " * is_dated + clock, moved
