"""The planning of a whole problem: splitting it, searching the pieces, and auditing the result."""

import os
import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np

from solver.algorithm import Algorithm
from solver.compiled.warm_up import warm_up
from solver.model.errors import InputError
from solver.model.messages import msg
from solver.model.places import Facility, Legs
from solver.model.plan import Plan, Trip
from solver.model.problem import Problem
from solver.model.requests import Request
from solver.model.scenario import Scenario, Tariff, VehicleType
from solver.piece_search import Brief, PieceSearch
from solver.progress import Listener, Progress, Tally
from solver.proof.certificate import Outcome, certify
from solver.rules.audit import Group, assemble, audit, audit_part
from solver.rules.bodies import without_impossible
from solver.sharing.pieces import Piece, alike, by_shift, split
from solver.sharing.reordering import may_reward_a_longer_order, with_surplus_km
from solver.sharing.untangling import may_tangle, untangle
from solver.stop import Clock, Stop

MOST_CORES_A_PIECE = 8
UNTANGLING_SHARE = 0.1
NARROWING_SHARE = 0.6  # of the time left once every direct proof has a bound
# A first annealing's steps for each patient, its share of the time, and the least left for proofs.
FIRST_STEPS, FIRST_SHARE, PROVING_SHARE = 300, 0.9, 0.3
LAST_SHARE = 0.02  # of the time: too little for another round

_Turn = Callable[[PieceSearch, Clock, int], None]


def solve(
    problem: Problem,
    stop: Stop,
    seed: int = 0,
    *,
    algorithm: Algorithm = Algorithm(),  # noqa: B008 - immutable
    start: Plan | None = None,
    locked: Iterable[Group] = (),
    on_progress: Listener | None = None,
) -> Plan:
    """Return the cheapest lawful plan found before the stop, with a certificate if one was proven.

    The search begins from whatever is still lawful in `start`, and leaves `locked` groups as
    they are. Neither compiling nor measuring distances counts against the stop's seconds.
    """
    return _solve(Brief(problem, algorithm, seed % 2**32), stop, start, locked, on_progress)


def solve_much_changed(
    problem: Problem,
    stop: Stop,
    seed: int,
    start: Plan,
    locked: Sequence[Group] = (),
    on_progress: Listener | None = None,
) -> Plan:
    """Solve a problem that differs much from the start's, annealing all of it before any proof.

    If time is short, annealing gains more than half a proof would, and the plan has no bound.
    """
    clock, brief = Clock(stop), Brief(problem, Algorithm(), seed % 2**32, steps=FIRST_STEPS)
    if clock.timed:
        start = _solve(brief, clock.portion(FIRST_SHARE).stop, start, locked, on_progress)
        if clock.remaining < PROVING_SHARE * clock.total:
            return start
    rest = clock.portion_of_the_rest(1.0).stop
    return _solve(replace(brief, steps=0), rest, start, locked, on_progress)


def _solve(
    brief: Brief,
    stop: Stop,
    start: Plan | None,
    locked: Iterable[Group],
    on_progress: Listener | None,
) -> Plan:
    problem = without_impossible(brief.problem)
    tally, kept = Tally(on_progress), audit_part(problem, locked)
    if not kept.lawful:
        raise _locked_out(kept)
    days = split(problem, kept.trips)
    compile_search(brief.algorithm, lambda: tally.announce(Progress("compiling")))
    shifts: list[Piece] = []
    for number, piece in enumerate(days):
        tally.announce(Progress("distances", done=number / len(days)))
        shifts += by_shift(problem, piece)
    like, clock = alike(shifts), Clock(stop)
    searching = clock.portion(1 - UNTANGLING_SHARE * may_tangle(problem))
    earlier = _shared_trips(start) if start else {}
    brief = replace(brief, problem=problem, start=earlier, recalls=bool(start) and clock.timed)
    pieces, outcomes = list(chain(*like)), _Run(brief, like, searching, tally).search_all()
    outcomes = _untangled(problem, pieces, outcomes, kept.trips, clock)
    trips = [*with_surplus_km(problem, kept).trips]
    trips += [trip for each in outcomes for trip in each.plan.trips]
    unplanned = [*problem.unplanned, *(one for each in outcomes for one in each.plan.unplanned)]
    plan = assemble(problem, trips, unplanned)
    if plan.breaches and kept.trips:
        raise _locked_out(plan)
    if not plan.lawful:
        raise RuntimeError("The search and the rules disagree; the plan was withheld.")
    if start and not kept.trips:
        plan = _no_worse_than(start, plan, problem)
    return replace(plan, certificate=certify(problem, plan, outcomes, kept.trips))


def _shared_trips(plan: Plan) -> dict[str, tuple[str, ...]]:
    """Return the ids in each request's trip, for those who share one."""
    groups = (trip.requests for trip in plan.trips if trip.shared)
    return {key: group for group in groups for key in group}


def _locked_out(plan: Plan) -> InputError:
    """Return the error that tells the user of a locked trip's first breach."""
    breach = plan.all_breaches[0]
    return InputError(msg("A locked trip is not lawful. {why} Unlock it first.", why=breach))


def _untangled(
    problem: Problem,
    pieces: Sequence[Piece],
    outcomes: Sequence[Outcome],
    locked: Sequence[Trip],
    clock: Clock,
) -> list[Outcome]:
    """Return the outcomes with the clashes between their plans mended.

    A piece that was proven optimal stays so only if its mending cost nothing.
    """
    plans = untangle(problem, pieces, [each.plan for each in outcomes], locked, clock)
    return [
        replace(each, plan=plan, optimal=each.optimal and plan.cents <= each.plan.cents)
        for each, plan in zip(outcomes, plans, strict=True)
    ]


