"""The work on one piece, which can be put aside and taken up again, and serves its like too."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import cast

import numpy as np

from solver.algorithm import Algorithm
from solver.model.problem import Problem
from solver.proof.certificate import Outcome
from solver.proof.column_generation import CLOSED
from solver.proof.direct import DirectProof, is_small, may_fit, suits
from solver.proof.earlier_proofs import recall, remember
from solver.proof.prover import Prover
from solver.rules.audit import Group, audit_part
from solver.search.rng import new_state
from solver.search.routes import Routes, better
from solver.search.run import search
from solver.sharing.encoding import HIRING_NUISANCE, Encoding
from solver.sharing.final_order import shorten_rides
from solver.sharing.operators import SharingOperators
from solver.sharing.pieces import Piece
from solver.stop import UNTIMED, Clock

# With less time than this, one long annealing beats a population, and no proof would fit.
LEAST_SECONDS_A_PATIENT = 0.02
ENDLESS = 10**6  # steps for each patient: the clock ends them
QUICK_STEPS = 15  # for a piece whose proof outlasts its first turn

_Arrays = tuple[Encoding, SharingOperators | None]
Heard = Callable[[int, float, Callable[[], list[Group]]], None]
"""A function that takes a generation, the saving so far, and a way to list its groups."""


@dataclass(frozen=True)
class Brief:
    """What all the pieces of one search are given.

    `start` has, by request, the ids of the shared trip that it was in before. `recalls` says
    whether earlier proofs may be used, which a run that must repeat exactly cannot allow. With
    `steps`, each piece is only annealed, for at most so many a patient, and nothing new is proven.
    """

    problem: Problem
    algorithm: Algorithm
    seed: int
    start: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    recalls: bool = False
    steps: int = 0


class PieceSearch:
    """The search of the first of some like pieces, whose trips all of them get.

    A small piece is first given to the direct proof. The genetic search takes whatever that leaves
    unproven. Between turns, only an unfinished direct proof keeps its arrays.
    """

    def __init__(self, brief: Brief, like: Sequence[Piece], heard: Heard) -> None:
        scenario = brief.problem.scenario
        self.brief, self.like, self._heard = brief, like, heard
        self.size, self.is_over = len(like[0].requests), False
        self.outcomes: list[Outcome] = []
        self._is_memetic = brief.algorithm.name == "memetic"
        # Where patients' time has a value, gains count it, and so cannot bound the cost.
        self._may_prove = not scenario.hour_value
        self.is_direct = self._is_memetic and self._may_prove and suits(like[0], scenario)
        self.is_direct &= not brief.steps
        self._arrays: _Arrays | None = None
        self._direct: DirectProof | None = None
        self._best: Routes | None = None
        self._annealed: Routes | None = None
        self._good_trips: Routes | None = None
        self._limit, self._generation, self._turns = math.inf, 0, 0

    @property
    def lacks_a_bound(self) -> bool:
        """Whether the direct proof has yet to give a bound worth showing."""
        return self.is_direct and not (self._direct and self._direct.has_a_bound)

    def prove(self, clock: Clock, _cores: int) -> None:
        """Give the direct proof a turn. It uses one core."""
        if not (self._direct or may_fit(self.like[0], clock)):
            self.is_direct = False
            return
        operators, best = self._take_up()
        if operators and not self._is_closed(best):
            direct = self._direct = self._direct or DirectProof(operators, best, self.brief.seed)
            is_first = self._annealed is None and clock.remaining > 0
            direct.run(clock)
            best, self._limit = better(best, direct.plan), min(self._limit, direct.upper_bound)
            if not direct.is_over:
                if is_first:  # half a proof leaves a poor plan, and it may get no further turn
                    self._annealed = self._polished(operators, best, QUICK_STEPS, UNTIMED)
                self._best = best
                self._tell(0, best)
                return
        self._hand_over(best)
        self._put_aside(best)

    def evolve(self, clock: Clock, cores: int) -> None:
        """Give the genetic search a turn, from the best plan so far."""
        operators, best = self._take_up()
        self._hand_over(best)
        if operators and not self._is_closed(best):
            best = best if self._annealed is None else better(best, self._annealed)
            best = better(best, self._evolved(operators, best, clock, cores))
        self.is_over = not self._is_memetic or bool(self.brief.steps) or clock.remaining > 0
        self._put_aside(best)

    def _evolved(
        self, operators: SharingOperators, best: Routes, clock: Clock, cores: int
    ) -> Routes:
        algorithm, seed = self.brief.algorithm, (self.brief.seed + self._turns) % 2**32
        self._turns += 1
        is_short = cores == 1 and clock.remaining < LEAST_SECONDS_A_PATIENT * self.size
        is_short &= self._is_memetic and not (clock.stop.generations or is_small(self.like[0]))
        if is_short or self.brief.steps:
            return self._polished(operators, best, self.brief.steps or ENDLESS, clock)
        if not self._may_prove:
            return search(operators, algorithm, clock, seed, best, self._tell)
        with Prover(operators, seed, cores, clock, self._good_trips) as prover:
            best = search(operators, algorithm, prover.clock, seed, best, self._tell, prover)
            best = prover.finish(best)
        proven = best.gain if operators.is_optimal(best) else prover.upper_bound
        self._limit = min(self._limit, proven)
        return best

    def _polished(
        self, operators: SharingOperators, best: Routes, steps: int, clock: Clock
    ) -> Routes:
        """Anneal the routes once, for at most so many steps a patient."""
        rng = new_state(np.random.default_rng((self.brief.seed + self._turns) % 2**32))
        return operators.polish(best, steps, operators.annealing.warm, clock, rng)

    def _hand_over(self, best: Routes) -> None:
        """End the direct proof, and keep its best trips if the plan is still unproven."""
        if self._direct and not self._is_closed(best):
            self._good_trips = self._direct.best_trips()
        self._direct, self.is_direct = None, False

    def _is_closed(self, routes: Routes) -> bool:
        return self._limit - routes.gain <= CLOSED

    def _take_up(self) -> tuple[SharingOperators | None, Routes]:
        """Return the piece's operators, if anyone can travel, and its best routes so far."""
        if not self._arrays:
            encoding, operators = Encoding(self.brief.problem, self.like[0]), None
            if encoding.requests and encoding.vehicles:
                operators = SharingOperators(encoding.instance, encoding.width, encoding.reserved())
            self._arrays = encoding, operators
        encoding, operators = self._arrays
        if self._best is None:
            self._best = encoding.routes([])
            if not operators:
                self._limit = 0.0
            elif self._is_memetic:
                self._best = self._first_routes(encoding, operators)
                self._tell(0, self._best)
        return operators, self._best

    def _first_routes(self, encoding: Encoding, operators: SharingOperators) -> Routes:
        """Return what is still lawful of the start, or of a plan whose proof still holds."""
        brief, earlier = self.brief, self.brief.start
        groups = dict.fromkeys(filter(None, (earlier.get(each.id) for each in encoding.requests)))
        wanted, rng = [encoding.routes(groups)], new_state(np.random.default_rng(brief.seed))
        if self._may_prove and brief.recalls:
            for bound, routes in recall(brief.problem, operators):
                self._limit = min(self._limit, bound)
                wanted.append(routes)
        return reduce(better, (operators.polish(each, 0, 1.0, UNTIMED, rng) for each in wanted))

    def _put_aside(self, best: Routes) -> None:
        """Audit the best routes for each of the like pieces, and free the arrays."""
        (encoding, operators), problem = cast(_Arrays, self._arrays), self.brief.problem
        self._best, optimal, routes = best, self._is_closed(best), best.take(slice(None))
        if operators:
            shorten_rides(encoding.instance, routes, np.zeros(encoding.width, np.int32))
            if optimal:
                remember(problem, operators, self._limit, routes)
        self._tell(0, routes)
        roster, fallback = encoding.roster, float(encoding.instance.patients["fallback"].sum())
        bound = fallback - self._limit - HIRING_NUISANCE * sum(e.hired for e in roster.fallbacks)
        self.outcomes = [
            Outcome(audit_part(problem, groups), bound, optimal)
            for groups in _for_each(self.like, roster.groups(routes))
        ]
        self.is_over |= optimal
        self._arrays = None

    def _tell(self, generation: int, routes: Routes) -> None:
        """Report the saving of these routes, over all the like pieces."""
        encoding, like = cast(_Arrays, self._arrays)[0], self.like
        roster, self._generation = encoding.roster, max(self._generation, generation)
        saving = encoding.alone_cost - encoding.instance.patients["fallback"].sum() + routes.gain

        def groups() -> list[Group]:
            return [group for each in _for_each(like, roster.groups(routes)) for group in each]

        self._heard(self._generation, float(saving) * len(like), groups)


def _for_each(like: Sequence[Piece], groups: list[Group]) -> list[list[Group]]:
    """Return the first piece's groups, and then the same groups of each like piece's requests."""
    position = {each.id: at for at, each in enumerate(like[0].requests)}
    return [groups] + [
        [
            Group(tuple(own[position[key]].id for key in g.requests), g.vehicle, g.hired)
            for g in groups
        ]
        for own in (piece.requests for piece in like[1:])
    ]
