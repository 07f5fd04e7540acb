"""The commands `open` and `stop`, for a server that runs in the background with no terminal."""

import argparse
import contextlib
import hashlib
import os
import subprocess
import sys
import time
import webbrowser
from collections.abc import Iterator
from pathlib import Path

import msgspec
import psutil

from dashboard.cli.console import Console
from data import storage
from solver.model.errors import InputError
from solver.model.messages import msg

FORMAT_VERSION = 1
STARTING_SECONDS, STOPPING_SECONDS = 180, 10
_LOOPBACK = {"0.0.0.0": "127.0.0.1", "::": "127.0.0.1"}  # noqa: S104 - where it is reached


class _Note(msgspec.Struct):
    """The record on disk of which process is the running server.

    It has the start time too, because the system reuses process ids.
    """

    pid: int
    started: float
    format: int = FORMAT_VERSION


def open_dashboard(options: argparse.Namespace, console: Console) -> int:
    """Open the running dashboard in a browser, first starting a server if there is none."""
    given = {"--port": options.port, "--host": options.host}
    flags = [f"{flag}={value}" for flag, value in given.items() if value]
    if (server := _running()) and (flags or options.keep_hours or options.lock_regions):
        console.warn(msg("Boleia is running with its earlier settings. Stop it to change them."))
    address = _address_of(server) if server else _address_of_the_only(_start(flags))
    if options.no_browser or not webbrowser.open(address):
        console.warn(msg("Open {address} in a browser.", address=address))
    console.json_or_lines({"address": address}, address)
    return 0


def stop(_: argparse.Namespace, console: Console) -> int:
    server = _running()
    if server:
        _end(server)
    told = msg("Boleia has stopped.") if server else msg("Boleia is not running.")
    console.json_or_lines({"stopped": bool(server)}, console.say.show(told))
    return 0


def announce(pid: int) -> None:
    """Record a process as the server, unless one is running, which may hold someone's work."""
    if not _running():
        with contextlib.suppress(InputError, psutil.Error):
            note = _Note(pid, psutil.Process(pid).create_time())
            storage.write_atomically(_file(".json"), msgspec.json.encode(note))


def _file(suffix: str) -> Path:
    """Return the path of the server's note (".json") or log (".log").

    Each installation has its own, so that a new release does not open the old one's server.
    """
    name = hashlib.sha256(os.fsencode(Path(__file__).resolve())).hexdigest()[:12]
    return storage.home() / f"server-{name}{suffix}"


def _running() -> psutil.Process | None:
    """Return the server that the note names, if it is still running.

    It never takes whatever answers on the port, which on a shared PC may be another person's.
    """
    with contextlib.suppress(OSError, msgspec.MsgspecError, psutil.Error, ValueError):
        note = msgspec.json.decode(_file(".json").read_bytes(), type=_Note)
        process = psutil.Process(note.pid)
        if abs(process.create_time() - note.started) < 5 and _is_alive(process):
            return process
    return None


def _is_alive(process: psutil.Process) -> bool:
    with contextlib.suppress(psutil.NoSuchProcess):
        return bool(process.status() != psutil.STATUS_ZOMBIE)
    return False


def _start(flags: list[str]) -> psutil.Process:
    """Start a server in the background, with its output in the log, and announce it."""
    log, command = _file(".log"), [sys.executable, "-m", "dashboard", "--no-browser"]
    try:
        log.parent.mkdir(parents=True, exist_ok=True)
        output = log.open("wb")
    except OSError as error:
        raise storage.unwritable(log, error) from None
    with output:
        server: psutil.Process = psutil.Popen(
            command + flags,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    announce(server.pid)
    return server


def _address_of_the_only(started: psutil.Process) -> str:
    """Return the address of the server just started or, if another won, end it and use that one.

    Two double-clicks can each start a server. By the time it listens, one note has prevailed.
    """
    address = _address_of(started)
    if (noted := _running()) and noted.pid != started.pid:
        _end(started)
        return _address_of(noted)
    return address


def _end(server: psutil.Process) -> None:
    """Ask the server's processes to end, and kill any that do not in time."""
    for each in (family := _family(server)):
        with contextlib.suppress(psutil.NoSuchProcess):
            each.terminate()
    for each in psutil.wait_procs(family, STOPPING_SECONDS)[1]:
        with contextlib.suppress(psutil.NoSuchProcess):
            each.kill()


def _address_of(server: psutil.Process) -> str:
    """Wait until the server listens, and return its address.

    An address must be seen twice, because on Windows asyncio listens for an instant to make its own
    pipe.
    """
    deadline, seen = time.monotonic() + STARTING_SECONDS, set[str]()
    while _is_alive(server) and time.monotonic() < deadline:
        before, seen = seen, set(_listening(server))
        if before & seen:
            return min(before & seen)
        time.sleep(0.1)
    raise InputError(msg("The dashboard did not start. “{log}” says why.", log=str(_file(".log"))))


def _listening(server: psutil.Process) -> Iterator[str]:
    """Yield the URLs on which the server is listening now."""
    with contextlib.suppress(psutil.Error):
        for connection in (each for one in _family(server) for each in one.net_connections("tcp")):
            if connection.status == psutil.CONN_LISTEN:
                host = _LOOPBACK.get(connection.laddr.ip, connection.laddr.ip)
                yield f"http://{f'[{host}]' if ':' in host else host}:{connection.laddr.port}"


def _family(server: psutil.Process) -> list[psutil.Process]:
    """Return the server's process, and those of its children that have the same arguments.

    On Windows, an environment's python.exe only starts the real one, with its own arguments. Other
    children are left alone: one may be the browser, with all of the user's tabs.
    """
    with contextlib.suppress(psutil.NoSuchProcess):
        children, arguments = server.children(recursive=True), _arguments(server)
        return [server, *(each for each in children if arguments and _arguments(each) == arguments)]
    return []


def _arguments(process: psutil.Process) -> list[str]:
    with contextlib.suppress(psutil.Error):
        return list(process.cmdline()[1:])
    return []
