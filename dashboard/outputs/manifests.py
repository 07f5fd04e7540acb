"""A page for each driver: the day's trips, stop by stop."""

from collections import defaultdict

from reportlab.platypus import Flowable, KeepTogether, PageBreak

from dashboard.maps import palette
from dashboard.outputs import pdf
from dashboard.outputs.pdf import heading, table, text
from dashboard.study.result import Result
from dashboard.text import cautions, result_sentences
from dashboard.text.language import Language, clock
from solver.model.places import Base
from solver.model.plan import Trip
from solver.model.requests import Request
from solver.rules.fleet import vehicle_days


def manifests(result: Result, say: Language, only: Base | None = None) -> bytes:
    """Return the drivers' sheets as a PDF, carrier by carrier.

    Given `only`, it has that carrier's alone, since a carrier need not see another's patients.
    """
    trips = result.plan.trips
    position = {trip.requests: at for at, trip in enumerate(trips)}
    days = vehicle_days(trip for trip in trips if only in (None, result.base(trip)))
    story: list[Flowable] = []
    for day in sorted(days, key=lambda each: _filing_order(result, each[0])):
        first, base = day[0], result_sentences.base_of(result, day[0], say)
        about = (
            say("Carrier: {base}", base=base)
            if first.from_carrier
            else say("Base: {base}", base=base),
            say.date(first.day),
        )
        story += [
            text(
                say("Driver's sheet: {vehicle}", vehicle=result_sentences.vehicle_of(first, say)),
                18,
                bold=True,
            ),
            text(" · ".join(filter(None, about)), 12),
            *_on_moves(result, day, say),
            *(KeepTogether(_trip(result, position[trip.requests], say)) for trip in day),
            PageBreak(),
        ]
    footer = (
        say.show(cautions.SCHEMATIC)
        if result.schematic
        else say("Confidential: health data. Return or destroy this sheet at the end of the day.")
    )
    return pdf.document(
        story[:-1] or [text(say("There are no trips."))], say("Drivers' sheets"), footer
    )


def _on_moves(result: Result, trips: list[Trip], say: Language) -> list[Flowable]:
    """Return a warning that names these trips' patients whose appointments are moved, if any."""
    moved = {key for each in result.moves for key in each.requests}
    patients = [each.label for trip in trips for each in result.patients(trip) if each.id in moved]
    warning = say(
        "Check that these appointments were moved: {patients}.", patients=", ".join(patients)
    )
    return [text(warning, bold=True, colour=palette.WARNING)] if patients else []


def _filing_order(result: Result, trip: Trip) -> tuple[str, str, str, bool, str, int]:
    base = result.base(trip)
    return base.name, base.id, str(trip.day), trip.hired, trip.vehicle, trip.vehicle_number


def _trip(result: Result, position: int, say: Language) -> list[Flowable]:
    """Return one trip's heading, its breaches, its stops in order of time, and its cautions."""
    trip, stops = result.plan.trips[position], []
    riders = list(zip(trip.rides, result.patients(trip), strict=True))
    at_facilities: dict[tuple[float, bool, str], list[str]] = defaultdict(list)
    for ride, patient in riders:
        times, facility = ride.times, result.problem.facility[patient.facility].name
        if times.pick_up is not None and times.arrival is not None:
            stops.append(
                (
                    times.pick_up,
                    0,
                    say("Collect"),
                    result_sentences.who(patient),
                    _home(result, patient),
                    result_sentences.needs(patient, say),
                )
            )
            due = ", ".join(map(clock, (patient.time, *patient.later_times)))
            at_facilities[times.arrival, False, facility].append(f"{patient.label} ({due})")
        if times.departure is not None:
            at_facilities[times.departure, True, facility].append(patient.label)
    for (time, leaves, facility), who in at_facilities.items():
        stops.append(
            (
                time,
                1 + leaves,
                say("Leave with") if leaves else say("Deliver"),
                ", ".join(who),
                facility,
                "",
            )
        )
    for ride, patient in reversed(riders):
        if ride.times.home is not None:
            extra = "" if patient.goes_out else result_sentences.needs(patient, say)
            stops.append(
                (
                    ride.times.home,
                    3,
                    say("Take home"),
                    result_sentences.who(patient),
                    _home(result, patient),
                    extra,
                )
            )
    header = [say("Time"), say("Action"), say("Patient"), say("Where"), say("Needs")]
    rows = [[clock(time), *rest] for time, _, *rest in sorted(stops, key=lambda stop: stop[:2])]
    title = result_sentences.trip_summary(trip, position, say)
    breaches = [text(say.show(each), bold=True, colour=palette.WARNING) for each in trip.breaches]
    return [
        heading(title),
        *breaches,
        table([header, *rows], (0.62, 1.4, 2.7, 3.6, 1.55), size=8.5, left=range(5)),
        *(
            text(say.show(each), 8.5, colour=palette.ALONE)
            for each in cautions.on_one_trip(result, trip)
        ),
    ]


def _home(result: Result, patient: Request) -> str:
    """Return a patient's address and coordinates, as far as they are known."""
    point = result.case.demand.point(patient.home)
    return " ".join(filter(None, [patient.address, point and "({:.5f}, {:.5f})".format(*point)]))