def _no_worse_than(start: Plan, plan: Plan, problem: Problem) -> Plan:
    """Return the starting plan in place of the new one, if it is cheaper and still stands.

    Rounding or a tight fleet can leave the search a little behind the plan it began from. The start
    stands if it carries the same requests lawfully, and no trip gains by a longer order.
    """
    found, groups = plan.weighed_cents(problem.scenario), list(map(Group.of, start.trips))
    if start.weighed_cents(problem.scenario) >= found or _carried(start) != _carried(plan):
        return plan
    # After a tighter limit, one of its first trips is enough to rule it out.
    if not all(audit_part(problem, [each]).lawful for each in groups if len(each.requests) > 1):
        return plan
    again = audit(problem, groups)
    if not again.lawful or again.weighed_cents(problem.scenario) >= found:
        return plan
    banded = tuple(each for each in again.trips if may_reward_a_longer_order(problem, each))
    padded = any(trip.surplus_km for trip in with_surplus_km(problem, Plan(banded)).trips)
    return plan if padded else again


def _carried(plan: Plan) -> set[str]:
    return {ride.request for trip in plan.trips for ride in trip.rides}


def usable_cores() -> int:
    """Return the number of cores that this process may use.

    On a server, it may be held to fewer than the machine has.
    """
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


class _Run:
    """One search of all of a problem's pieces, side by side, in rounds.

    A round shares the time that is left among the unfinished pieces, by their size.
    """

    def __init__(
        self, brief: Brief, like: Sequence[Sequence[Piece]], clock: Clock, tally: Tally
    ) -> None:
        self._failed = threading.Event()
        self.clock, self.tally = clock.unless(self._failed.is_set), tally
        self.searches = [
            PieceSearch(brief, each, partial(self._hear, number))
            for number, each in enumerate(like)
        ]
        self._patients, self._finished = sum(each.size for each in self.searches), 0

    def search_all(self) -> list[Outcome]:
        """Search every piece, and return their outcomes in the same order.

        The direct proofs come first, in their share of the time, and all get a bound before any
        goes on to narrow it. Like the genetic search's own proof, they belong to generation 2.
        """
        if self.clock.allows(2) and (direct := sum(e.size for e in self.searches if e.is_direct)):
            clock = self.clock.portion(direct / self._patients)
            self._take_rounds(PieceSearch.prove, clock, lambda each: each.lacks_a_bound)
            clock = clock.portion_of_the_rest(NARROWING_SHARE)
            self._take_rounds(PieceSearch.prove, clock, lambda each: each.is_direct)
        self._take_rounds(PieceSearch.evolve, self.clock, lambda each: not each.is_over)
        return [outcome for each in self.searches for outcome in each.outcomes]

    def _take_rounds(
        self, turn: _Turn, clock: Clock, is_due: Callable[[PieceSearch], bool]
    ) -> None:
        """Take one round, and more while there is time and some piece is due another turn."""
        while due := list(filter(is_due, self.searches)):
            self._take_a_round(turn, clock, due)
            if clock.remaining <= (LAST_SHARE * clock.total if clock.timed else 0):
                return

    def _take_a_round(self, turn: _Turn, clock: Clock, searches: Sequence[PieceSearch]) -> None:
        """Give each search a turn.

        They are dealt to the cores largest first. Each core then starts with its smallest, and what
        one leaves unused goes to the later ones.
        """
        count = usable_cores()
        queues: list[list[PieceSearch]] = [[] for _ in range(min(len(searches), count))]
        each_has, loads = min(MOST_CORES_A_PIECE, count // len(queues)), [0] * len(queues)
        for search in sorted(searches, key=lambda each: -each.size):
            core = loads.index(min(loads))
            queues[core].append(search)
            loads[core] += search.size

        def work(queue: list[PieceSearch], load: int) -> None:
            for search in reversed(queue):
                turn(search, clock.portion_of_the_rest(search.size / load), each_has)
                load -= search.size
                self._finished += search.size * search.is_over

        with ThreadPoolExecutor(len(queues), thread_name_prefix="search") as cores:
            try:
                list(cores.map(work, queues, loads))
            except BaseException:  # Ctrl+C included: the other cores must not run on
                self._failed.set()
                raise

    def _hear(
        self, piece: int, generation: int, saving: float, groups: Callable[[], list[Group]]
    ) -> None:
        done = max(self.clock.done(generation), self._finished / self._patients)
        latest = Progress("searching", done, self.clock.elapsed, generation, saving, groups)
        self.tally.record(piece, latest)


def compile_search(algorithm: Algorithm, on_compile: Callable[[], None]) -> None:
    """Compile the search now, for a caller whose own clock must not count that time."""

    def exercise() -> None:
        problem, clock = tiny_problem(), Clock(Stop(generations=2))
        for turn in (PieceSearch.prove, PieceSearch.evolve):
            search = PieceSearch(Brief(problem, algorithm, 0), split(problem), lambda *_: None)
            turn(search, clock, 1)

    warm_up(algorithm.name, exercise, on_compile)


def tiny_problem() -> Problem:
    """Return a problem of two patients, on which to run code so that it is compiled."""
    places = ("facility", "a", "b")
    legs = Legs(places, np.repeat(1 - np.eye(len(places))[..., None], 2, axis=2))
    requests = tuple(Request(home, home, "facility", 540) for home in places[1:])
    scenario = Scenario((VehicleType("van", Tariff(per_km=1.0)),))
    return Problem(requests, (Facility("facility", "facility", "facility"),), legs, scenario)
