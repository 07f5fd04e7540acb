"""The choice of search algorithm, and its parameters."""

from dataclasses import dataclass
from typing import Literal

from solver.model.errors import require_between, require_known_words

AlgorithmName = Literal["memetic", "gatop1", "gatop2", "constructive"]


@dataclass(frozen=True)
class Algorithm:
    """A search algorithm and its parameters.

    `population` defaults to 8 for the memetic algorithm and 120 for the paper's. `effort` is the
    memetic's ruin-and-recreate steps per item for each offspring. `elite_share` and `mutation_rate`
    belong to the paper's algorithms.
    """

    name: AlgorithmName = "memetic"
    population: int | None = None
    effort: int = 40
    elite_share: float = 0.15
    mutation_rate: float = 0.03

    def __post_init__(self) -> None:
        require_known_words(self)
        require_between(self, 2, 2000, "population")
        require_between(self, 1, 2000, "effort")
        require_between(self, 0, 0.9, "elite_share", "mutation_rate")
