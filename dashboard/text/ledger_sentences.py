"""How Boleia's bill compares with what was paid, in words."""

from itertools import permutations

from dashboard.study.result import Result
from solver.ledger.reconciliation import Reconciliation
from solver.model.messages import Message, msg, plural
from solver.model.scenario import Scenario

CLOSE, LOOSE = 0.05, 0.1
WHOSE_AMOUNT = msg(
    "Rows of one trip have the same amount, which may be each patient's share or the whole trip's "
    "price."
)
NOT_A_SAVING = msg(
    "A difference from the ledger is not a saving. The gain over today is always Boleia's bill for "
    "the plan against Boleia's bill for today."
)
NOT_AN_ACCUSATION = msg(
    "This is a list to ask about, not an accusation. Tolls, a closed road or a longer wait than "
    "the file shows can each explain a bill."
)
HOW_PRICES_ARE_FOUND = msg(
    "Bills that are far from the rest are set aside, so that they do not bend these prices. A "
    "value that the ledger cannot determine stays as it is, and so do the limits of short trips, "
    "long trips and free waiting. The ± is two standard errors, and supposes that those are right."
)
CHEAPER_AMBULANCE = msg(
    "The ledger's price per km for a van is above the scenario's for an ambulance. Boleia bills "
    "the cheapest vehicle that suits, so correct the ambulance's prices too."
)
NEEDS_GROUPS = msg(
    "To compare trip by trip, find the unit's prices and list bills to ask about, add a column "
    "“Group” that says who travelled together."
)


def closeness(result: Result) -> list[Message]:
    """Return the one sentence on how close Boleia's today is to the ledger, if there is one."""
    if not (found := result.reconciliation):
        return []
    if not found.per:
        return [msg("The ledger is not compared yet. {doubt}", doubt=WHOSE_AMOUNT)]
    if found.compared_cents <= 0:
        return [msg("No amount in the ledger could be compared with a journey of the plan.")]
    # With fitted prices the match is no independent check, so the sentence says which they are.
    prices = (
        msg("At prices fitted to the ledger")
        if result.scenario.from_ledger
        else msg("At this scenario's prices")
    )
    cost, beside = found.cents / 100, _beside_paid(found)
    if not found.bills:
        return [
            msg(
                "{prices}, Boleia's estimate of today is about {cost:about}, {beside}.",
                prices=prices,
                cost=cost,
                beside=beside,
            )
        ]
    sentence = plural(
        "{prices}, Boleia bills the ledger's one trip at {cost:euro}, {beside}.",
        "{prices}, Boleia bills the ledger's {count:0} trips at {cost:euro}, {beside}, and comes "
        "within {close}% on {near:0} of them.",
        prices=prices,
        count=len(found.bills),
        cost=cost,
        beside=beside,
        close=100 * CLOSE,
        near=sum(abs(each.trip.cents - each.cents) <= CLOSE * each.cents for each in found.bills),
    )
    return [sentence]


def _beside_paid(found: Reconciliation) -> Message:
    """Return how Boleia's cost differs from what was paid."""
    percent, paid = 100 * (found.cents / found.compared_cents - 1), found.compared_cents / 100
    if abs(percent) < 0.1:
        return msg("within 0.1% of the {paid:euro} that was paid", paid=paid)
    if percent > 0:
        return msg("{percent:1}% above the {paid:euro} that was paid", percent=percent, paid=paid)
    return msg("{percent:1}% below the {paid:euro} that was paid", percent=-percent, paid=paid)


def how_it_was_read(result: Result, found: Reconciliation) -> list[Message]:
    """Return what the amounts were taken for, what is not compared, and how the km compare."""
    if not found.per:
        return []
    if found.per == "patient":
        notes = [msg("The amounts on all rows are added up.")]
    elif result.practice:
        notes = [msg("An amount that a trip's rows repeat is counted once.")]
    else:
        notes = [
            msg(
                "With no groups, equal amounts on one day are taken for one trip's, so the total "
                "is too low where two trips cost the same."
            )
        ]
    if left := found.paid_cents - found.compared_cents:
        notes.append(
            msg(
                "Of the {paid:euro} in the ledger, {left:euro} is not compared, as it is for trips "
                "with a row that is not planned or not readable.",
                paid=found.paid_cents / 100,
                left=left / 100,
            )
        )
    if found.unbilled:
        notes.append(
            plural(
                "{count:0} trip has no amount, and is left out.",
                "{count:0} trips have no amount, and are left out.",
                count=found.unbilled,
            )
        )
    payments = result.case.demand.ledger.payments if result.case.demand.ledger else ()
    if not result.practice and (blank := sum(each.euros == 0 for each in payments)):
        notes.append(
            plural(
                "{count:0} row has no amount, and is taken as paid for on another row of its day.",
                "{count:0} rows have no amount, and are taken as paid for on other rows of their "
                "day.",
                count=blank,
            )
        )
    return notes + (_on_the_km(found, any(e.km for e in payments)) if found.bills else [])


def _on_the_km(found: Reconciliation, has_km: bool) -> list[Message]:
    """Say on whose km the prices are found."""
    if both := [(e.km, km) for e, km in zip(found.bills, found.road_km, strict=True) if e.km]:
        billed, roads = map(sum, zip(*both, strict=True))
        return [
            msg(
                "The ledger bills {billed:0} km where the roads give {km:0}. Its prices are found "
                "on its own km.",
                billed=billed,
                km=roads,
            )
        ]
    return [
        *[msg("The ledger's km are not like whole trips' km, and are not used.")] * has_km,
        msg(
            "Prices are found on Boleia's km. If vehicles start from other places than it "
            "supposes, the price per km takes up the difference."
        ),
    ]


def doubts_on_prices(result: Result, found: Reconciliation) -> list[Message]:
    """Return what to check before the ledger's prices are relied on."""
    loose = msg(
        "Even at these prices, bills commonly differ from Boleia's by {percent:0}%. They are made "
        "on other km or rules, so check the carriers' bases before you rely on these prices.",
        percent=100 * found.spread,
    )
    scenarios = result.scenario, found.adopted_in(result.scenario)
    return [loose] * (found.spread > LOOSE) + _on_cheaper_ambulances(*scenarios)


def _on_cheaper_ambulances(*scenarios: Scenario) -> list[Message]:
    """Warn if a ledger's price for a van is above an ambulance's that is not the ledger's."""
    for scenario in scenarios:
        for van, other in permutations(scenario.vehicles, 2):
            fitted = [f"{each.name}.per_km" in scenario.from_ledger for each in (van, other)]
            is_dearer = van.tariff.per_km > other.tariff.per_km
            if fitted == [True, False] and is_dearer and other.clinical and not van.clinical:
                return [CHEAPER_AMBULANCE]
    return []


def on_the_queries(found: Reconciliation) -> Message:
    """Return how many bills are worth a query, and how much is at stake."""
    excess = sum(each.excess_cents for each in found.queries) / 100
    if not found.queries:
        return msg("No bill is higher than the ledger's own prices and usual spread explain.")
    return plural(
        "One bill is worth a query. It is about {excess:about} above the ledger's own prices.",
        "{count:0} bills are worth a query. Together they are about {excess:about} above the "
        "ledger's own prices.",
        count=len(found.queries),
        excess=excess,
    )
