"""`python run.py bundle`: a copy of Boleia with all that it would otherwise download."""

from __future__ import annotations

import argparse
import json
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

from installer import offline, wheels
from installer.environment import Environment
from installer.machines import MACHINES, PYTHONS, machine_of, this_computer
from installer.messages import InstallError, tell

FOLDERS = (".streamlit", "dashboard", "data", "docs", "installer", "solver")
FILES = ("Boleia.bat", "Boleia.command", "README.md", "constraints.txt", "pyproject.toml", "run.py")
LAUNCHERS = {"windows": "Boleia.bat", "macos": "Boleia.command"}
READ_ME = """Boleia, para instalar sem Internet ({machine})

1. Instale o Python {versions}. Não vem nesta pasta: traga o instalador de python.org.
2. Copie esta pasta, inteira, para o disco do computador.
3. Abra {launcher}. Da primeira vez demora uns minutos.

O guia está em docs/guia-do-gestor.md.
"""


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python run.py bundle", description="Make a folder that installs with no internet."
    )
    parser.add_argument("folder", type=Path)
    parser.add_argument("--for", dest="machine", choices=MACHINES, help="default: this machine")
    parser.add_argument(
        "--python",
        action="append",
        choices=PYTHONS,
        help="the other computer's; may be repeated; default: this one if listed, else the newest",
    )
    parser.add_argument(
        "--region",
        action="append",
        default=[],
        metavar="NAME",
        help="a saved region, or a place to download as one; may be repeated",
    )
    return parser


def make(root: Path, arguments: Sequence[str]) -> None:
    options = _parser().parse_args(arguments)
    machine = MACHINES[options.machine] if options.machine else machine_of(this_computer())
    wanted = options.python or ["{}.{}".format(*sys.version_info)]
    versions = [each for each in PYTHONS if each in wanted] or [PYTHONS[0]]
    folder = options.folder.resolve()
    _require_room(root, folder)
    (folder / offline.WHEELS).mkdir(parents=True, exist_ok=True)
    for name in options.region:
        _add_region(Environment(root), name, folder / offline.REGIONS)
    for version in versions:
        tell(
            f"Downloading the libraries for {machine.name} and Python {version}.",
            f"A descarregar as bibliotecas para {machine.name} e Python {version}.",
        )
        wheels.download(root, machine, version, folder / offline.WHEELS)
    _copy_product(root, folder)
    launcher = LAUNCHERS.get(machine.name, "python3 run.py")
    note = READ_ME.format(machine=machine.name, versions=" ou ".join(versions), launcher=launcher)
    (folder / "LEIA-ME.txt").write_text(note, "utf-8-sig")
    offline.label(folder, machine, versions)
    tell(
        f"Take {folder} to the other computer, which needs Python {' or '.join(versions)}, and "
        f"start {launcher} there.",
        f"Leve {folder} para o outro computador, que precisa do Python {' ou '.join(versions)}, "
        f"e abra lá {launcher}.",
    )


def _require_room(root: Path, folder: Path) -> None:
    """It may hold only what an interrupted attempt left."""
    is_copied = any(root / name in (folder, *folder.parents) for name in FOLDERS)
    present = {each.name for each in folder.iterdir()} if folder.exists() else set()
    if is_copied or present - {offline.WHEELS, offline.REGIONS}:
        raise InstallError(
            f"{folder} is in use. Name a new folder.",
            f"{folder} está em uso. Indique uma pasta nova.",
        )


def _copy_product(root: Path, folder: Path) -> None:
    for name in FOLDERS:
        shutil.copytree(root / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in FILES:
        shutil.copy(root / name, folder)


def _add_region(environment: Environment, name: str, folder: Path) -> None:
    environment.install()
    listed = environment.ask("region", "list", "--json").stdout or b"[]"
    is_saved = name.casefold() in [each["name"].casefold() for each in json.loads(listed)]
    failed = not is_saved and environment.ask("region", "add", name).returncode
    if failed or environment.ask("region", "export", name, str(folder)).returncode:
        raise InstallError(
            f"The region “{name}” could not be included, for the reason above.",
            f"Não foi possível incluir a região «{name}», pelo motivo acima.",
        )
