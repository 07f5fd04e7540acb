"""The limits on a search, and the clocks that keep to them."""

import copy
import itertools
import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from solver.model.errors import InputError, require_between
from solver.model.messages import msg

MAX_SECONDS = 6 * 3600
# The share of a task after which its pace is judged, and the factor by which that may mislead.
FAIR_SAMPLE, MISJUDGED = 0.1, 1.5


@dataclass(frozen=True)
class Stop:
    """The limits on a search, which ends at whichever comes first.

    With `generations` alone, a seed repeats a plan exactly.
    """

    seconds: float | None = None
    generations: int | None = None
    cancelled: Callable[[], bool] | None = None

    def __post_init__(self) -> None:
        require_between(self, 0, MAX_SECONDS, "seconds")
        require_between(self, 0, 10**9, "generations")
        if self.seconds is None and self.generations is None:
            raise InputError(msg("Give the search a limit in seconds or in generations."))


class Clock:
    """A running timer that says how much of a `Stop`'s allowance is left."""

    def __init__(self, stop: Stop) -> None:
        self.stop, self._began = stop, time.monotonic()
        self.total = math.inf if stop.seconds is None else stop.seconds

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    @property
    def remaining(self) -> float:
        """The seconds left: 0 once cancelled, and infinite without a limit in seconds."""
        if self.stop.cancelled and self.stop.cancelled():
            return 0.0
        return max(0.0, self.total - self.elapsed)

    @property
    def timed(self) -> bool:
        """Whether there is a limit in seconds."""
        return self.total < math.inf

    def at_most(self, seconds: float) -> "Clock":
        """Return a clock for one step, of at most these seconds. An untimed one stays untimed."""
        allowed = min(self.remaining, seconds) if self.timed else None
        return Clock(replace(self.stop, seconds=allowed))

    def portion(self, share: float) -> "Clock":
        """Return a clock for one step, of at most this share of the whole time."""
        return self.at_most(share * self.total)

    def portion_of_the_rest(self, share: float) -> "Clock":
        """Return a clock for one step, of this share of the time that is left."""
        return Clock(replace(self.stop, seconds=share * self.remaining if self.timed else None))

    def unless(self, ended: Callable[[], bool]) -> "Clock":
        """Return a copy of this clock that also runs out as soon as `ended()` is true."""
        clock, cancelled = copy.copy(self), self.stop.cancelled
        clock.stop = replace(
            self.stop, cancelled=lambda: ended() or bool(cancelled and cancelled())
        )
        return clock

    def done(self, generation: int) -> float:
        """Return the share of the allowance that is used up, in seconds or in generations."""
        by_time = self.elapsed / self.total if self.total else 1.0
        return min(1.0, max(by_time, generation / (self.stop.generations or math.inf)))

    def allows(self, generation: int) -> bool:
        """Whether this generation, counted from 1, may begin."""
        limit = self.stop.generations
        return self.remaining > 0 and (limit is None or generation <= limit)


UNTIMED = Clock(Stop(generations=1))
"""A clock that never runs out, for a step that is short whatever the problem."""


class Pace:
    """A watch on a long task, which gives up once the first steps show that it cannot end in time.

    Without a number of steps, it only watches the clock.
    """

    def __init__(self, clock: Clock, steps: float = math.inf) -> None:
        self.clock, self.steps, self._began = clock, steps, clock.elapsed
        self._taken, self._hopeless = itertools.count(), False

    def may_go_on(self) -> bool:
        """Whether the task may take another step.

        Ask once before each step, from any thread.
        """
        done, remaining = next(self._taken) / self.steps, self.clock.remaining
        if (
            done >= FAIR_SAMPLE
            and (self.clock.elapsed - self._began) * (1 / done - 1) > MISJUDGED * remaining
        ):
            self._hopeless = True
        return remaining > 0 and not self._hopeless
