"""A rota as a week: who comes in each shift, before and after some moves."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import median

from dashboard.study.result import Result
from dashboard.text.language import Language, clock
from solver import Request
from solver.model.messages import plural
from solver.what_if.rebooking.moves import Move, with_moves
from solver.what_if.rebooking.rota import rota_agendas

MOST_CONCELHOS = 3

Cell = tuple[int, int | None]
"""The start of a shift, and a weekday from 0 for Monday. A file with no dates has no weekday."""


@dataclass(frozen=True)
class Rota:
    """One agenda's appointments, as `booked` in the file and as they are `now`."""

    name: str
    booked: Sequence[Request]
    now: Sequence[Request]

    def rows(self, say: Language) -> list[list[str]]:
        """Return the week's grid, with a row for each shift and a column for each weekday.

        The first row is the header. A cell has a line for its patients and one for their concelhos.
        """
        before, after = self._cells(self.booked), self._cells(self.now)
        days = sorted({day for _, day in after}, key=lambda day: day or 0)
        header = [say("Shift"), *(say("Patients") if e is None else say.weekday(e) for e in days)]
        rows = (
            [clock(start), *(_about(after[start, e], before[start, e], say) for e in days)]
            for start in sorted({start for start, _ in after})
        )
        return [header, *rows]

    def shifts(self, say: Language) -> dict[str, list[Request]]:
        """Return a request for each patient, by the name of their days and usual start."""
        own, found = defaultdict(list), defaultdict(list)
        for each in self.now:
            own[each.body].append(each)
        for requests in own.values():
            days = tuple(sorted({each.day.weekday() for each in requests if each.day}))
            start = Counter(self._start_of[each.time] for each in requests).most_common(1)[0][0]
            found[days, start].append(requests[0])
        return {
            " ".join((*(say.weekday(day) for day in days), clock(start))): found[days, start]
            for days, start in sorted(found)
        }

    @cached_property
    def _start_of(self) -> dict[int, int]:
        """The start of the shift that each time is in. A shift's patients may start in turn."""
        half = median(each.duration_min for each in self.booked) / 2
        times = sorted({each.time for each in (*self.booked, *self.now)})
        found, start = {}, times[0]
        for time in times:
            found[time] = start = time if time - start >= half else start
        return found

    def _cells(self, requests: Iterable[Request]) -> dict[Cell, dict[str, str]]:
        """Return the concelho of each patient of each cell."""
        found: dict[Cell, dict[str, str]] = defaultdict(dict)
        for each in requests:
            day = each.day.weekday() if each.day else None
            found[self._start_of[each.time], day][each.body] = each.municipality
        return found


def rotas(result: Result, moves: Sequence[Move], service: str = "") -> list[Rota]:
    """Return the rotas of one service or of all, the largest first.

    Where days are exchanged, only whole weeks count: the days after them stay as they were booked.
    """
    problem, weeks = result.as_booked, result.whole_weeks_for(moves)
    moved, found = with_moves(problem, moves).request, []
    for agenda in rota_agendas(problem.requests, service):
        first = agenda.appointments[0]
        names = problem.facility[first.facility].name, first.agenda or first.service
        if booked := [e for e in agenda.appointments if not (weeks and e.day) or e.day in weeks]:
            now = [moved[each.id] for each in booked]
            found.append(Rota(" · ".join(filter(None, names)), booked, now))
    return sorted(found, key=lambda each: -len(each.booked))


def _about(now: dict[str, str], before: dict[str, str], say: Language) -> str:
    """Say how many patients a cell has, how many of them are new, and their main concelhos."""
    if not now:
        return "—"
    count = say.show(plural("{count:0} patient", "{count:0} patients", count=len(now)))
    if new := len(now.keys() - before.keys()):
        arrivals = say.show(plural("{count:0} is new", "{count:0} are new", count=new))
        count += ", " + arrivals.replace(" ", "\xa0")
    main = Counter(filter(None, now.values())).most_common(MOST_CONCELHOS)
    return "\n".join(filter(None, (count, ", ".join(f"{name}\xa0{n}" for name, n in main))))
