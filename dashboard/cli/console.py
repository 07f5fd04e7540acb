"""The terminal: results go to standard output, and progress and warnings to standard error."""

import argparse
import json
import sys
import time
from collections.abc import Sequence

from dashboard.text.language import Language
from dashboard.text.result_sentences import COMPILING
from solver.model.messages import Message
from solver.progress import Progress

SECONDS_BETWEEN_REPORTS = 3


class Console:
    """A command's output, in the language that was asked for."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.say, self.wants_json = Language(options.lang), options.json
        self._reported, self._told = time.monotonic(), set[str]()

    def compiling(self) -> None:
        """Tell the user that the solver is being compiled."""
        self.warn(COMPILING)

    def warn(self, *messages: Message) -> None:
        """Print messages to standard error, each only once however often it comes up."""
        for text in map(self.say.show, messages):
            if text not in self._told:
                self._told.add(text)
                print(text, file=sys.stderr, flush=True)

    def json(self, value: object) -> None:
        print(json.dumps(value, indent=1, allow_nan=False), flush=True)

    def lines(self, *lines: str) -> None:
        print("\n".join(lines), flush=True)

    def json_or_lines(self, value: object, *lines: str) -> None:
        """Print the value if JSON was asked for, or else the lines."""
        if self.wants_json:
            self.json(value)
        else:
            self.lines(*lines)

    def table(self, rows: Sequence[Sequence[str]]) -> None:
        """Print rows in columns aligned on the right, except the last, which is free text."""
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)][:-1]
        self.lines(*("  ".join([*map(str.rjust, row, widths), row[-1]]).rstrip() for row in rows))

    def progress(self, progress: Progress) -> None:
        """Print how a search is going, at most once every few seconds."""
        if progress.stage == "compiling":
            self.compiling()
        elif time.monotonic() - self._reported > SECONDS_BETWEEN_REPORTS:
            self._reported = time.monotonic()
            if progress.stage == "distances":
                text = self.say("Measuring road distances…")
            elif not progress.saving:
                text = self.say("Working…")
            else:
                text = self.say(
                    "Searching… The best plan so far saves {saving:euro}.", saving=progress.saving
                )
            print(text, file=sys.stderr, flush=True)
