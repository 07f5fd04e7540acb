"""A compiled binary heap of junctions, cheapest first, in an array that the caller provides."""

import numpy as np

from solver.compiled import Array, inner

ENTRY = np.dtype([("cost", "f8"), ("junction", "i8")])


@inner
def push(heap: Array, size: int, cost: float, junction: int) -> int:
    """Add a junction to the heap, and return the heap's new size."""
    at = size
    while at > 0 and heap[(at - 1) >> 1].cost > cost:
        parent = (at - 1) >> 1
        heap[at].cost, heap[at].junction = heap[parent].cost, heap[parent].junction
        at = parent
    heap[at].cost, heap[at].junction = cost, junction
    return size + 1


@inner
def pop(heap: Array, size: int) -> int:
    """Remove the heap's cheapest entry, and return the heap's new size."""
    size -= 1
    cost, junction, at = heap[size].cost, heap[size].junction, 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        child += heap[child + 1].cost < heap[child].cost
        if heap[child].cost >= cost:
            break
        heap[at].cost, heap[at].junction = heap[child].cost, heap[child].junction
        at = child
    heap[at].cost, heap[at].junction = cost, junction
    return size
