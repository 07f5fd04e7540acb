"""Find a Python that Boleia's libraries exist for, or fetch one."""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from installer import tools
from installer.machines import MACOS, WINDOWS, Machine
from installer.messages import InstallError, tell

PATIENCE_SECONDS = 60
# Debian's Python lacks ensurepip until its venv package is installed.
_DESCRIBE = """
import ensurepip, platform, sys, sysconfig
build = sysconfig.get_platform() if sys.platform == "win32" else platform.machine()
is_usual = sys.implementation.name == "cpython" and sys.maxsize > 2**32
if is_usual and not sysconfig.get_config_var("Py_GIL_DISABLED"):
    print("%d.%d" % sys.version_info[:2], build)
"""


def suits(python: Sequence[str], machine: Machine, versions: Sequence[str]) -> bool:
    """Whether this command starts a Python for which there are wheels."""
    try:
        answer = subprocess.run(
            [*python, "-c", _DESCRIBE],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=PATIENCE_SECONDS,
            check=False,
        ).stdout
    except (OSError, subprocess.TimeoutExpired):
        return False
    return answer.decode("ascii", "replace").strip() in [f"{e} {machine.build}" for e in versions]


def find(root: Path, machine: Machine, versions: Sequence[str]) -> list[str] | None:
    """The one that is running if it suits, and else the newest."""
    return next((e for e in _candidates(root, versions) if suits(e, machine, versions)), None)


def _candidates(root: Path, versions: Sequence[str]) -> Iterator[list[str]]:
    # Not an environment's own, which may be the one that is about to be replaced.
    yield [getattr(sys, "_base_executable", sys.executable)]
    for version in versions:
        if named := shutil.which(f"python{version}"):
            yield [named]
        if os.name == "nt" and (launcher := shutil.which("py")):
            yield [launcher, f"-{version}"]
        for folder, pattern in _usual_places(root, version):
            yield from ([str(each)] for each in sorted(folder.glob(pattern), reverse=True))


def _usual_places(root: Path, version: str) -> list[tuple[Path, str]]:
    """Where installers put it, for when it is not on the path."""
    fetched, home = root / tools.TOOLS / "python", Path.home()
    if os.name == "nt":
        folder = f"Python{version.replace('.', '')}/python.exe"
        return [
            (fetched, f"cpython-{version}.*/python.exe"),
            (home / "AppData/Local/Programs/Python", folder),
            (Path(os.environ.get("PROGRAMFILES", "C:/Program Files")), folder),
        ]
    return [
        (fetched, f"cpython-{version}.*/bin/python3"),
        (Path("/Library/Frameworks/Python.framework/Versions"), f"{version}/bin/python3"),
        (Path("/opt/homebrew/bin"), f"python{version}"),
        (home / ".pyenv/versions", f"{version}.*/bin/python3"),
        (home / ".local/share/uv/python", f"cpython-{version}.*/bin/python3"),
    ]


def fetch(root: Path, machine: Machine, versions: Sequence[str]) -> list[str]:
    """Into Boleia's own folder. Nothing else on the computer changes."""
    version, mine = versions[0], "{}.{}".format(*sys.version_info)
    tell(
        f"This Python ({mine}) cannot install Boleia's libraries. Fetching {version} for it.",
        f"Este Python ({mine}) não instala as bibliotecas do Boleia. A obter o {version} para ele.",
    )
    wanted = ["python", "install", f"cpython-{version}-{machine.uv_python}"]
    only_here = ["--install-dir", str(root / tools.TOOLS / "python"), "--no-bin", "--no-registry"]
    try:
        tools.uv(root, wanted + only_here).require()
    except InstallError as error:
        raise missing(machine, version, str(error)) from None
    if python := find(root, machine, versions):
        return python
    raise missing(machine, version)


def missing(machine: Machine, version: str, details: str = "") -> InstallError:
    if machine == WINDOWS:
        what = "“Windows installer (64-bit)”, https://www.python.org/downloads/windows/"
    elif machine == MACOS:
        what = "“macOS installer”, https://www.python.org/downloads/macos/"
    else:
        what = f"python{version} + python{version}-venv"
    return InstallError(
        f"Install Python {version} ({what}), and start Boleia again. Other versions can stay.",
        f"Instale o Python {version} ({what}) e abra de novo o Boleia. As outras versões podem "
        "ficar.",
        details,
    )
