"""The reports that a running search gives its caller."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from solver.rules.audit import Group


@dataclass(frozen=True)
class Progress:
    """A report on how far the search has come.

    `done` is the share of the stage that is over. `saving` is in euros so far. `groups()` lists the
    best grouping so far.
    """

    stage: Literal["compiling", "distances", "searching"]
    done: float = 0.0
    seconds: float = 0.0
    generation: int = 0
    saving: float = 0.0
    groups: Callable[[], list[Group]] = field(default=list, repr=False)


Listener = Callable[[Progress], None]
"""A function that takes reports. The search's own threads call it, one call at a time."""


class Tally:
    """The running total of the reports of pieces that are searched side by side."""

    def __init__(self, listener: Listener | None) -> None:
        self._listener, self._lock = listener, threading.Lock()
        self._pieces: dict[int, tuple[float, Callable[[], list[Group]]]] = {}
        self._generation = 0

    def announce(self, progress: Progress) -> None:
        """Pass a report to the listener, if there is one."""
        if self._listener:
            with self._lock:
                self._listener(progress)

    def record(self, piece: int, latest: Progress) -> None:
        """Note a piece's latest report, and announce the total of all pieces."""
        with self._lock:
            self._pieces[piece] = latest.saving, latest.groups
            self._generation = generation = max(self._generation, latest.generation)
            pieces = list(self._pieces.values())

        def groups() -> list[Group]:
            return [group for _, of_piece in pieces for group in of_piece()]

        saving = sum(each for each, _ in pieces)
        self.announce(
            Progress("searching", latest.done, latest.seconds, generation, saving, groups)
        )
