"""Set packing with HiGHS: the choice of disjoint routes with the largest total gain.

This is set partitioning with the lone journeys left implicit as slack.
"""

from dataclasses import dataclass
from typing import NamedTuple

import highspy
import numpy as np
from scipy import sparse

from solver.compiled import Array
from solver.search.cuts import Cuts
from solver.search.routes import NONE, Routes, join
from solver.stop import Clock

PROVING_NODES = 5000


class Supply(NamedTuple):
    """The limited vehicles that routes compete for.

    Resource r is of type `r // depots`. The `reserved` routes have taken theirs already.
    """

    available: Array
    depots: int
    reserved: Routes


@dataclass(frozen=True)
class Packing:
    """The constraints on a choice of routes.

    No item comes twice, and at most `limit` routes have `counted_from` items or more.
    """

    items: int
    limit: int
    counted_from: int
    cuts: Cuts
    supply: Supply | None = None

    def visits(self, routes: Routes) -> sparse.csc_array:
        """Return the matrix of which items (rows) each route (column) holds."""
        return _ones_at(routes.stops, routes.visited, self.items)

    def matrix(self, routes: Routes) -> sparse.csc_array:
        """Return the constraints: a row for each item, one that counts routes, and one a cut."""
        rows = np.column_stack([routes.stops, np.full(len(routes.info), self.items)])
        used = np.column_stack([routes.visited, routes.info["size"] >= self.counted_from])
        matrix = _ones_at(rows, used, self.items + 1)
        if not len(self.cuts.cap):
            return matrix
        return sparse.vstack([matrix, self.cuts.rows(self.visits(routes)).tocsc()], format="csc")

    @property
    def capacities(self) -> Array:
        """The upper limit of each row of `matrix`."""
        return np.concatenate([np.ones(self.items), [self.limit], self.cuts.most])


def _ones_at(rows: Array, used: Array, height: int) -> sparse.csc_array:
    """Return a matrix whose column c has a one in each of `rows[c]` that is `used`."""
    ends = np.append(0, used.sum(axis=1).cumsum())
    return sparse.csc_array((np.ones(ends[-1]), rows[used], ends), shape=(height, len(rows)))


class Model:
    """A HiGHS model that maximises over non-negative columns, and obeys a clock."""

    def __init__(self, capacities: Array, clock: Clock) -> None:
        self.clock = clock
        self.highs = highspy.Highs()
        self.highs.silent()
        self.set(threads=1)
        self.highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        empty = np.zeros(0, np.int32)
        lower = np.full(len(capacities), -np.inf)
        self.highs.addRows(len(capacities), lower, capacities, 0, empty, empty, np.zeros(0))

    def set(self, **options: float | str) -> None:
        for name, value in options.items():
            self.highs.setOptionValue(name, value)

    def add(self, gains: Array, matrix: sparse.csc_array, most: float = np.inf) -> None:
        """Add columns with these gains and coefficients, each taken up to `most` times."""
        count = len(gains)
        bounds = np.zeros(count), np.full(count, most)
        starts, rows = matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32)
        self.highs.addCols(count, gains.copy(), *bounds, matrix.nnz, starts, rows, matrix.data)

    def take_at_least(self, columns: Array, share: float) -> None:
        """Set the least share of these columns that a solution must hold."""
        count = len(columns)
        bounds = np.full(count, share), np.full(count, np.inf)
        self.highs.changeColsBounds(count, columns.astype(np.int32), *bounds)

    def run_interior(self, tolerance: float) -> bool:
        """Solve by the interior-point method, and return whether it gave duals in time.

        It stops in the middle of the optimal face, where duals swing far less than at a vertex.
        """
        self.set(solver="ipm", run_crossover="off", presolve="off")
        self.set(ipm_optimality_tolerance=tolerance)
        self.run()
        return bool(self.clock.remaining and self.highs.getSolution().dual_valid)

    def run(self) -> bool:
        """Solve for as long as the clock allows, and return whether the result is optimal."""
        if self.clock.remaining == 0:
            return False
        self.set(time_limit=self.highs.getRunTime() + self.clock.remaining)
        self.highs.run()
        return bool(self.highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)

    def run_integer(self, start: Array, nodes: int) -> bool:
        """Solve in whole numbers from a known start, and return whether the result is optimal."""
        count = self.highs.getNumCol()
        whole = np.full(count, highspy.HighsVarType.kInteger.value, np.uint8)
        self.highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), whole)
        self.highs.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        self.set(mip_max_nodes=nodes, mip_rel_gap=0.0, mip_abs_gap=1e-4)
        if nodes >= PROVING_NODES:
            # With a good start and few columns, plain branching beats these.
            for name in ("rins", "rens", "root_reduced_cost", "feasibility_jump"):
                self.set(**{f"mip_heuristic_run_{name}": False})
            self.set(mip_allow_restart=False, mip_pscost_minreliable=0)
        if self.clock.stop.cancelled:
            clock = self.clock
            self.highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(not clock.remaining))
        return self.run()

    @property
    def has_solution(self) -> bool:
        status = self.highs.getInfo().primal_solution_status
        return bool(status == highspy.kSolutionStatusFeasible)

    @property
    def duals(self) -> Array:
        return np.array(self.highs.getSolution().row_dual).clip(min=0.0)

    @property
    def values(self) -> Array:
        return np.array(self.highs.getSolution().col_value)


