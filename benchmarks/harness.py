"""What every benchmark needs: the data, a scratch folder, a baseline, a stopwatch and a table."""

import atexit
import io
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import psutil

_Value = TypeVar("_Value")
SHARED = Path(os.environ.get("BOLEIA_TEST_DATA") or sys.exit("Set BOLEIA_TEST_DATA.")).resolve()
ROOT = Path(__file__).parents[1]
BASELINE = os.environ.get("BOLEIA_BASELINE", "babffba")
SCRATCH = Path(tempfile.mkdtemp(prefix="boleia-benchmark-"))
BEJA = SHARED / "maps" / "beja_2024.osm.pbf"
REGISTER = SHARED / "addresses" / "beja-register.csv.gz"
os.environ["BOLEIA_HOME"] = str(SCRATCH / "home")
atexit.register(shutil.rmtree, SCRATCH, ignore_errors=True)


@dataclass(frozen=True)
class Run:
    json: Any
    warnings: str
    seconds: float
    megabytes: float


@cache
def baseline() -> Path:
    """An earlier commit's files, with its solver compiled. Release 1.1, unless told otherwise."""
    if Path(BASELINE).is_dir():
        folder = Path(BASELINE).resolve()
    else:
        folder = SCRATCH / "baseline"
        archive = subprocess.check_output(["git", "archive", "--format=zip", BASELINE], cwd=ROOT)
        zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    boleia("plan", "--generations", 3, tree=folder)
    return folder


def boleia(*arguments: object, tree: Path = ROOT, **env: str) -> Run:
    """The whole command in a process of its own, with its peak resident memory."""
    command = [sys.executable, "-m", "dashboard", *map(str, arguments), "--json"]
    out, err, peak, began = SCRATCH / "out.json", SCRATCH / "err.txt", 0, time.perf_counter()
    with out.open("wb") as stdout, err.open("wb") as stderr:
        process = psutil.Popen(
            command, stdout=stdout, stderr=stderr, env=os.environ | env, cwd=tree
        )
        while process.poll() is None:
            peak = max(peak, process.memory_info().rss)
            time.sleep(0.02)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, command, err.read_text())
    return Run(
        json.loads(out.read_bytes()), err.read_text(), time.perf_counter() - began, peak / 2**20
    )


def timed(
    work: Callable[..., _Value], *arguments: object, **options: object
) -> tuple[_Value, float]:
    began = time.perf_counter()
    return work(*arguments, **options), time.perf_counter() - began


def header(*titles: str) -> None:
    print()
    row(*titles)
    row(*["---"] * len(titles))


def row(*cells: object) -> None:
    shown = (f"{cell:,.2f}" if isinstance(cell, float) else str(cell) for cell in cells)
    print("| " + " | ".join(shown) + " |", flush=True)


def above(value: float, reference: float) -> str:
    return f"{100 * (value / reference - 1):+.2f}%"
