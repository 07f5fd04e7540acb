"""Install Boleia into .venv beside this file, if that is not done yet, and run it.

python run.py              open the dashboard
python run.py plan ...     any `boleia` command
python run.py test ...     run the tests; more arguments go to pytest
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(target: str) -> bool:
    """Returns whether anything had to be done."""
    pins = ROOT / "constraints.txt"
    recipe = target.encode() + pins.read_bytes() + (ROOT / "pyproject.toml").read_bytes()
    stamp = VENV / f"installed-{hashlib.sha256(recipe).hexdigest()[:12]}"
    if stamp.exists() and PYTHON.exists():
        return False
    print("Installing Boleia. This takes a few minutes, once.", file=sys.stderr, flush=True)
    venv.create(VENV, with_pip=True)
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    wheels = ["--only-binary=:all:", "--constraint", pins.name, "--editable", target]
    if subprocess.run([*pip, *wheels], cwd=ROOT, stdout=sys.stderr, check=False).returncode:
        sys.exit("The installation failed. Check the connection and any proxy, and try again.")
    stamp.touch()
    return True


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this file is run by whatever Python there is
        sys.exit("Boleia needs Python 3.11 or newer.")
    if arguments[:1] != ["test"]:
        install(".")
        return subprocess.call([PYTHON, "-m", "dashboard", *arguments])
    if install(".[test,lint]") and not shutil.which("chromium"):
        subprocess.call([PYTHON, "-m", "playwright", "install", "chromium"])
    return subprocess.call(
        [PYTHON, "-m", "pytest", "-q", "-n", "2", "--dist", "worksteal", *arguments[1:]], cwd=ROOT
    )


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
