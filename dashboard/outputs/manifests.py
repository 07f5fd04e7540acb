"""The drivers' sheets of a day or a week, carrier by carrier."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from reportlab.platypus import CondPageBreak, Flowable, KeepTogether, PageBreak

from dashboard.outputs import pdf
from dashboard.outputs.pdf import heading, table, text
from dashboard.outputs.sheet_days import Sheet, first_week, on_other_days, sheets_of, trips_of
from dashboard.outputs.trip_stops import on_days, stops
from dashboard.study.result import Result
from dashboard.text import cautions, trip_sentences
from dashboard.text.language import Language, clock
from data.rows.period import Period
from solver.model.places import Base
from solver.model.plan import Trip
from solver.rules.fleet import vehicle_days

_ROOM_FOR_A_DAY = 90  # its heading and a few trips; a longer table goes on overleaf


def manifests(
    result: Result, say: Language, only: Base | None = None, days: Period | None = None
) -> bytes:
    """Return the drivers' sheets of some `days` as a PDF; by default, of the first week with trips.

    Given `only`, it has that carrier's alone, since a carrier need not see another's patients.
    """
    days = days or first_week(result, only)
    story: list[Flowable] = []
    for base in bases_of(result, trips_of(result, only, days)):
        story += _Carrier(result, base, days, say).pages()
    about = (
        say.show(cautions.SCHEMATIC)
        if result.schematic
        else say("Confidential: health data. Return or destroy this sheet after its last trip.")
    )
    footer = f"{say.span(days.first, days.last, year=True)} · {about}" if days else about
    none = [say("There are no trips."), *map(say.show, on_other_days(result, only, days))]
    return pdf.document(story[:-1] or [text(" ".join(none))], say("Drivers' sheets"), footer)


def bases_of(result: Result, trips: Sequence[Trip]) -> list[Base]:
    """Return the carriers, or the facilities, that some trips start from, in order of name."""
    return sorted(set(map(result.base, trips)), key=lambda each: (each.name, each.id))


@dataclass
class _Carrier:
    """The maker of one carrier's pages, which are the same with or without the others'."""

    result: Result
    base: Base
    days: Period | None
    say: Language

    def pages(self) -> list[Flowable]:
        """Return a page for each vehicle of a single day, or else a roster and its sheets."""
        if len({each.day for each in self._trips}) == 1:
            return [each for day in self._vehicle_days for each in self._vehicle_page(day)]
        sheets = dict(enumerate(sheets_of(self.result, self.base, self.days), 1))
        blocks = (self._sheet(number, sheet) for number, sheet in sheets.items())
        return [*self._roster(sheets), PageBreak(), *map(KeepTogether, blocks), PageBreak()]

    def _vehicle_page(self, trips: Sequence[Trip]) -> list[Flowable]:
        say, first = self.say, trips[0]
        title = say("Driver's sheet: {vehicle}", vehicle=trip_sentences.vehicle_of(first, say))
        blocks = (
            [
                heading(trip_sentences.trip_summary(each, self._position[each.requests], say)),
                *stops(self.result, [each], say),
            ]
            for each in trips
        )
        return [*self._title(title, say.date(first.day)), *map(KeepTogether, blocks), PageBreak()]

    def _roster(self, sheets: dict[int, Sheet]) -> list[Flowable]:
        """Return, for each day, the sheets that each vehicle runs."""
        say, rows = self.say, defaultdict[date | None, list[list[str]]](list)
        numbers = {trip.requests: number for number, e in sheets.items() for trip in e.runs}
        for trip in (trip for day in self._vehicle_days for trip in day):
            rows[trip.day].append(
                [
                    trip_sentences.vehicle_of(trip, say),
                    str(numbers[trip.requests]),
                    clock(trip.start),
                    clock(trip.end),
                    self.result.facility_names(trip),
                    str(self._position[trip.requests] + 1),
                ]
            )
        span = say.span(self.days.first, self.days.last, year=True) if self.days else ""
        how = say(
            "Find the day and the vehicle below, and run its sheets in that order. The sheets "
            "follow this roster, by number. A trip that repeats has one sheet for all its days."
        )
        story = [*self._title(say("Drivers' roster"), span), text(how)]
        header = [say("Vehicle"), say("Sheet"), say("Leaves"), say("Back at")]
        header += [say("Destination"), say("Trip")]
        for day, own in rows.items():
            title = heading(say.date(day, "EEEE, dd/MM/y").capitalize() or say("With no date"))
            title.keepWithNext = False
            widths = 2.3, 0.7, 1.05, 1.05, 4.2, 0.8
            listed = table([header, *own], widths, left=range(5), strong=(1,))
            story += [CondPageBreak(_ROOM_FOR_A_DAY), title, listed]
        return story

    def _sheet(self, number: int, sheet: Sheet) -> list[Flowable]:
        """Return one trip with its days, and any on which it is not run as it usually is."""
        say, (first, *later) = self.say, sheet.runs
        when = on_days((each.day for each in sheet.runs), say) or say("With no date")
        title = (
            say("Standing sheet {number}: {days}", number=number, days=when)
            if later
            else say("Sheet {number}: {days}", number=number, days=when)
        )
        vehicles = {trip_sentences.vehicle_of(each, say) for each in sheet.runs}
        about = (
            trip_sentences.base_of(self.result, first, say),
            say.vehicle(first.vehicle) if len(vehicles) > 1 else vehicles.pop(),
            say(
                "leave at {start}, back at {end}, {km:0} km",
                start=clock(first.start),
                end=clock(first.end),
                km=first.km,
            ),
        )
        block = [heading(title), text(" · ".join(about), after=2)]
        if sheet.exceptions:
            otherwise = say(
                "Do not run this sheet on {days}. Follow the roster instead.",
                days=on_days(sheet.exceptions, say),
            )
            block.append(text(otherwise, bold=True, after=2))
        return [*block, *stops(self.result, sheet.runs, say)]

    def _title(self, title: str, when: str) -> list[Flowable]:
        """Return a page's title, its carrier and its days, and whether there are other days."""
        say, first = self.say, self._trips[0]
        name = trip_sentences.base_of(self.result, first, say)
        base = (
            say("Carrier: {base}", base=name)
            if first.from_carrier
            else say("Base: {base}", base=name)
        )
        return [
            text(title, 18, bold=True),
            text(" · ".join(filter(None, (base, when))), 12, after=3),
            *(text(each, after=3) for each in self._on_other_days),
        ]

    @cached_property
    def _on_other_days(self) -> list[str]:
        return list(map(self.say.show, on_other_days(self.result, self.base, self.days)))

    @cached_property
    def _trips(self) -> list[Trip]:
        return trips_of(self.result, self.base, self.days)

    @cached_property
    def _vehicle_days(self) -> list[list[Trip]]:
        return sorted(
            vehicle_days(self._trips),
            key=lambda e: (str(e[0].day), e[0].hired, e[0].vehicle, e[0].vehicle_number),
        )

    @cached_property
    def _position(self) -> dict[tuple[str, ...], int]:
        return {trip.requests: at for at, trip in enumerate(self.result.plan.trips)}
