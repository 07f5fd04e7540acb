"""One trip as its driver reads it: the stops in order of time, and what to beware of."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from reportlab.platypus import Flowable

from dashboard.maps import palette
from dashboard.outputs.pdf import table, text
from dashboard.outputs.sheet_days import WEEK
from dashboard.outputs.unprintable import unprintable
from dashboard.study.result import Result
from dashboard.text import trip_cautions, trip_sentences
from dashboard.text.language import Language, clock
from solver.model.messages import Message, msg
from solver.model.plan import Trip
from solver.model.requests import Request

_COLLECT, _DELIVER, _LEAVE, _TAKE_HOME = range(4)
_ACTIONS = msg("Collect"), msg("Deliver"), msg("Leave with"), msg("Take home")
_Cells = tuple[str, str, str]


class _Stop(NamedTuple):
    time: float
    action: int
    who: str
    where: str
    notes: str = ""


def stops(result: Result, runs: Sequence[Trip], say: Language) -> list[Flowable]:
    """Return the warnings, the table of stops and the cautions of a trip that runs on some days."""
    trip = runs[0]
    found = [*_at_homes(result, runs, say), *_at_facilities(result, trip)]
    header = [say("Time"), say("Action"), say("Patient"), say("Where"), say("Needs and notes")]
    rows = [
        [clock(time), say.show(_ACTIONS[action]), *rest]
        for time, action, *rest in sorted(found, key=lambda stop: stop[:2])
    ]
    warnings = *trip.breaches, *_on_moves(result, trip), *unprintable(result, runs)
    return [
        *(text(say.show(each), 9, bold=True, colour=palette.WARNING) for each in warnings),
        table([header, *rows], (0.64, 1.44, 2.3, 3.6, 1.95), left=range(5), strong=(0,)),
        *(
            text(say.show(each), 8.5, colour=palette.ALONE)
            for each in trip_cautions.on_one_trip(result, trip)
        ),
    ]


def on_days(days: Iterable[date | None], say: Language) -> str:
    """Name each of a week's days, as in "Mon 01/03 and Wed 03/03", or the pattern of more."""
    own = sorted(set(filter(None, days)))
    if own and (own[-1] - own[0]).days >= WEEK:
        return say.days(own)
    return say.listed(f"{say.weekday(e.weekday())}\xa0{say.date(e, 'dd/MM')}" for e in own)


def _at_homes(result: Result, runs: Sequence[Trip], say: Language) -> list[_Stop]:
    """Return the pick-ups and the returns. A patient's first stop has all their details."""
    pick_ups, returns = [], []
    for ride, *own in zip(runs[0].rides, *map(result.patients, runs), strict=True):
        in_full, in_short = _described(result, own, say)
        if ride.times.pick_up is not None:
            pick_ups.append(_Stop(ride.times.pick_up, _COLLECT, *in_full))
        if ride.times.home is not None:
            cells = in_short if own[0].goes_out else in_full
            returns.append(_Stop(ride.times.home, _TAKE_HOME, *cells))
    return [*pick_ups, *reversed(returns)]


def _described(result: Result, own: Sequence[Request], say: Language) -> tuple[_Cells, _Cells]:
    """Return who a patient is, where they live and what to know of them: in full, and in short."""
    patient, floor = own[0], _floor(result, own, say)
    who, telephone = trip_sentences.who(patient), _of_all(own, "telephone", say)
    point = result.case.demand.point(patient.home)
    spot = "({:.5f},\xa0{:.5f})".format(*point) if point else ""
    in_full = (
        _lines(who, telephone and say("Tel. {number}", number=telephone)),
        _lines(f"{patient.address} {spot}".strip(), floor),
        _lines(trip_sentences.needs(patient, say), *_by_day(own, "remarks", say)),
    )
    return in_full, (who, _lines(patient.address or spot, floor), "")


def _at_facilities(result: Result, trip: Trip) -> list[_Stop]:
    """Return the arrivals, with each patient's appointments, and the departures."""
    found: dict[tuple[float, int, str], list[str]] = defaultdict(list)
    for ride, patient in zip(trip.rides, result.patients(trip), strict=True):
        times, facility = ride.times, result.problem.facility[patient.facility].name
        if times.arrival is not None:
            due = ", ".join(map(clock, (patient.time, *patient.later_times)))
            found[times.arrival, _DELIVER, facility].append(f"{patient.label}\xa0({due})")
        if times.departure is not None:
            found[times.departure, _LEAVE, facility].append(patient.label)
    return [_Stop(time, does, ", ".join(who), at) for (time, does, at), who in found.items()]


def _floor(result: Result, own: Sequence[Request], say: Language) -> str:
    """Return a patient's floor, unless they are taken from one facility to another."""
    floor, start = _of_all(own, "floor", say), (own[0].address, own[0].home)
    if not floor or any((each.name, each.place) == start for each in result.problem.facilities):
        return ""
    return say("Floor: {floor}", floor=floor)


def _of_all(own: Sequence[Request], field: str, say: Language) -> str:
    """Return what a patient's sessions say in a field, with the days if they disagree."""
    texts = {getattr(each, field) for each in own} - {""}
    return "; ".join(_by_day(own, field, say) if len(texts) > 1 else texts)


def _by_day(own: Sequence[Request], field: str, say: Language) -> list[str]:
    """Return each text in a field of a patient's sessions, and its days if some lack it."""
    days: dict[str, list[date | None]] = defaultdict(list)
    for each in own:
        days[getattr(each, field)].append(each.day)
    return [
        f"{on_days(when, say)}: {said}" if len(days) > 1 else said
        for said, when in days.items()
        if said
    ]


def _on_moves(result: Result, trip: Trip) -> list[Message]:
    """Return a warning that names a trip's patients whose appointments are moved, if any."""
    moved = {key for each in result.moves for key in each.requests}
    patients = ", ".join(each.label for each in result.patients(trip) if each.id in moved)
    warning = msg("Check that these appointments were moved: {patients}.", patients=patients)
    return [warning] if patients else []


def _lines(*texts: str) -> str:
    return "\n".join(filter(None, texts))