def best_packing(
    packing: Packing,
    routes: Routes,
    incumbent: Routes,
    clock: Clock,
    nodes: int,
    *,
    easy: bool = False,
) -> tuple[Routes, bool]:
    """Return the best choice found among these routes and the incumbent's.

    Also return whether that choice is proven the best. For an `easy` one, presolving would take
    longer than it saves.
    """
    routes = join([incumbent, routes])
    if not len(routes.info):
        return incumbent, True
    gains, matrix, capacities = _formulate(packing, routes)
    model = Model(capacities, clock)
    model.add(gains, matrix)
    model.set(presolve="off" if easy else "choose")
    proven = model.run_integer(np.arange(len(routes.info)) < len(incumbent.info), nodes)
    if not model.has_solution:
        return incumbent, False
    chosen = routes.take(model.values[: len(routes.info)] > 0.5)
    return (chosen if chosen.gain > incumbent.gain else incumbent), proven


def relax(
    gains: Array, matrix: sparse.csc_array, capacities: Array, clock: Clock, tolerance: float = 1e-8
) -> tuple[Array, Array] | None:
    """Solve with fractions of routes allowed, and return their shares and the rows' duals.

    Return None if time runs out.
    """
    if not len(gains):
        return np.zeros(0), np.zeros(len(capacities))
    model = Model(capacities, clock)
    model.add(gains, matrix)
    return (model.values, model.duals) if model.run_interior(tolerance) else None


def promising(
    packing: Packing, routes: Routes, incumbent: Routes, clock: Clock, most: int
) -> Routes:
    """Return the routes nearest to the linear optimum, of those that could beat the incumbent."""
    gains, matrix, capacities = _formulate(packing, join([routes, incumbent]))
    relaxed = relax(gains, matrix, capacities, clock)
    if relaxed is None:
        return routes.take(slice(0))
    _, duals = relaxed
    loss = (matrix.T @ duals - gains)[: len(routes.info)]
    ranked = np.argsort(loss, kind="stable")[:most]
    return routes.take(ranked[loss[ranked] < capacities @ duals - incumbent.gain - 1e-4])


def _formulate(packing: Packing, routes: Routes) -> tuple[Array, sparse.csc_array, Array]:
    """Return the gains, matrix and capacities of a packing, with its limited vehicles if any."""
    gains, matrix = routes.info["gain"], packing.matrix(routes)
    if packing.supply is None:
        return gains, matrix, packing.capacities
    usage, stationed, capacities = _supply_rows(packing.supply, routes)
    whole = sparse.block_array([[matrix, None], [usage, stationed]], format="csc")
    gains = np.append(gains, np.zeros(stationed.shape[1]))
    return gains, whole, np.concatenate([packing.capacities, capacities])


def _supply_rows(
    supply: Supply, routes: Routes
) -> tuple[sparse.coo_array, sparse.coo_array, Array]:
    """Return the rows that keep routes within the limited vehicles.

    Trips under way never outnumber a base's vehicles, nor bases' vehicles a type's. The parts are
    the routes' columns, a column for the vehicles stationed at each base, and the capacities.
    """
    info = np.concatenate([routes.info, supply.reserved.info])
    resources = np.arange(len(supply.available) * supply.depots)
    under_way, owners = [np.zeros((0, len(info)), bool)], []
    for resource in np.unique(info["resource"][info["resource"] != NONE]):
        mine = info["resource"] == resource
        starts, ends = np.unique(info["start"][mine]), np.unique(info["end"][mine])
        # Use can only peak at the last start before some end.
        peaks = starts[np.unique(np.searchsorted(starts, ends) - 1)][:, None]
        under_way.append(mine & (info["start"] <= peaks) & (peaks < info["end"]))
        owners += [resource] * len(peaks)
    usage, kinds = np.vstack(under_way), np.arange(len(supply.available))
    taken = usage[:, len(routes.info) :].sum(axis=1)
    usage = np.vstack([usage[:, : len(routes.info)], np.zeros((len(kinds), len(routes.info)))])
    stationed = np.vstack(
        [
            -1.0 * np.equal.outer(owners, resources),
            np.equal.outer(kinds, resources // supply.depots),
        ]
    )
    capacities = np.concatenate([-taken, np.maximum(supply.available, 0)]).astype(float)
    return sparse.coo_array(usage), sparse.coo_array(stationed), capacities
