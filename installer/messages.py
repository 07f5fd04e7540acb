"""What the installer says, in the computer's language, as a manager may be the one reading."""

from __future__ import annotations

import locale
import os
import sys


class InstallError(Exception):
    """Says what stops the installation, and what to do about it."""

    def __init__(self, english: str, portuguese: str, details: str = "") -> None:
        super().__init__("\n\n".join(filter(None, [details, _either(english, portuguese)])))


def tell(english: str, portuguese: str) -> None:
    print(_either(english, portuguese), file=sys.stderr, flush=True)


def _either(english: str, portuguese: str) -> str:
    names = [os.environ.get(each) for each in ("LC_ALL", "LC_MESSAGES", "LANG")]
    if sys.platform == "win32":
        names.append(locale.setlocale(locale.LC_CTYPE))
    language = next(filter(None, names), "").lower()
    return portuguese if language.startswith(("pt", "portug")) else english
