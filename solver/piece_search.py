"""The work on one piece, which can be put aside and taken up again, and serves its like too."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from solver.algorithm import Algorithm
from solver.model.problem import Problem
from solver.proof.certificate import Outcome
from solver.proof.column_generation import CLOSED
from solver.proof.direct import DirectProof, is_small
from solver.proof.earlier_proofs import recall, remember
from solver.proof.prover import Prover
from solver.rules.audit import Group, audit_part
from solver.search.rng import new_state
from solver.search.routes import Routes
from solver.search.run import search
from solver.sharing.encoding import HIRING_NUISANCE, Encoding, Roster
from solver.sharing.final_order import shorten_rides
from solver.sharing.operators import SharingOperators
from solver.sharing.pieces import Piece
from solver.stop import UNTIMED, Clock

Heard = Callable[[int, float, Callable[[], list[Group]]], None]
"""A function that takes a generation, the saving so far, and a way to list its groups."""


@dataclass(frozen=True)
class Brief:
    """What all the pieces of one search are given.

    `start` has, by request, the ids of the shared trip that it was in before. It is None where the
    search must owe nothing to earlier ones. Without `direct`, small pieces are searched like large.
    """

    problem: Problem
    algorithm: Algorithm
    seed: int
    start: Mapping[str, tuple[str, ...]] | None = None
    direct: bool = True


class PieceSearch:
    """The search of the first of some like pieces, whose trips all of them get.

    A small piece is given to the direct proof. The genetic search takes whatever that leaves
    unproven. `outcomes` is empty until the work is over.
    """

    def __init__(self, brief: Brief, like: Sequence[Piece], heard: Heard) -> None:
        self.brief, self.like, self._heard = brief, like, heard
        self.size = len(like[0].requests)
        self.outcomes: list[Outcome] = []
        self._work: _Work | None = None

    def go_on(self, clock: Clock, cores: int) -> None:
        """Search until the clock runs out, and finish if more time would be of no use."""
        self._work = self._work or _Work(self.brief, self.like[0], self._report)
        if self._work.go_on(clock, cores):
            self.finish()

    def finish(self) -> None:
        """Audit the best plan for each of the like pieces, and free the arrays."""
        if work := self._work:
            routes, bound, optimal = work.result()
            self._report(work.generation, work.saving(routes), work.encoding.roster, routes)
            plans = (
                audit_part(self.brief.problem, groups)
                for groups in _for_each(self.like, work.encoding.roster.groups(routes))
            )
            self.outcomes, self._work = [Outcome(each, bound, optimal) for each in plans], None

    def _report(self, generation: int, saving: float, roster: Roster, routes: Routes) -> None:
        like = self.like

        def groups() -> list[Group]:
            return [group for each in _for_each(like, roster.groups(routes)) for group in each]

        self._heard(generation, saving * len(like), groups)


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


class _Work:
    """One piece's arrays, its best routes so far, and the `limit` on any plan's gain."""

    def __init__(
        self, brief: Brief, piece: Piece, report: Callable[[int, float, Roster, Routes], None]
    ) -> None:
        self.brief, self._report = brief, report
        self.encoding = encoding = Encoding(brief.problem, piece)
        self._fallback = float(encoding.instance.patients["fallback"].sum())
        self.best, self.limit, self.generation, self._turns = encoding.routes([]), 0.0, 0, 0
        self._operators: SharingOperators | None = None
        self._direct: DirectProof | None = None
        # Where patients' time has a value, gains count it, and so cannot bound the cost.
        self._may_prove = not brief.problem.scenario.hour_value
        if encoding.requests and encoding.vehicles:
            self._begin(SharingOperators(encoding.instance, encoding.width, encoding.reserved()))

    def _begin(self, operators: SharingOperators) -> None:
        """Take what is still lawful of the start, or an earlier plan whose proof still holds."""
        brief, earlier = self.brief, self.brief.start or {}
        groups = dict.fromkeys(filter(None, (earlier.get(e.id) for e in self.encoding.requests)))
        self._operators, self.limit = operators, math.inf
        if brief.algorithm.name != "memetic":
            return
        self.best = self._mended(operators, self.encoding.routes(groups))
        if self._may_prove and brief.start is not None:
            for bound, routes in recall(brief.problem, operators):
                self.limit = min(self.limit, bound)
                self._offer(self._mended(operators, routes))
        self._tell(0, self.best)

    def _mended(self, operators: SharingOperators, wanted: Routes) -> Routes:
        rng = new_state(np.random.default_rng(self.brief.seed))
        return operators.polish(wanted, 0, 1.0, UNTIMED, rng)

    @property
    def closed(self) -> bool:
        return self.limit - self.best.gain <= CLOSED

    def saving(self, routes: Routes) -> float:
        return self.encoding.alone_cost - self._fallback + routes.gain

    def _offer(self, routes: Routes) -> None:
        if routes.gain > self.best.gain + 1e-7:
            self.best = routes

    def _tell(self, generation: int, routes: Routes) -> None:
        self.generation = max(self.generation, generation)
        self._report(self.generation, self.saving(routes), self.encoding.roster, routes)

    def go_on(self, clock: Clock, cores: int) -> bool:
        """Search until the clock runs out, and return whether the work ended before that."""
        if not (operators := self._operators) or self.closed:
            return True
        brief, is_memetic = self.brief, self.brief.algorithm.name == "memetic"
        may_be_direct = brief.direct and is_memetic and self._may_prove and clock.allows(2)
        if may_be_direct and is_small(operators.inst):
            self._direct = direct = self._direct or DirectProof(operators, self.best, brief.seed)
            direct.run(clock)
            self._offer(direct.plan)
            self.limit = min(self.limit, direct.upper_bound)
            self._tell(0, self.best)
            if self.closed or not clock.remaining:
                return self.closed
        self._evolve(operators, clock, cores)
        return self.closed or not is_memetic or clock.remaining > 0

    def _evolve(self, operators: SharingOperators, clock: Clock, cores: int) -> None:
        """Run the genetic search from the best plan so far, with the prover as its partner."""
        algorithm, seed = self.brief.algorithm, (self.brief.seed + self._turns) % 2**32
        self._turns += 1
        if self._may_prove:
            with Prover(operators, seed, cores, clock) as prover:
                best = search(
                    operators, algorithm, prover.clock, seed, self.best, self._tell, prover
                )
                best = prover.finish(best)
            self.limit = (
                best.gain if operators.is_optimal(best) else min(self.limit, prover.upper_bound)
            )
        else:
            best = search(operators, algorithm, clock, seed, self.best, self._tell)
        self._offer(best)

    def result(self) -> tuple[Routes, float, bool]:
        """Return the routes in their final order, a bound on the cost, and whether it is met."""
        encoding, routes = self.encoding, self.best.take(slice(None))
        if self._operators:
            shorten_rides(encoding.instance, routes, np.zeros(encoding.width, np.int32))
            if self.closed:
                remember(self.brief.problem, self._operators, self.limit, routes)
        nuisance = HIRING_NUISANCE * sum(group.hired for group in encoding.roster.fallbacks)
        return routes, self._fallback - self.limit - nuisance, self.closed
