"""`python run.py`: install if need be, and then do what was asked."""

from __future__ import annotations

import shutil
import subprocess
import sys
from pathlib import Path

from installer import bundle
from installer.environment import Environment
from installer.messages import InstallError

ROOT = Path(__file__).resolve().parent.parent
FAILED, INTERRUPTED = 1, 130


def main(arguments: list[str]) -> int:
    try:
        return _run(arguments)
    except InstallError as error:
        print(error, file=sys.stderr)
    except OSError as error:
        why = f"{error.filename or ROOT} ({error.strerror})"
        english = f"{why} cannot be used. Choose a folder of your own, on a disk with 2 GB free."
        portuguese = f"Não é possível usar {why}. Escolha uma pasta sua, num disco com 2 GB livres."
        print(InstallError(english, portuguese), file=sys.stderr)
    except KeyboardInterrupt:
        return INTERRUPTED
    return FAILED


def _run(arguments: list[str]) -> int:
    command, environment = arguments[0] if arguments else "", Environment(ROOT)
    if command == "bundle":
        bundle.make(ROOT, arguments[1:])
        return 0
    if command == "test":
        return _test(environment, arguments[1:])
    environment.install()
    is_dashboard = command in ("", "open") or command.startswith("--")
    if (is_dashboard or command == "install") and not {"-h", "--help"}.intersection(arguments):
        environment.make_ready()
    return 0 if command == "install" else environment.boleia(*arguments)


def _test(environment: Environment, arguments: list[str]) -> int:
    python = [str(environment.python), "-m"]
    if environment.install("[test,lint]") and not shutil.which("chromium"):
        subprocess.call([*python, "playwright", "install", "chromium"])
    pytest = [*python, "pytest", "-q", "-n", "2", "--dist", "worksteal"]
    return subprocess.call([*pytest, *arguments], cwd=ROOT)
