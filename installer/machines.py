"""The machines and the Pythons for which every pinned library has a wheel."""

from __future__ import annotations

import platform
import re
import subprocess
import sys
import sysconfig
from typing import NamedTuple

from installer.messages import InstallError

PYTHONS = ("3.14", "3.13", "3.12", "3.11")
OLDEST_WINDOWS, OLDEST_MACOS, OLDEST_GLIBC = 10, 14, (2, 28)


class Machine(NamedTuple):
    """`build` is how a Python made for it names its processor. The rest are for uv and pip."""

    name: str
    build: str
    uv_python: str
    uv_platform: str
    wheel_tags: tuple[str, ...]


def _linux(name: str, processor: str) -> Machine:
    # pip does not take one of these tags to imply the older ones.
    tags = [f"manylinux_2_{minor}" for minor in range(OLDEST_GLIBC[1], 4, -1)] + ["manylinux2014"]
    wheel_tags = tuple(f"{tag}_{processor}" for tag in tags)
    return Machine(name, processor, f"linux-{processor}-gnu", f"{processor}-{tags[0]}", wheel_tags)


WINDOWS = Machine(
    "windows", "win-amd64", "windows-x86_64-none", "x86_64-pc-windows-msvc", ("win_amd64",)
)
MACOS = Machine(
    "macos",
    "arm64",
    "macos-aarch64-none",
    "aarch64-apple-darwin",
    (f"macosx_{OLDEST_MACOS}_0_arm64",),
)
LINUX, LINUX_ARM = _linux("linux", "x86_64"), _linux("linux-arm", "aarch64")
MACHINES = {each.name: each for each in (WINDOWS, MACOS, LINUX, LINUX_ARM)}


class Computer(NamedTuple):
    """`version` is the system's or, on Linux, that of glibc, if it has it."""

    system: str
    processor: str
    version: tuple[int, ...]


def this_computer() -> Computer:
    system, processor = platform.system(), platform.machine().lower()
    if system == "Windows":
        # Windows on ARM can imitate an Intel processor, for a Python that was made for one.
        imitates = sysconfig.get_platform() == WINDOWS.build
        return Computer(system, "amd64" if imitates else processor, _numbers(platform.version()))
    if system == "Darwin":
        # An Intel Python on Apple silicon is told that the Mac is Intel, and an old one.
        is_apple = _answer("/usr/sbin/sysctl", "-n", "hw.optional.arm64") == "1"
        version = _numbers(_answer("/usr/bin/sw_vers", "-productVersion"))
        return Computer(system, "arm64" if is_apple else processor, version)
    library, number = platform.libc_ver(sys.executable)
    return Computer(system, processor, _numbers(number) if library == "glibc" else ())


def machine_of(computer: Computer) -> Machine:
    system, processor, version = computer
    number = ".".join(map(str, version[:2]))
    if system == "Windows":
        return _windows(computer)
    if system == "Darwin":
        if processor != "arm64":
            raise _unsupported("a Mac with an Intel processor", "um Mac com processador Intel")
        if version < (OLDEST_MACOS,):
            raise _unsupported(f"macOS {number}", f"macOS {number}")
        return MACOS
    known = {each.build: each for each in (LINUX, LINUX_ARM)}
    if system != "Linux" or processor not in known:
        raise _unsupported(f"{system} ({processor})", f"{system} ({processor})")
    if not version:
        raise _unsupported("Linux without glibc, such as Alpine", "Linux sem glibc, como o Alpine")
    if version < OLDEST_GLIBC:
        raise _unsupported(f"Linux with glibc {number}", f"Linux com a glibc {number}")
    return known[processor]


def _windows(computer: Computer) -> Machine:
    if computer.version < (OLDEST_WINDOWS,):
        raise _unsupported("a Windows older than 10", "um Windows anterior ao 10")
    if computer.processor == "arm64":
        raise InstallError(
            "Boleia's libraries do not exist for Windows on ARM, so nothing was downloaded. Use "
            f"another computer, or replace this Python with Python {PYTHONS[0]}'s “Windows "
            "installer (64-bit)” from python.org, which Windows 11 can run. That is untried.",
            "As bibliotecas do Boleia não existem para Windows em ARM, pelo que nada foi "
            "descarregado. Use outro computador, ou troque este Python pelo «Windows installer "
            f"(64-bit)» do Python {PYTHONS[0]}, de python.org, que o Windows 11 consegue "
            "executar. Isso nunca foi experimentado.",
        )
    if computer.processor != "amd64":
        raise _unsupported("32-bit Windows", "Windows de 32 bits")
    return WINDOWS


def _unsupported(english: str, portuguese: str) -> InstallError:
    glibc = ".".join(map(str, OLDEST_GLIBC))
    return InstallError(
        f"This computer is not supported: {english}. Some of Boleia's libraries do not exist for "
        f"it, so nothing was downloaded. Use 64-bit Windows {OLDEST_WINDOWS} or later, macOS "
        f"{OLDEST_MACOS} or later on Apple silicon, or 64-bit Linux with glibc {glibc} or later. "
        "One of those can also serve Boleia to this computer's browser.",
        f"Este computador não é suportado: {portuguese}. Algumas bibliotecas do Boleia não "
        f"existem para ele, pelo que nada foi descarregado. Use o Windows {OLDEST_WINDOWS} ou "
        f"posterior de 64 bits, o macOS {OLDEST_MACOS} ou posterior com processador Apple, ou "
        f"Linux de 64 bits com a glibc {glibc} ou posterior. Um desses também pode servir o "
        "Boleia ao navegador deste computador.",
    )


def _numbers(text: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", text)))


def _answer(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout.strip()
