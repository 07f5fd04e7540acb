"""The entry point: exit 0 on success, 1 when `check` finds a breach, 2 for bad input."""

import gc
import io
import os
import sys
from collections.abc import Sequence

from dashboard.cli import serving
from dashboard.cli.arguments import parser

BAD_INPUT, INTERRUPTED, BROKEN_PIPE = 2, 130, 141
# A plan is millions of objects with few cycles. At Python's own rate they are walked over and over.
OBJECTS_BETWEEN_COLLECTIONS = 50_000


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # an old Windows console lacks some letters
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    options = parser().parse_args(argv)
    if options.command in (None, "open") and (fault := serving.take_settings(options)):
        print(fault, file=sys.stderr)
        return BAD_INPUT
    if options.command is None:
        return serving.serve(options)
    # Imported late, so that --help and the dashboard start at once.
    from dashboard.cli import commands, decisions, opening, regions, sheets  # noqa: PLC0415
    from dashboard.cli.console import Console  # noqa: PLC0415
    from dashboard.text.result_sentences import NO_MEMORY  # noqa: PLC0415
    from solver.model.errors import InputError  # noqa: PLC0415

    console = Console(options)
    run = {
        "plan": commands.plan,
        "rebook": decisions.rebook,
        "relocate": decisions.relocate,
        "advise": decisions.advise,
        "report": commands.report,
        "check": commands.check,
        "locate": commands.locate,
        "top": commands.top,
        "region": regions.region,
        "prepare": commands.prepare,
        "open": opening.open_dashboard,
        "stop": opening.stop,
    }
    try:
        if "sheets_from" in options:
            sheets.days_of(options)  # so that a bad date is refused before the search
        return run[options.command](options, console)
    except InputError as error:
        console.warn(error.message, *error.details)
    except MemoryError:
        console.warn(NO_MEMORY)
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    return BAD_INPUT
