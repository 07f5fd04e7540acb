"""The largest reduced gain that any completion of a label can have."""

import numpy as np

from solver.compiled import inner
from solver.proof.completion_bounds import at_most
from solver.proof.duals import Duals
from solver.proof.labels import ROOT, least_travel
from solver.proof.relaxation import Band, Closure
from solver.proof.workspace import Labelling
from solver.sharing.instance import Instance
from solver.sharing.trip_cost import waiting_price


@inner
def standing_cost(
    inst: Instance, closure: Closure, work: Labelling, band: Band, ready: float, due: float
) -> float:
    """Return the least that waiting costs, with one patient due and one ready at these times."""
    driving = closure.between_facilities[work.labels.stops[ROOT, 0]]
    waiting = max(0.0, ready - due + inst.rules[0].arrive_early_min - driving)
    paid = waiting_price(inst.vehicles[band.kind], waiting) if band.pays_waiting else 0.0
    return float(band.per_minute * max(0.0, waiting - driving) + paid)


@inner
def before_travel(
    inst: Instance, closure: Closure, duals: Duals, work: Labelling, row: int, band: Band
) -> float:
    """Return a label's prizes, less all that it is sure to pay apart from driving."""
    label, state = work.labels.info[row], work.state[0]
    value = label.prize - label.extras - band.fixed - (duals.trip if band.size > 1 else 0.0)
    ready, due = max(label.ready, state.ready), min(label.due, state.due)
    value -= standing_cost(inst, closure, work, band, ready, due)
    if inst.rules[0].bill_farthest:
        value -= band.per_km * max(label.own_km, band.low)
    return float(value)


@inner
def driving_cost(inst: Instance, band: Band, km: float, minutes: float) -> float:
    return (0.0 if inst.rules[0].bill_farthest else band.per_km * km) + band.per_minute * minutes


@inner
def bound_by_prizes(
    inst: Instance, closure: Closure, duals: Duals, work: Labelling, row: int, band: Band
) -> float:
    """Bound a label's reduced gain as if the largest prizes could be added without a metre more."""
    km, minutes = least_travel(closure, work.labels, row, band.kind)
    if not (work.labels.info[row].own_km if inst.rules[0].bill_farthest else km) <= band.high:
        return -np.inf
    value = (
        before_travel(inst, closure, duals, work, row, band)
        + work.rest.prizes[band.size - work.labels.info[row].size]
    )
    return float(value - driving_cost(inst, band, max(km, band.low), minutes))


@inner
def bound_by_walks(
    inst: Instance, closure: Closure, duals: Duals, work: Labelling, row: int, band: Band
) -> float:
    """Bound a label's reduced gain by the best walk onward from its node."""
    label = work.labels.info[row]
    value = before_travel(inst, closure, duals, work, row, band)
    value -= driving_cost(inst, band, label.node_km, label.node_min)
    return value + at_most(
        inst, work.rest, label.node, label.load, band.size - label.size, band.kind
    )
