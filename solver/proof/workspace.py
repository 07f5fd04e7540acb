"""The arrays that exact pricing works in."""

from typing import NamedTuple

import numpy as np

from solver.compiled import Array
from solver.proof.completion_bounds import CompletionBounds, new_completion_bounds
from solver.proof.labels import Labels, new_labels
from solver.proof.pricing_graph import PricingGraph, new_graph
from solver.search.pool import Pool
from solver.search.routes import Routes, blank_routes
from solver.sharing.instance import Instance, people_in

STATE = np.dtype(
    [
        ("least_gain", "f8"),  # only trips of a larger reduced gain are sought
        ("most_listed", "i8"),  # for a first patient; after that, only better trips are sought
        ("to_list", "i8"),  # how many of those are left
        ("cut_short", "i8"),  # some first patient had more
        ("threshold", "f8"),  # the reduced gain to beat now
        ("cutoff", "f8"),  # labels of this level need a larger bound
        ("bound", "f8"),  # the largest reduced gain found, or that a dropped label could reach
        ("complete", "i8"),  # no label was dropped for lack of room
        ("ready", "f8"),  # in the trips now searched, someone is ready no earlier than this
        ("due", "f8"),  # and someone is due no later than this
        ("start", "i8"),  # the first row of the level being filled
        ("end", "i8"),  # and one past its last
        ("labels_left", "i8"),  # that this first patient may still make
        ("coarseness", "i8"),  # larger parts need fewer tables of walks, but prune fewer labels
    ]
)


class Labelling(NamedTuple):
    """The working space of exact pricing, of which each thread needs its own."""

    state: Array  # one STATE
    whole: PricingGraph  # all of the first patient's followers
    graph: PricingGraph  # those within one span of appointments
    rest: CompletionBounds
    labels: Labels  # two levels, each of `room` rows and one to spare
    room: int
    slots: Array  # a hash table of the level's rows, by signature; stale entries do no harm
    thresholds: Array  # by size of trip
    aboard: Array  # by cut
    is_aboard: Array  # by patient
    priced: Routes

    def has_listed_all(self, found: Pool) -> bool:
        """Whether the last call left out none of the trips that it was to find."""
        return bool(self.state["complete"][0] > self.state["cut_short"][0] and not found.is_full)


def new_labelling(inst: Instance, width: int, cuts: int, room: int) -> Labelling:
    largest = int((inst.patients["last"] - inst.patients["first"]).max())
    seats = int(people_in(inst.rules["capacity"])[0])
    graph, state = new_graph(largest), np.zeros(1, STATE)
    state["coarseness"] = 1
    return Labelling(
        state=state,
        whole=new_graph(largest),
        graph=graph,
        rest=new_completion_bounds(graph, seats, width),
        labels=new_labels(2 * (room + 1), width),
        room=room,
        slots=np.zeros(1 << (4 * room).bit_length(), np.int32),
        thresholds=np.zeros(width + 1),
        aboard=np.zeros(cuts, np.int64),
        is_aboard=np.zeros(len(inst.patients), np.bool_),
        priced=blank_routes(1, width),
    )
