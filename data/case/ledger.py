"""The linking of a file's payments to the requests that its rows became."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from data.case.stays import Booking
from data.rows.requests import Entry, Reading
from solver.model.ledger import Ledger
from solver.model.requests import Request


def linked_ledger(
    reading: Reading, bookings: Sequence[Booking], requests: Sequence[Request]
) -> Ledger | None:
    """Return the file's ledger, in which each row names the request of its booking."""
    if reading.ledger is None:
        return None
    became: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for booking, request in zip(bookings, requests, strict=True):
        first_rows: dict[object, Entry] = {}
        for entry in sorted((booking.entry, *booking.merged), key=lambda each: each.row):
            first = first_rows.setdefault((entry.request.time, entry.request.journey), entry)
            became[entry.row_name].append((request.id, "" if first is entry else first.row_name))
    payments = []
    for each in reading.ledger.payments:
        key, repeats = own[0] if len(own := became[each.row]) == 1 else ("", "")
        payments.append(replace(each, request=key, repeats=repeats))
    return replace(reading.ledger, payments=tuple(payments))
