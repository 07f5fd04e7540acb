"""A small population that stays diverse."""

import numpy as np

from solver.compiled import Array
from solver.search.routes import NONE, Routes

CLONE_DISTANCE = 0.04


class Population:
    """The solutions that breed, ranked for survival by gain and by distance from the others."""

    def __init__(self, items: int, size: int) -> None:
        self.items, self.size = items, size
        self.members: list[Routes] = []
        self._links: list[Array] = []

    def add(self, solution: Routes) -> None:
        self.members.append(solution)
        self._links.append(self._successors(solution))
        if len(self.members) > self.size:
            worst = int(self._unfitness().argmax())
            del self.members[worst], self._links[worst]

    def parents(self, generator: np.random.Generator) -> tuple[Routes, Routes]:
        """Return two parents: the winner of a tournament of two, and any other member."""
        one, other, spare = generator.permutation(len(self.members))[[0, 1, -1]]
        if self.members[other].gain > self.members[one].gain:
            one, other = other, one
        return self.members[one], self.members[spare if spare != one else other]

    def _successors(self, solution: Routes) -> Array:
        """Return the item that follows each item in its route, by which solutions are compared."""
        following = np.roll(solution.stops, -1, axis=1)
        following[np.arange(len(following)), solution.info["size"] - 1] = self.items
        links = np.full(self.items, NONE)
        links[solution.stops[solution.visited]] = following[solution.visited]
        return links

    def _unfitness(self) -> Array:
        """Return a score for each member, highest for the poor, the crowded and the clones."""
        links, gains = np.array(self._links), np.array([each.gain for each in self.members])
        distance = np.array([(links != row).mean(axis=1) for row in links])
        rank = np.argsort(np.argsort(-gains, kind="stable"))
        # Only a better neighbour makes a member redundant, so the best always survives.
        nearest = np.where(rank[None, :] < rank[:, None], distance, 1.0).min(axis=1)
        crowding = np.argsort(np.argsort(-nearest, kind="stable"))
        return np.asarray(rank + 0.6 * crowding + 2 * len(gains) * (nearest < CLONE_DISTANCE))
