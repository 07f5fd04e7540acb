"""Work out, from any machine, which wheels another one needs.

`python -m installer.wheels` checks that they exist for every machine and Python that we claim.
"""

from __future__ import annotations

import sys
import tempfile
from itertools import product
from pathlib import Path

from installer import tools
from installer.machines import MACHINES, OLDEST_MACOS, PYTHONS, Machine
from installer.messages import InstallError

# What pip needs in order to install Boleia itself.
BUILDERS = ("hatchling", "editables")


def resolve(root: Path, machine: Machine, version: str) -> list[str]:
    """pip cannot: it would leave out what only the other machine's system needs."""
    with tempfile.TemporaryDirectory(prefix="boleia-") as scratch:
        builders, found = Path(scratch, "builders.txt"), Path(scratch, "found.txt")
        builders.write_text("\n".join(BUILDERS), "ascii")
        wanted = [
            "pyproject.toml",
            str(builders),
            "--constraint",
            tools.PINS,
            "--only-binary=:all:",
        ]
        target = ["--python-platform", machine.uv_platform, "--python-version", version]
        here = ["--python", str(tools.program(tools.toolbox(root), "python"))]
        bare = ["--quiet", "--no-header", "--no-annotate", "--output-file", str(found)]
        oldest = {"MACOSX_DEPLOYMENT_TARGET": f"{OLDEST_MACOS}.0"}
        tools.uv(root, ["pip", "compile", *wanted, *target, *here, *bare], oldest).require()
        return found.read_text("utf-8").splitlines()


def download(root: Path, machine: Machine, version: str, folder: Path) -> None:
    target = ["--python-version", version, *(f"--platform={tag}" for tag in machine.wheel_tags)]
    wanted = ["--no-deps", "--only-binary=:all:", *resolve(root, machine, version)]
    python = tools.program(tools.toolbox(root), "python")
    tools.pip(python, ["download", "--dest", folder, *target, *wanted], root).require()


def fault(root: Path, machine: Machine, version: str) -> str | None:
    pinned = (root / tools.PINS).read_text("utf-8").splitlines()
    try:
        loose = [each for each in resolve(root, machine, version) if each not in pinned]
    except InstallError as error:
        return str(error)
    return f"Not in {tools.PINS}: {', '.join(loose)}" if loose else None


def check(root: Path) -> int:
    faults = 0
    for machine, version in product(MACHINES.values(), PYTHONS):
        found = fault(root, machine, version)
        print(f"{machine.name}, Python {version}: {found or 'every wheel exists'}")
        faults += bool(found)
    return faults


if __name__ == "__main__":
    sys.exit(check(Path(__file__).resolve().parent.parent))
