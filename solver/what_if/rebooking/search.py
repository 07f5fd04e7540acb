"""The search for the best plan with no move, with all those allowed, and with some in between."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from solver.algorithm import Algorithm
from solver.compiled.warm_up import warm_up
from solver.model.errors import InputError
from solver.model.plan import Plan
from solver.model.problem import Problem
from solver.planning import (
    MOST_CORES_A_PIECE,
    compile_search,
    solve,
    solve_much_changed,
    tiny_problem,
    usable_cores,
)
from solver.progress import Listener, Progress
from solver.rules.audit import Group, audit, audit_part
from solver.rules.bodies import without_impossible
from solver.stop import Clock, Stop
from solver.what_if.rebooking.chains import WARM, Chains
from solver.what_if.rebooking.moves import Bound, Move, Offer, Terms, with_moves
from solver.what_if.rebooking.placements import is_movable, placements_of
from solver.what_if.rebooking.retimer import Booking, Retimer
from solver.what_if.rebooking.rota import dealt, has_only_rotas, in_one_shift
from solver.what_if.rebooking.series import series_of
from solver.what_if.rebooking.weighing import settled, weigh

# Numbers of moves to offer, the most telling first. The first gets a full search, and time may
# run out before the last.
RUNGS = (10, 5, 20, 2, 50, 1, 3, 100, 30, 15, 200, 400)
# Shares of the whole time. The search for all the moves has a share of what is then left.
BEFORE_SHARE, SURVEY_SHARE, FIRST_RUNG_SHARE, RUNGS_SHARE = 0.15, 0.07, 0.16, 0.15
ROTA_SHARE, WEIGHING_SHARE, SEARCH_SHARE = 0.2, 0.1, 0.65
CLOSE_GAP = 0.02  # a proof that leaves more says too little of what a rota could save
MOVES_PER_SERIES = 0.6  # about the largest share of series that it ever pays to move
UNTIMED_CHAINS = 2


def rebook(
    problem: Problem,
    terms: Terms,
    stop: Stop,
    seed: int = 0,
    *,
    start: Plan | None = None,
    locked: Iterable[Group] = (),
    on_progress: Listener | None = None,
    rungs: Sequence[int] = RUNGS,
    before: Plan | None = None,
) -> list[Offer]:
    """Return offers of ever more moves, from none, each cheaper than the one before.

    Each is the best that was found for its own number, so it need not hold the last one's moves.
    The plan with no move is searched for from `start`, unless `before` gives it.
    """
    problem, tell = without_impossible(problem), on_progress or (lambda _: None)
    compile_rebooking(lambda: tell(Progress("compiling")))
    if terms.site:
        problem = problem.with_requests(problem.requests, terms.site)
    run = _Run(problem, terms, Clock(stop), seed, tuple(locked), tell)
    return run.offers(start, rungs, before)


class _Run:
    """One rebooking, which shares its time among the searches for each number of moves."""

    def __init__(
        self,
        problem: Problem,
        terms: Terms,
        clock: Clock,
        seed: int,
        locked: tuple[Group, ...],
        tell: Listener,
    ) -> None:
        self.problem, self.terms, self.clock = problem, terms, clock
        self.seed, self.locked, self._tell = seed, locked, tell
        self.before = Plan(())  # the best plan with no move

    def offers(self, start: Plan | None, rungs: Sequence[int], given: Plan | None) -> list[Offer]:
        """Search with no move, with the rungs' numbers of moves, and with all that are allowed."""
        before = self.before = given or self._plan(
            self.problem, start, self.clock.portion(BEFORE_SHARE)
        )
        if not (retimer := retimer_for(self.problem, self.terms, before, self.locked, self.seed)):
            return [Offer((), before)]
        cores = min(MOST_CORES_A_PIECE, usable_cores()) if self.clock.timed else UNTIMED_CHAINS
        retimers = [retimer, *(retimer.twin() for _ in range(cores - 1))]
        chains = Chains(retimers, retimer.seeds, self._report)
        known = retimer.checked(retimer.booking(retimer.booked, _groups(before)))
        most = len(retimer.movable) if self.terms.moves is None else self.terms.moves
        reach = min(most, MOVES_PER_SERIES * len(retimer.movable))
        budgets, offers = [e for e in rungs if retimer.only_swaps < e < reach], []
        is_limited = most < len(retimer.movable)
        if budgets or is_limited:
            chains.survey(known, self.clock.portion(SURVEY_SHARE))
        starts = [known]
        if budgets and budgets[0] == rungs[0]:
            starts.append(
                chains.search(known, budgets.pop(0), self.clock.portion(FIRST_RUNG_SHARE))
            )
            offers.append(self._planned(retimer, starts[-1]))
        offers += self._rungs(chains, starts, budgets)
        in_one = self._in_one_shift(retimer, before, ROTA_SHARE)
        first = retimer.at_the_nearest(known) if self.terms.changes_clinic else known
        if in_one:
            first = max(first, retimer.checked(dealt(retimer, in_one)), key=lambda e: e.merit)
        clock = self.clock.portion_of_the_rest(SEARCH_SHARE)
        best = (
            chains.search(known, most, clock) if is_limited else chains.search_freely(first, clock)
        )
        offers.append(self._planned(retimer, best))
        if not (given or before.certificate.optimal):
            before = self._regrouped(chains, known, offers)
        *fewer, last = self._ever_cheaper([Offer((), before), *offers])
        if in_one and has_only_rotas(retimer):
            last = replace(last, bound=self._bound(retimer, in_one, last.plan))
        return [*fewer, last]

    def _in_one_shift(self, retimer: Retimer, start: Plan, share: float) -> Plan | None:
        """Return the plan with each rota in one shift, if there is a rota to swap."""
        problem = in_one_shift(self.problem, retimer.series, self.terms)
        if not (problem and retimer.only_swaps):
            return None
        try:
            stop = self.clock.portion(share).stop
            return solve_much_changed(problem, stop, self.seed, start, self.locked)
        except InputError:  # a matrix may lack the legs between patients of different days
            return None

    def _bound(self, retimer: Retimer, in_one: Plan, rota: Plan) -> Bound | None:
        """Return a rota's bound. With no close proof, search the one shift again from the best."""
        least, gap = in_one.certificate.lower_bound, in_one.gap
        if least is not None and gap is not None and gap <= CLOSE_GAP:
            bound = Bound(round(100 * least), True)
        else:
            start = min(in_one, rota, key=lambda each: each.cents)
            in_one = self._in_one_shift(retimer, start, ROTA_SHARE) or in_one
            bound = Bound(in_one.cents, False)
        is_whole = len(in_one.unplanned) == len(rota.unplanned)
        return bound if is_whole and bound.cents <= rota.cents else None

    def _regrouped(self, chains: Chains, known: Booking, offers: Sequence[Offer]) -> Plan:
        """Return the best plan with no move. Groups that need none are not to the moves' credit."""
        retimer = chains.retimers[0]
        undone = (retimer.booking(retimer.booked, _groups(each.plan)) for each in offers)
        unmoved = max(known, *map(retimer.checked, undone), key=lambda each: each.merit)
        unmoved = chains.quickly(retimer, unmoved, 0, self.clock.portion(BEFORE_SHARE / 2))
        if unmoved.merit <= known.merit + 0.01:
            return self.before
        better = self._audited(retimer, unmoved, ())
        return self._plan(self.problem, better, self.clock.portion(BEFORE_SHARE / 4))

    def _planned(self, retimer: Retimer, booking: Booking) -> Offer:
        """Return a booking as an offer, with idle moves dropped and its times planned in full."""
        clock = self.clock.portion(WEIGHING_SHARE)
        booking, moves = weigh(retimer, settled(retimer, booking, clock.portion(0.15)), clock)
        while True:  # a better grouping can leave a move with nothing to do
            self._report()
            audited, clock = self._audited(retimer, booking, moves), self.clock.portion(0.06)
            plan = self._plan(with_moves(self.problem, moves), audited, clock)
            if audited.lawful and plan.cents >= audited.cents:
                return Offer(moves, plan)
            regrouped = retimer.booking(booking.slots, _groups(plan))
            booking, needed = weigh(retimer, regrouped, self.clock.portion(WEIGHING_SHARE))
            if len(needed) == len(moves):
                return Offer(needed, plan)
            moves = needed

    def _rungs(self, chains: Chains, starts: list[Booking], budgets: list[int]) -> list[Offer]:
        """Return an offer for each budget of moves that there is time for, by quick searches.

        Each goes on from the last of the starts that is within its budget.
        """
        rest, cores = self.clock.portion(RUNGS_SHARE), len(chains.retimers)

        def climb(retimer: Retimer, own: list[int]) -> list[Offer]:
            offers = []
            for done, most in enumerate(own):
                if rest.remaining:
                    clock = rest.portion_of_the_rest(1 / (len(own) - done) ** 0.7)
                    *_, start = (each for each in starts if len(retimer.moved(each)) <= most)
                    booking = chains.quickly(retimer, start, most, clock.portion(0.8))
                    offers.append(self._rung(retimer, booking, rest))
            return offers

        self._report()
        found = chains.side_by_side(climb, [budgets[core::cores] for core in range(cores)])
        return [offer for own in found for offer in own]

    def _rung(self, retimer: Retimer, booking: Booking, clock: Clock) -> Offer:
        """Return a booking as an offer, planned again only if it is not lawful as it stands."""
        booking, moves = weigh(retimer, settled(retimer, booking, clock.portion(0.02)), clock)
        plan = self._audited(retimer, booking, moves)
        if not plan.lawful:  # what ties days and journeys together is mended by planning
            plan = self._plan(with_moves(self.problem, moves), plan, clock.portion(0.05))
        return Offer(moves, plan)

    def _audited(self, retimer: Retimer, booking: Booking, moves: Sequence[Move]) -> Plan:
        """Return a booking's plan, with the trips that no move can reach as they were before."""
        groups = retimer.groups(booking)
        searched = {key for each in groups for key in each.requests}
        rest = (Group.of(each) for each in self.before.trips if each.requests[0] not in searched)
        return audit(with_moves(self.problem, moves), [*rest, *groups])

    def _plan(self, problem: Problem, start: Plan | None, clock: Clock) -> Plan:
        stop = replace(clock.stop, seconds=clock.remaining if clock.timed else None)
        return solve(problem, stop, self.seed, start=start, locked=self.locked)

    def _ever_cheaper(self, offers: Sequence[Offer]) -> list[Offer]:
        """Return the offers worth showing, each with more moves and a lower cost than the last."""

        def cost(offer: Offer) -> float:
            return offer.plan.weighed_cents(self.problem.scenario)

        first, *others = sorted(offers, key=lambda each: (len(each.moves), cost(each)))
        kept = [first]
        for each in others:
            carries_all = len(each.plan.unplanned) == len(first.plan.unplanned)
            if carries_all and cost(each) < cost(kept[-1]):
                kept.append(each)
        shown = kept[:1]
        for each in kept[1:]:
            fewer, most = shown[-1], kept[-1]
            share = (len(each.moves) - len(fewer.moves)) / (len(most.moves) - len(fewer.moves))
            # Many moves that save less than their share of all only show a search cut short.
            pays_its_way = cost(each) <= cost(fewer) + share * (cost(most) - cost(fewer))
            if pays_its_way or each is most or len(each.moves) <= RUNGS[0]:
                shown.append(each)
        return shown

    def _report(self) -> None:
        self._tell(Progress("searching", self.clock.done(0), self.clock.elapsed))


