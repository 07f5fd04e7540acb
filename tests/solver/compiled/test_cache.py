"""A tiny kernel in a folder of its own stands in for the search, which is slow to compile."""

import os
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

from solver.compiled import windows

PROGRAM = """
import sys
from solver.compiled import kernel, uncompiled
@kernel
def double(number):
    return 2 * number
print("to compile" * ("double" in uncompiled()), file=sys.stderr)
print(double(21), sum(double.stats.cache_hits.values()))
"""


def run(folder, preamble=""):
    script = folder / "program.py"
    if not script.exists():
        script.write_text(PROGRAM)
    env = os.environ | {
        "PYTHONPATH": str(Path(__file__).parents[3]),
        "NUMBA_CACHE_DIR": str(folder / "cache"),
    }
    command = [sys.executable, "-c", f"{preamble}\nimport program"]
    return subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True, check=True)


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_cache_is_rebuilt(tmp_path, suffix):
    first = run(tmp_path)
    assert (first.stdout.split(), first.stderr.strip()) == (["42", "0"], "to compile")
    (path,) = tmp_path.rglob(f"*.{suffix}")
    content = path.read_bytes()
    path.write_bytes(content[: len(content) // 2] + bytes(len(content) // 2))
    mended = run(tmp_path)
    assert (mended.stdout.split(), "being rebuilt" in mended.stderr) == (["42", "0"], True)
    last = run(tmp_path)
    assert (last.stdout.split(), last.stderr.strip()) == (["42", "1"], "")


@pytest.mark.parametrize("refused", ["tempfile.TemporaryFile", "os.replace"])
def test_a_read_only_or_full_cache_only_costs_time(tmp_path, refused):
    preamble = f"import os, tempfile\ndef no(*_, **__): raise PermissionError\n{refused} = no"
    assert [run(tmp_path, preamble).stdout.split() for _ in range(2)] == [["42", "0"]] * 2


def test_on_windows_the_environments_cpp_runtime_is_searched(monkeypatch):
    searched = []
    monkeypatch.setattr(os, "add_dll_directory", searched.append, raising=False)
    monkeypatch.setattr(sys, "platform", "win32")
    runpy.run_path(windows.__file__)
    assert searched == [sys.prefix]
    loaded = list(sys.modules)
    assert loaded.index(windows.__name__) < loaded.index("numba")
