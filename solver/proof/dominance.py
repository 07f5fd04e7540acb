"""The pruning of a level's labels: none that is dominated, and no more than there is room for."""

import numpy as np

from solver.compiled import inner
from solver.proof.labels import copy_label, dominates, signature
from solver.proof.workspace import Labelling

SAMPLED = 15  # the labels whose bounds are sampled to estimate the median


@inner
def _slot(work: Labelling, row: int) -> int:
    """Return the place of a label's signature in the hash table."""
    return int(signature(work.labels, row) >> np.uint64(33)) & (len(work.slots) - 1)


@inner
def _drop_the_poorer_half(work: Labelling) -> None:
    """Drop the level's labels of about the median bound or less, and report that bound."""
    state, info = work.state[0], work.labels.info
    count, median = min(SAMPLED, work.room), -np.inf
    for one in range(count):
        bound, below = info[state.start + one * work.room // count].bound, 0
        for other in range(count):
            below += info[state.start + other * work.room // count].bound < bound
        if 2 * below < count:
            median = max(median, bound)
    state.cutoff, state.bound = max(state.cutoff, median), max(state.bound, median)
    state.complete = False
    end, state.end = state.end, state.start
    for row in range(state.start, end):
        if info[row].bound > median:
            copy_label(work.labels, row, state.end)
            work.slots[_slot(work, state.end)] = state.end
            state.end += 1


@inner
def keep(work: Labelling, comparable: bool) -> None:
    """Add the label just past the level's end to it, unless one that is there is as good."""
    state, labels = work.state[0], work.labels
    new, slot = state.end, _slot(work, state.end)
    old = work.slots[slot]
    if comparable and state.start <= old < new and signature(labels, old) == signature(labels, new):
        if dominates(labels, old, new):
            return
        if dominates(labels, new, old):
            copy_label(labels, new, old)
            return
    work.slots[slot], state.end = new, new + 1
    if state.end - state.start == work.room:
        _drop_the_poorer_half(work)
