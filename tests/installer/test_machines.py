import ast
import re
import sys
from pathlib import Path

import pytest

from installer import environment, main, pythons, tools
from installer.machines import MACHINES, PYTHONS, Computer, machine_of, this_computer
from installer.messages import InstallError

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def _in_english(monkeypatch):
    monkeypatch.setenv("LC_ALL", "C.UTF-8")


@pytest.mark.parametrize(
    ("computer", "name"),
    [
        (("Windows", "amd64", (10, 0, 26100)), "windows"),
        (("Darwin", "arm64", (14,)), "macos"),
        (("Darwin", "arm64", (26, 1)), "macos"),
        (("Linux", "x86_64", (2, 28)), "linux"),
        (("Linux", "aarch64", (2, 41)), "linux-arm"),
    ],
)
def test_supported_machines(computer, name):
    assert machine_of(Computer(*computer)).name == name


@pytest.mark.parametrize(
    ("computer", "named"),
    [
        (("Windows", "arm64", (10, 0)), "Windows on ARM"),
        (("Windows", "x86", (10, 0)), "32-bit Windows"),
        (("Windows", "amd64", (6, 3)), "older than 10"),
        (("Darwin", "x86_64", (15, 2)), "Intel"),
        (("Darwin", "arm64", (13, 7, 1)), "macOS 13.7"),
        (("Linux", "x86_64", ()), "Alpine"),
        (("Linux", "x86_64", (2, 17)), "glibc 2.17"),
        (("Linux", "armv7l", (2, 36)), "armv7l"),
        (("FreeBSD", "amd64", ()), "FreeBSD"),
    ],
)
def test_any_other_is_named_before_anything_is_made_or_fetched(
    computer, named, tmp_path, monkeypatch, capsys
):
    monkeypatch.setattr(environment, "this_computer", lambda: Computer(*computer))
    monkeypatch.setattr(main, "ROOT", tmp_path)
    assert (main.main([]), list(tmp_path.iterdir())) == (1, [])
    assert named in capsys.readouterr().err


def test_a_portuguese_computer_is_told_in_portuguese(monkeypatch):
    monkeypatch.setenv("LC_ALL", "pt_PT.UTF-8")
    with pytest.raises(InstallError, match="um Mac com processador Intel"):
        machine_of(Computer("Darwin", "x86_64", (15,)))


def test_the_readme_claims_what_is_checked():
    readme = " ".join((ROOT / "README.md").read_text("utf-8").split())
    assert set(re.findall(r"Python (3\.\d+) to (3\.\d+)", readme)) == {(PYTHONS[-1], PYTHONS[0])}
    table = (ROOT / "docs" / "installing.md").read_text("utf-8")
    assert all(f"| `{name}` |" in table for name in MACHINES)
    assert f'requires-python = ">={PYTHONS[-1]}"' in (ROOT / "pyproject.toml").read_text("utf-8")


def test_the_installer_needs_only_an_old_python_and_its_own_library():
    for path in (ROOT / "run.py", *(ROOT / "installer").glob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"), feature_version=(3, 8))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                name = getattr(node, "module", None) or node.names[0].name
                assert name.split(".")[0] in {*sys.stdlib_module_names, "installer"} - {"tomllib"}


@pytest.mark.skipif(sys.platform == "win32", reason="the pretend Pythons are shell scripts")
def test_the_newest_python_that_suits_is_found_when_this_one_does_not(tmp_path, monkeypatch):
    machine, versions = machine_of(this_computer()), ("3.99", "3.98", "3.97", "3.96")
    answers = {"3.99": "3.99 other", "3.98": "", "3.97": f"3.97 {machine.build}"}
    for version, answer in (answers | {"3.96": f"3.96 {machine.build}"}).items():
        (tmp_path / f"python{version}").write_text(f"#!/bin/sh\necho {answer}")
        (tmp_path / f"python{version}").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert pythons.find(tmp_path, machine, versions) == [str(tmp_path / "python3.97")]
    assert pythons.find(tmp_path, machine, versions[:2]) is None
    assert pythons.suits([sys.executable], machine, PYTHONS)


@pytest.mark.parametrize(
    ("output", "cure"),
    [
        ("ERROR: No matching distribution found for numpy==2.4.6", "not where packages come from"),
        ("after connection broken by 'NewConnectionError'\nNo matching distribution", "proxy"),
        ("connection broken by 'SSLError([SSL: CERTIFICATE_VERIFY_FAILED]", "certificate"),
        ("OSError: [Errno 28] No space left on device", "disk is full"),
        ("HINT: this system does not have Windows Long Path support enabled", "too long"),
        ("OSError: [WinError 5] Acesso negado", "could not be written"),
        ("Segmentation fault", "for the reason above"),
    ],
)
def test_only_a_failed_connection_is_blamed_on_the_connection(output, cure):
    details, advice = str(tools.Outcome(True, output).error()).split("\n\n")
    assert (details, cure in advice, "connection" in advice) == (output, True, cure == "proxy")
