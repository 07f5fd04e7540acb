"""The direct way to a small piece's best plan, without a genetic search.

It is column generation with nothing added: a simplex that starts from its last basis, and exact
pricing. The relaxation's solution is usually a plan already. If it is not, the few trips that could
be in a better plan are listed, and an integer programme chooses among them.
"""

import math
from collections.abc import Generator, Iterator
from typing import NamedTuple, cast

import numpy as np

from solver.compiled import Array
from solver.model.scenario import Scenario
from solver.proof.column_generation import CLOSED
from solver.proof.duals import Duals, duals_of
from solver.proof.heuristic_pricing import new_tabu_search, search_around
from solver.proof.master import even_duals
from solver.proof.pricing_problem import price_trips
from solver.proof.pricing_rounds import excess_of, least_rise
from solver.proof.relaxation import Closure, build_closure
from solver.proof.workspace import new_labelling
from solver.search.pool import Pool, new_pool
from solver.search.rng import new_state
from solver.search.routes import Routes, better, join
from solver.search.set_packing import PROVING_NODES, Model, best_packing, promising
from solver.sharing.instance import Instance
from solver.sharing.operators import SharingOperators
from solver.sharing.pieces import Piece
from solver.stop import UNTIMED, Clock

LARGEST_BLOCK, LARGEST_PIECE = 220, 400
FEW_PATIENTS = 80  # in a block; with more, tabu search finds most trips before any exact pricing
LEAST_SECONDS_A_PATIENT = 0.006  # for such a larger piece
MOST_ROUNDS, MOST_QUICK_ROUNDS = 12, 30
ROUGH_ROUNDS, ROUNDING_NODES = 2, 20
SMALL_RISE = 0.001  # of the relaxation's value: tabu search has little more to give
NEAR_ENOUGH = 0.1  # of the gap: what more trips could add is then not worth another round
# Trips for each patient: added to the relaxation in a round, and chosen from at the end.
NEW_PER_PATIENT, CHOSEN_FROM = 3, 8
MOST_LISTED = 4000
PAIRS_PER_STEP = 1000  # of a first patient and another, so that a step ends soon
WORTH_ADDING = 3e-7  # euros; just above the simplex's own tolerance
WHOLE = 1 - 1e-6  # the share of a trip
POLISHING_STEPS = 5  # for each patient


class _Effort(NamedTuple):
    """How thoroughly one round prices."""

    listed: int  # trips of one first patient; after that, only better ones are sought
    room: int = 4096  # for the labels of one level
    coarseness: int = 8


OF_FEW, OF_MANY, ALL_TRIPS = _Effort(10), _Effort(50), _Effort(MOST_LISTED)
ROUGH = _Effort(10, room=16, coarseness=16)


def is_small(piece: Piece) -> bool:
    sizes = list(map(len, piece.blocks))
    return max(sizes) <= LARGEST_BLOCK and sum(sizes) <= LARGEST_PIECE


def suits(piece: Piece, scenario: Scenario) -> bool:
    """Whether to begin a piece by the direct way.

    Among many patients, a limit on shared trips leaves a gap that only the prover's cuts close.
    """
    has_few = max(map(len, piece.blocks)) <= FEW_PATIENTS
    return is_small(piece) and (has_few or scenario.shared_trips is None)


def may_fit(piece: Piece, clock: Clock) -> bool:
    """Whether the time could be enough. With many patients, half a proof leaves a poor plan."""
    largest = max(map(len, piece.blocks))
    return largest <= FEW_PATIENTS or clock.remaining >= LEAST_SECONDS_A_PATIENT * largest


def _largest_block(inst: Instance) -> int:
    return int((inst.patients["last"] - inst.patients["first"]).max())


class _Priced(NamedTuple):
    """The result of one exact pricing."""

    found: Pool
    bounds: Array  # on any trip's reduced gain, by first patient and size
    is_listed: Array  # by first patient: whether all their trips that were sought are in `found`


