"""Run venv, pip and uv, and say in plain words why one of them failed."""

from __future__ import annotations

import os
import re
import ssl
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from installer.messages import InstallError

PINS, TOOLS = "constraints.txt", ".tools"
LINES_SHOWN = 8


class _Cause(NamedTuple):
    sign: str
    english: str
    portuguese: str


_UNTRUSTED = r"CERTIFICATE_VERIFY_FAILED|invalid peer certificate"
# In order: with no connection, pip also says that it found no version.
_CAUSES = (
    _Cause(
        r"No space left|not enough space|Errno 28|WinError 112",
        "The disk is full. Free 2 GB, and try again.",
        "O disco está cheio. Liberte 2 GB e tente de novo.",
    ),
    _Cause(
        r"Long Path support|WinError 206",
        "The folder's path is too long for Windows. Move it to C:\\Boleia, and try again.",
        "O caminho da pasta é demasiado longo. Mova-a para C:\\Boleia e tente de novo.",
    ),
    _Cause(
        r"Permission denied|WinError (5|32)\b|Read-only file system",
        "A file could not be written. If Boleia is running, stop it or restart the computer. "
        "Otherwise move this folder to one of your own.",
        "Não foi possível escrever um ficheiro. Se o Boleia estiver a correr, reinicie o "
        "computador. Caso contrário, mova esta pasta para uma que seja sua.",
    ),
    _Cause(
        _UNTRUSTED,
        "The network shows a certificate that this computer does not trust. Ask IT to install "
        "the unit's certificate, or for a folder that installs with no internet "
        "(docs/installing.md).",
        "A rede apresenta um certificado em que este computador não confia. Peça à informática "
        "que instale o certificado da unidade, ou uma pasta que se instale sem Internet "
        "(docs/installing.md).",
    ),
    _Cause(
        r"connection broken|ProxyError|timed out|dns error|error sending request|\(Connect\)",
        "The download did not get through. Check the connection and any proxy, or ask IT for a "
        "folder that installs with no internet (docs/installing.md).",
        "Não foi possível descarregar. Verifique a ligação e o proxy, ou peça à informática uma "
        "pasta que se instale sem Internet (docs/installing.md).",
    ),
    _Cause(
        r"No matching distribution|no usable wheels|ResolutionImpossible",
        "The library named above is not where packages come from. Ask IT to allow it or, if this "
        "is a folder for installing with no internet, to copy it again, whole.",
        "A biblioteca indicada acima não está na origem dos pacotes. Peça à informática que a "
        "autorize ou, se esta pasta é para instalar sem Internet, que a copie de novo, inteira.",
    ),
)


class Outcome(NamedTuple):
    failed: bool
    output: str

    def require(self) -> None:
        if self.failed:
            raise self.error()

    def error(self) -> InstallError:
        details = "\n".join(self.output.strip().splitlines()[-LINES_SHOWN:])
        for sign, english, portuguese in _CAUSES:
            if re.search(sign, self.output):
                return InstallError(english, portuguese, details)
        return InstallError(
            "The installation failed, for the reason above. Show it to IT.",
            "A instalação falhou, pelo motivo acima. Mostre-o à informática.",
            details,
        )


def run(command: Sequence[str | Path], folder: Path, env: Mapping[str, str] = {}) -> Outcome:
    """Its output is kept for a diagnosis. A person who is watching sees dots."""
    lines, is_watched = [], sys.stderr.isatty()
    with subprocess.Popen(
        list(map(str, command)),
        cwd=folder,
        env={**os.environ, "PYTHONIOENCODING": "utf-8", **env},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:
        for line in process.stdout or ():
            lines.append(line)
            if is_watched and line.startswith(("Collecting", "Processing")):
                print(".", end="", file=sys.stderr, flush=True)
    if is_watched and lines:
        print(file=sys.stderr)
    return Outcome(process.returncode != 0, "".join(lines))


def program(environment: Path, name: str) -> Path:
    return environment / (f"Scripts/{name}.exe" if os.name == "nt" else f"bin/{name}")


def pip(python: Path, arguments: Sequence[str | Path], folder: Path) -> Outcome:
    """Hospitals inspect TLS, and pip before 24.2 does not trust the system's certificates."""
    command = [python, "-m", "pip", *arguments, "--disable-pip-version-check"]
    outcome = run(command, folder)
    if not (outcome.failed and re.search(_UNTRUSTED, outcome.output)):
        return outcome
    if not (roots := ssl.create_default_context().get_ca_certs(binary_form=True)):
        return outcome
    with tempfile.TemporaryDirectory(prefix="boleia-") as scratch:
        trusted = Path(scratch, "system.pem")
        trusted.write_text("".join(map(ssl.DER_cert_to_PEM_cert, roots)), "ascii")
        names = ("PIP_CERT", "REQUESTS_CA_BUNDLE")
        return run(command, folder, dict.fromkeys(names, str(trusted)))


def toolbox(root: Path) -> Path:
    """An environment with pip and uv: Boleia's own if it has them, or else a small one."""
    folder = root / TOOLS / "uv"
    for each in (root / ".venv", folder):
        if program(each, "uv").exists() and program(each, "python").exists():
            return each
    run([sys.executable, "-m", "venv", "--clear", folder], root).require()
    wanted = ["install", "--only-binary=:all:", "--constraint", PINS, "uv"]
    pip(program(folder, "python"), wanted, root).require()
    return folder


def uv(root: Path, arguments: Sequence[str | Path], env: Mapping[str, str] = {}) -> Outcome:
    return run([program(toolbox(root), "uv"), "--system-certs", *arguments], root, env)
