"""Random numbers for compiled loops.

Each search owns its state, so threads cannot mix them.
"""

import numpy as np

from solver.compiled import Array, inner


def new_state(generator: np.random.Generator) -> Array:
    return generator.integers(0, 2**63, size=1, dtype=np.uint64)


@inner
def scramble(value: np.uint64) -> np.uint64:
    """Hash a number with the SplitMix64 finaliser."""
    value = (value ^ (value >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return value ^ (value >> np.uint64(31))


@inner
def uniform(state: Array) -> float:
    """Return a random number strictly between 0 and 1."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    return (float(scramble(state[0]) >> np.uint64(12)) + 0.5) / 2.0**52


@inner
def below(state: Array, limit: int) -> int:
    """Return a random whole number from 0 to `limit - 1`."""
    return int(uniform(state) * limit)


@inner
def sort_by_key(items: Array, keys: Array, count: int) -> None:
    """Sort the first few items, and their keys, by rising key."""
    for end in range(1, count):
        item, key, at = items[end], keys[end], end
        while at > 0 and keys[at - 1] > key:
            items[at], keys[at] = items[at - 1], keys[at - 1]
            at -= 1
        items[at], keys[at] = item, key
