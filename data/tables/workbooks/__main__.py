"""A program that turns a workbook on standard input into JSON sheets of text.

It runs in a process of its own because a damaged workbook can make a reader abort or never
finish. That must not take the dashboard, and everyone's work, with it.
"""

import gc
import json
import sys

from .formats import read_grids

MAX_MEMORY = 3 * 2**30


def main() -> None:
    if sys.platform == "linux":
        import resource  # noqa: PLC0415

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a dump would hold patients' rows
        if resource.getrlimit(resource.RLIMIT_AS)[1] == resource.RLIM_INFINITY:
            resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))
    gc.disable()  # millions of cells and no cycles: collecting would be a third of the time
    grids = read_grids(sys.stdin.buffer.read())
    sys.stdout.write(json.dumps([grid.as_seen() for grid in grids]))


if __name__ == "__main__":
    main()
