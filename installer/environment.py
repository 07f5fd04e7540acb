"""Boleia's own environment, in .venv: made once, and again when it is out of date or broken."""

from __future__ import annotations

import contextlib
import hashlib
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import IO

from installer import offline, pythons, tools
from installer.machines import PYTHONS, machine_of, this_computer
from installer.messages import tell


class Environment:
    def __init__(self, root: Path) -> None:
        self.root, self.folder = root, root / ".venv"
        self.python = tools.program(self.folder, "python")
        self._boleia = [str(self.python), "-P", "-m", "dashboard"]
        self._record = self.folder / "boleia-done.txt"

    def install(self, extras: str = "") -> bool:
        """Returns whether anything had to be done."""
        machine = machine_of(this_computer())
        carried = offline.pythons_for(self.root, machine)
        versions = carried or PYTHONS

        def works() -> bool:
            return pythons.suits([str(self.python)], machine, versions)

        if self._has_done(f"install {extras}") and works():
            return False
        with _one_at_a_time(self.root / tools.TOOLS / "lock"):
            if not works():
                if not (python := pythons.find(self.root, machine, versions)) and carried:
                    raise pythons.missing(machine, versions[0])
                python = python or pythons.fetch(self.root, machine, versions)
                tools.run([*python, "-m", "venv", "--clear", self.folder], self.root).require()
            if self._has_done(f"install {extras}"):
                return False
            self._install_libraries(extras, is_offline=bool(carried))
        return True

    def _install_libraries(self, extras: str, *, is_offline: bool) -> None:
        tell(
            "Installing Boleia. This takes a few minutes, once.",
            "A instalar o Boleia. Demora uns minutos, só desta vez.",
        )
        source = ["--no-index", "--find-links", offline.WHEELS] if is_offline else []
        wanted = ["--only-binary=:all:", "--constraint", tools.PINS, "--editable", f".{extras}"]
        try:
            tools.pip(self.python, ["install", *source, *wanted], self.root).require()
        finally:
            self._link_without_accents()
        self._note("install ", f"install {extras}")

    def _link_without_accents(self) -> None:
        """pip writes our folder in UTF-8. Before 3.12.4, Python on Windows reads it as cp1252,
        and under “Álvaro” cannot start. A relative path has no accents."""
        for site in ("Lib/site-packages", "lib/python*/site-packages"):
            for link in self.folder.glob(f"{site}/*boleia*.pth"):
                depth = len(link.parent.relative_to(self.root).parts)
                link.write_text("/".join([".."] * depth) + "\n", "ascii")

    def make_ready(self) -> None:
        """What a first start would otherwise wait for. Each account has regions of its own."""
        if self._has_done(step := f"ready for {Path.home()}"):
            return
        carried = self.root / offline.REGIONS
        if offline.is_bundle(self.root) and carried.is_dir():
            if self.ask("region", "import", str(carried)).returncode:
                return
        tell(
            "Preparing the solver for this computer. This takes a minute or two, once.",
            "A preparar o cálculo para este computador. Demora um ou dois minutos, só desta vez.",
        )
        if not self.boleia("prepare"):
            with contextlib.suppress(OSError):  # another account may have installed it
                self._note(step)

    def boleia(self, *arguments: str) -> int:
        return subprocess.call([*self._boleia, *arguments])

    def ask(self, *arguments: str) -> subprocess.CompletedProcess[bytes]:
        """The same, keeping its results off the screen."""
        return subprocess.run([*self._boleia, *arguments], stdout=subprocess.PIPE, check=False)

    def _has_done(self, step: str) -> bool:
        return step in self._done()

    def _done(self) -> list[str]:
        with contextlib.suppress(OSError, ValueError):
            recipe, *steps = self._record.read_text("utf-8").split("\n")
            if recipe == self._recipe():
                return steps
        return []

    def _note(self, *steps: str) -> None:
        self._record.write_text("\n".join([self._recipe(), *self._done(), *steps]), "utf-8")

    def _recipe(self) -> str:
        """With the folder, which the `boleia` command that pip makes has written into it."""
        files = [(self.root / name).read_bytes() for name in (tools.PINS, "pyproject.toml")]
        return hashlib.sha256(b"".join([os.fsencode(self.root), *files])).hexdigest()


@contextlib.contextmanager
def _one_at_a_time(path: Path) -> Iterator[None]:
    """A second double-click waits for the first. The system frees the lock of one that dies."""
    path.parent.mkdir(exist_ok=True)
    with path.open("ab") as file:
        if not _locks(file):
            tell(
                "Boleia is being installed in another window. Waiting for it.",
                "O Boleia está a ser instalado noutra janela. A aguardar.",
            )
            while not _locks(file):
                time.sleep(0.5)
        yield


def _locks(file: IO[bytes]) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt  # noqa: PLC0415

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl  # noqa: PLC0415

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    except OSError:  # a network drive with no locks
        return True
    return True
