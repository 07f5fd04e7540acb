"""The planning of a whole problem: splitting it, searching the pieces, and auditing the result."""

import math
import os
import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial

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
from solver.progress import Listener, Progress, Tally
from solver.proof.certificate import Outcome, certify
from solver.proof.column_generation import CLOSED
from solver.proof.prover import Prover
from solver.rules.audit import Group, assemble, audit, audit_part
from solver.rules.bodies import without_impossible
from solver.search.operators import Report
from solver.search.routes import Routes
from solver.search.run import search
from solver.sharing.encoding import HIRING_NUISANCE, Encoding
from solver.sharing.final_order import shorten_rides
from solver.sharing.operators import SharingOperators
from solver.sharing.pieces import Piece, split
from solver.sharing.reordering import with_surplus_km
from solver.sharing.untangling import may_tangle, untangle
from solver.stop import Clock, Stop

MOST_CORES_A_PIECE = 8
UNTANGLING_SHARE = 0.1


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
    problem = without_impossible(problem)
    tally, kept = Tally(on_progress), audit_part(problem, locked)
    if not kept.lawful:
        raise _locked_out(kept)
    pieces = split(problem, kept.trips)
    compile_search(algorithm, lambda: tally.announce(Progress("compiling")))
    for number, piece in enumerate(pieces):
        for block in piece.blocks:
            tally.announce(Progress("distances", done=number / len(pieces)))
            problem.legs_for(block)
    clock = Clock(stop)
    searching = clock.portion(1 - UNTANGLING_SHARE * may_tangle(problem))
    outcomes = _Run(problem, algorithm, seed, start, searching, tally).search_all(pieces)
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
    stands if it carries the same requests lawfully, with every trip in its shortest order.
    """
    same_requests = {key for trip in start.trips for key in trip.requests} == {
        key for trip in plan.trips for key in trip.requests
    }
    found = plan.weighed_cents(problem.scenario)
    if start.weighed_cents(problem.scenario) >= found or not same_requests:
        return plan
    again = audit(problem, map(Group.of, start.trips))
    if not again.lawful or again.weighed_cents(problem.scenario) >= found:
        return plan
    padded = any(trip.surplus_km for trip in with_surplus_km(problem, again).trips)
    return plan if padded else again


def usable_cores() -> int:
    """Return the number of cores that this process may use.

    On a server, it may be held to fewer than the machine has.
    """
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


class _Run:
    """One search of all of a problem's pieces, side by side.

    The time is shared among pieces by their size. What one leaves unused goes to later ones.
    """

    def __init__(
        self,
        problem: Problem,
        algorithm: Algorithm,
        seed: int,
        start: Plan | None,
        clock: Clock,
        tally: Tally,
    ) -> None:
        self.problem, self.algorithm, self.seed = problem, algorithm, seed % 2**32
        self.start = [trip.requests for trip in start.trips if trip.shared] if start else []
        self._failed = threading.Event()
        self.clock, self.tally = clock.unless(self._failed.is_set), tally

    def search_all(self, pieces: Sequence[Piece]) -> list[Outcome]:
        """Search every piece, and return their outcomes in the same order.

        Pieces are dealt to the cores largest first; each core then starts with its smallest.
        """
        count = usable_cores()
        queues: list[list[int]] = [[] for _ in range(min(len(pieces), count))]
        each_has = min(MOST_CORES_A_PIECE, count // max(1, len(queues)))
        sizes = [len(piece.requests) for piece in pieces]
        for number in sorted(range(len(pieces)), key=lambda each: -sizes[each]):
            min(queues, key=lambda queue: sum(sizes[each] for each in queue)).insert(0, number)
        outcomes: dict[int, Outcome] = {}

        def work(queue: list[int]) -> None:
            for position, number in enumerate(queue):
                share = sizes[number] / sum(sizes[each] for each in queue[position:])
                outcomes[number] = self._search(number, pieces[number], share, each_has)

        with ThreadPoolExecutor(max(1, len(queues)), thread_name_prefix="search") as cores:
            try:
                list(cores.map(work, queues))
            except BaseException:  # Ctrl+C included: the other cores must not run on
                self._failed.set()
                raise
        return [outcomes[number] for number in range(len(pieces))]

    def _search(self, number: int, piece: Piece, share: float, cores: int) -> Outcome:
        """Search one piece, for a share of the time that is left."""
        clock = self.clock.portion_of_the_rest(share)
        encoding = Encoding(self.problem, piece)
        fallback = float(encoding.instance.patients["fallback"].sum())
        roster, baseline = encoding.roster, encoding.alone_cost - fallback
        best, limit, optimal = encoding.routes([]), 0.0, True

        def report(generation: int, routes: Routes) -> None:
            done, elapsed = self.clock.done(generation), self.clock.elapsed
            saving, groups = baseline + routes.gain, partial(roster.groups, routes)
            self.tally.record(
                number, Progress("searching", done, elapsed, generation, saving, groups)
            )

        if encoding.requests and encoding.vehicles:
            operators = SharingOperators(encoding.instance, encoding.width, encoding.reserved())
            start = encoding.routes(self.start)
            best, limit = self._best_and_bound(operators, start, report, cores, clock)
            optimal = limit - best.gain <= CLOSED
            best = best.take(slice(None))
            shorten_rides(encoding.instance, best, np.zeros(encoding.width, np.int32))
        nuisance = HIRING_NUISANCE * sum(group.hired for group in roster.fallbacks)
        plan = audit_part(self.problem, roster.groups(best))
        return Outcome(plan, fallback - limit - nuisance, optimal)

    def _best_and_bound(
        self, operators: SharingOperators, start: Routes, report: Report, cores: int, clock: Clock
    ) -> tuple[Routes, float]:
        """Return the best routes found, and an upper bound on any plan's gain."""
        if self.problem.scenario.hour_value:  # gains then count time, so cannot bound the cost
            return search(operators, self.algorithm, clock, self.seed, start, report), math.inf
        with Prover(operators, self.seed, cores, clock) as prover:
            best = search(operators, self.algorithm, prover.clock, self.seed, start, report, prover)
            best = prover.finish(best)
        return best, best.gain if operators.is_optimal(best) else prover.upper_bound


def compile_search(algorithm: Algorithm, on_compile: Callable[[], None]) -> None:
    """Compile the search now, for a caller whose own clock must not count that time."""

    def exercise() -> None:
        problem, clock = tiny_problem(), Clock(Stop(generations=2))
        _Run(problem, algorithm, 0, None, clock, Tally(None)).search_all(split(problem))

    warm_up(algorithm.name, exercise, on_compile)


def tiny_problem() -> Problem:
    """Return a problem of two patients, on which to run code so that it is compiled."""
    places = ("facility", "a", "b")
    legs = Legs(places, np.repeat(1 - np.eye(len(places))[..., None], 2, axis=2))
    requests = tuple(Request(home, home, "facility", 540) for home in places[1:])
    scenario = Scenario((VehicleType("van", Tariff(per_km=1.0)),))
    return Problem(requests, (Facility("facility", "facility", "facility"),), legs, scenario)