class DirectProof:
    """One piece's best `plan` so far, and the `upper_bound` on any plan's gain.

    It works in short steps, so it can be put aside and taken up again. It uses no chance but the
    seed's and no clock but the caller's, so a proof that is finished always gives the same plan.
    """

    def __init__(self, operators: SharingOperators, plan: Routes, seed: int) -> None:
        self.operators, self.inst, self.packing = operators, operators.inst, operators.packing
        self.plan, self.upper_bound, self.is_over = plan, math.inf, False
        self.has_a_bound = False
        self._count, self._rng = self.packing.items, new_state(np.random.default_rng(seed))
        self._model, self._columns = Model(self.packing.capacities, UNTIMED), plan.take(slice(0))
        self._model.set(presolve="off", simplex_strategy=0)  # primal or dual, as the basis suits
        self._closure = cast(Closure, build_closure(self.inst, UNTIMED))
        self._work = new_labelling(self.inst, operators.width, 0, ALL_TRIPS.room)
        self._has_many = _largest_block(self.inst) > FEW_PATIENTS
        self._clock, self._steps = UNTIMED, self._prove()

    @property
    def closed(self) -> bool:
        return self.upper_bound - self.plan.gain <= CLOSED

    def run(self, clock: Clock) -> None:
        """Go on until the plan is proven, this way has no more to give, or the clock runs out.

        With many patients it also pauses at its first bound, as other pieces may have none yet.
        """
        self._clock, had_a_bound = clock, self.has_a_bound
        while clock.remaining and not self.is_over and self.has_a_bound == had_a_bound:
            self.is_over = next(self._steps, True) is not None or self.closed

    def best_trips(self) -> Routes:
        """Return the trips that are nearest to paying at the latest duals, for a prover to use."""
        duals = self._solve()
        loss = self.packing.matrix(self._columns).T @ duals - self._columns.info["gain"]
        return self._columns.take(np.argsort(loss, kind="stable")[: CHOSEN_FROM * self._count])

    def _prove(self) -> Iterator[None]:
        """Add trips until none would pay, round the relaxation to a plan, and close the gap."""
        self._add(self.plan)
        by_row = even_duals(self.inst, self.packing, self.plan)
        for _ in range(ROUGH_ROUNDS * self._has_many):
            yield from self._add_quickly(by_row)
            yield from self._dive()
            yield from self._bound(self._solve(), ROUGH)
            by_row = self._solve()
        for _ in range(MOST_ROUNDS):
            if self._has_many:
                yield from self._add_quickly(by_row)
                by_row = self._solve()
                yield from self._dive()
                yield from self._choose_among_known()
            value = float(self.packing.capacities @ by_row)
            bound, found = yield from self._bound(by_row, OF_MANY if self._has_many else OF_FEW)
            self.has_a_bound = self._has_many
            yield
            latest = self._solve()
            if not found and self.packing.capacities @ latest > value - CLOSED / 4:
                break
            if self._has_many and bound - value < NEAR_ENOUGH * (bound - self.plan.gain):
                break
            by_row = latest
        else:
            yield from self._dive()
            return
        yield from self._dive()
        yield from self._close(by_row, bound)

    def _bound(self, by_row: Array, effort: _Effort) -> Generator[None, None, tuple[float, int]]:
        """Add trips that pay at these duals, and return the duals' bound and how many paid."""
        priced = yield from self._price(by_row, WORTH_ADDING, effort)
        bound = float(self.packing.capacities @ by_row) + self._excess(priced)
        self.upper_bound = min(self.upper_bound, bound)
        self._add(priced.found.best(NEW_PER_PATIENT * self._count))
        return bound, int(priced.found.filled[0])

    def _excess(self, priced: _Priced) -> float:
        """Return the most that all lawful trips could add to the duals' value."""
        if not self._has_many:  # its next round is too near for a tight figure to be of use
            return float(priced.bounds.max(axis=1).sum())
        rise = least_rise(self.packing, priced.found, UNTIMED)
        raised = math.inf if rise is None else float(rise.sum())
        unlisted = np.where(priced.is_listed[:, None], WORTH_ADDING, priced.bounds)
        return min(excess_of(priced.bounds), raised + excess_of(unlisted))

    def _add(self, columns: Routes) -> None:
        if len(columns.info):
            self._model.add(columns.info["gain"], self.packing.matrix(columns))
            self._columns = join([self._columns, columns])

    def _solve(self) -> Array:
        """Solve the relaxation over the known trips, and return its rows' duals."""
        if not len(self._columns.info):
            return np.zeros(len(self.packing.capacities))
        self._model.run()
        return self._model.duals

    def _duals(self, by_row: Array) -> Duals:
        return duals_of(self.inst, self.packing.cuts, by_row)

    def _add_quickly(self, by_row: Array) -> Iterator[None]:
        """Add the trips that tabu search finds around those in use, until it finds no more."""
        self._solve()
        operators, value = self.operators, -math.inf
        starts = self._columns.take(self._model.values > 1 - WHOLE)
        for _ in range(MOST_QUICK_ROUNDS):
            found = new_pool(100 * self._count, operators.width)
            work = new_tabu_search(self._count, operators.width, 0)
            search_around(self.inst, operators.neighbours, self._duals(by_row), work, starts, found)
            self._add(found.best(NEW_PER_PATIENT * self._count))
            by_row = self._solve()
            value, before = float(self.packing.capacities @ by_row), value
            if not found.filled[0] or value - before < SMALL_RISE * value:
                return
            starts = self._columns.take(self._model.values > 1 - WHOLE)
            yield

    def _price(
        self, by_row: Array, least: float, effort: _Effort
    ) -> Generator[None, None, _Priced]:
        """Price exactly, for trips whose reduced gain is above `least`."""
        count, width, duals = self._count, self.operators.width, self._duals(by_row)
        found = new_pool(min(MOST_LISTED, 3 * effort.listed * count), width)
        priced = _Priced(found, np.zeros((count, width + 1)), np.zeros(count, bool))
        work = self._work._replace(room=effort.room)
        work.state[["least_gain", "most_listed"]] = least, effort.listed
        work.state["coarseness"] = effort.coarseness
        steps = math.ceil(count * _largest_block(self.inst) / PAIRS_PER_STEP)
        for firsts in np.array_split(np.arange(count), steps):
            price_trips(self.inst, self._closure, duals, work, firsts, priced.bounds, found)
            priced.is_listed[firsts] = work.has_listed_all(found)
            if least < 0 and not priced.is_listed[firsts[0]]:
                break  # a list with gaps proves nothing
            yield
        return priced

    def _dive(self) -> Iterator[None]:
        """Round the relaxation to a plan, a trip at a time, and keep that if it is the best."""
        if not len(self._columns.info):
            return
        model, fixed = self._model, np.zeros(0, int)
        self._solve()
        for _ in range(self._count + 1):  # each turn fixes a patient at least
            shares = model.values
            if not len(partly := np.flatnonzero((shares > 1 - WHOLE) & (shares < WHOLE))):
                break
            fixed = np.append(fixed, partly[shares[partly].argmax()])
            model.take_at_least(fixed, 1.0)
            self._solve()
        model.take_at_least(fixed, 0.0)
        chosen, steps = self._columns.take(shares > 0.5), POLISHING_STEPS * bool(len(fixed))
        heat = self.operators.annealing.warm / 2
        dived = self.operators.polish(chosen, steps, heat, UNTIMED, self._rng)
        self.plan = better(self.plan, dived)
        yield

    def _choose_among_known(self) -> Iterator[None]:
        """Look briefly for a better plan among the known trips that could be in one."""
        known = promising(
            self.packing, self._columns, self.plan, UNTIMED, CHOSEN_FROM * self._count
        )
        chosen, _ = best_packing(self.packing, known, self.plan, UNTIMED, ROUNDING_NODES)
        self.plan = better(self.plan, chosen)
        yield

    def _close(self, by_row: Array, bound: float) -> Iterator[None]:
        """Choose among all the trips that could be in a better plan, if they are few enough."""
        least = self.plan.gain - bound - CLOSED
        found, _, is_listed = yield from self._price(by_row, least, ALL_TRIPS)
        # A long list among many patients needs the cuts that the genetic search's prover makes.
        is_short = not self._has_many or found.filled[0] <= CHOSEN_FROM * self._count
        while is_short and is_listed.all():
            plan, proven = best_packing(
                self.packing,
                found.contents(),
                self.plan,
                self._clock,
                PROVING_NODES,
                easy=not self._has_many,
            )
            self.plan = better(self.plan, plan)
            if proven:
                self.upper_bound = min(self.upper_bound, plan.gain + CLOSED / 2)
            if proven or self._clock.remaining:
                return
            yield