def retimer_for(
    problem: Problem, terms: Terms, before: Plan, locked: Iterable[Group], seed: int
) -> Retimer | None:
    """Return a retimer for a problem and its plan with no move, or None if nothing can move."""
    kept = audit_part(problem, locked)
    free = {key for trip in before.trips for key in trip.requests}
    free -= {key for trip in kept.trips for key in trip.requests}
    series = series_of(problem.requests, terms, problem.request.keys() - free)
    placed = placements_of(problem, series, terms)
    in_service = any(each.available != 0 for each in problem.scenario.vehicles)
    if terms.moves == 0 or not (in_service and any(map(is_movable, placed))):
        return None
    return Retimer(problem, terms, placed, free, kept, seed)


def _groups(plan: Plan) -> list[tuple[str, ...]]:
    return [trip.requests for trip in plan.trips]


def compile_rebooking(on_compile: Callable[[], None]) -> None:
    """Compile rebooking and the search that it calls now, so that no clock counts that time."""
    compile_search(Algorithm(), on_compile)
    warm_up("rebooking", _exercise, on_compile)


def _exercise() -> None:
    problem = tiny_problem()
    one, other = problem.requests
    problem = problem.with_requests([one, replace(other, time=other.time + 60)])
    if retimer := retimer_for(problem, Terms(), audit(problem, []), (), 0):
        retimer.anneal(retimer.booking(retimer.booked, []), 1, WARM, 1, Clock(Stop(generations=1)))
