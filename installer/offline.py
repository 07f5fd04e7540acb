"""What makes a folder one that installs with no internet: its wheels, and whom they are for."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import Path

from installer.machines import Machine
from installer.messages import InstallError

FORMAT_VERSION = 1
WHEELS, REGIONS = "wheels", "regions"
_LABEL = Path(WHEELS, "bundle.json")


def is_bundle(folder: Path) -> bool:
    return (folder / _LABEL).exists()


def label(folder: Path, machine: Machine, versions: Sequence[str]) -> None:
    content = {"format": FORMAT_VERSION, "machine": machine.name, "pythons": list(versions)}
    (folder / _LABEL).write_text(json.dumps(content), "ascii")


def pythons_for(folder: Path, machine: Machine) -> list[str]:
    """The versions that its wheels serve; none if it is an ordinary copy."""
    if not is_bundle(folder):
        return []
    try:
        content = json.loads((folder / _LABEL).read_text("ascii"))
        made_for, versions = content["machine"], list(content["pythons"])
    except (ValueError, LookupError, TypeError):
        raise InstallError(
            f"{_LABEL} is damaged. Copy the folder again, whole.",
            f"{_LABEL} está danificado. Copie de novo a pasta, inteira.",
        ) from None
    if made_for != machine.name:
        cure = f"python run.py bundle FOLDER --for {machine.name}"
        raise InstallError(
            f"This folder was made for “{made_for}”. Make one for this computer: {cure}",
            f"Esta pasta foi feita para «{made_for}». Faça uma para este computador: {cure}",
        )
    return versions
