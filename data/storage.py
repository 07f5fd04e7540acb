"""The user's data folder, and the zip files that regions and studies are kept in."""

import contextlib
import io
import math
import os
import tempfile
import time
import tokenize
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import IO, Any, TypeVar

import msgspec
import numpy as np
import platformdirs
from numpy.typing import NDArray

from solver.model.errors import InputError
from solver.model.messages import msg

MEGABYTE = 2**20
_Read = TypeVar("_Read")

MAX_UNPACKED = 500 * MEGABYTE
_ABANDONED_AFTER_SECONDS = 3600


def home() -> Path:
    """Return the folder where public data is kept. No patient data is ever written there."""
    return Path(os.environ.get("BOLEIA_HOME") or platformdirs.user_data_dir("Boleia", False))


def load(
    file: str | os.PathLike[str], reader: Callable[[bytes], _Read], most_bytes: int = MAX_UNPACKED
) -> _Read:
    """Return what `reader` makes of a file's bytes, naming the file in any error."""
    with opened(Path(file)) as stream:
        content = stream.read(most_bytes + 1)
        require_size(len(content), most_bytes)
        return reader(content)


@contextlib.contextmanager
def opened(path: Path) -> Iterator[IO[bytes]]:
    """Open a file for reading, and put its name in any input error raised inside the block."""
    try:
        try:
            with path.open("rb") as stream:
                yield stream
        except OSError as error:
            raise unreadable(path, error) from None
    except InputError as error:
        raise InputError(
            msg("{file}: {why}", file=path.name, why=error.message), error.details
        ) from None


def unreadable(path: Path, error: OSError) -> InputError:
    return InputError(
        msg(
            "“{path}” cannot be read ({why}). Check its name, and close it in other programs.",
            path=str(path),
            why=error.strerror or type(error).__name__,
        )
    )


def require_size(size: int, most_bytes: int) -> None:
    if size > most_bytes:
        raise InputError(
            msg(
                "The file holds more than {most} MB once unpacked. Split it, or remove what "
                "Boleia does not need.",
                most=most_bytes // MEGABYTE,
            )
        )


def unwritable(path: Path, error: OSError) -> InputError:
    return InputError(
        msg(
            "“{path}” cannot be written ({why}). Free some disk space, or check the folder's "
            "permissions. Nothing that was saved before has changed.",
            path=str(path),
            why=error.strerror or type(error).__name__,
        )
    )


def write_atomically(path: Path, content: bytes) -> None:
    with replacing(path) as file:
        file.write(content)


@contextlib.contextmanager
def replacing(path: Path) -> Iterator[IO[bytes]]:
    """Open a temporary file that replaces `path` when the block ends without an error.

    This leaves the old file or the new one, never half of either.
    """
    partial = None
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        _sweep(path.parent)
        with tempfile.NamedTemporaryFile(
            dir=path.parent, prefix=".boleia-", suffix=".part", delete=False
        ) as file:
            partial = Path(file.name)
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        raise unwritable(path, error) from None
    finally:
        if partial:
            partial.unlink(missing_ok=True)


def _sweep(folder: Path) -> None:
    """Remove what a killed process left half written."""
    for partial in folder.glob(".boleia-*.part"):
        with contextlib.suppress(OSError):
            if time.time() - partial.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
                partial.unlink()


def pack(kind: str, version: int, members: Mapping[str, object]) -> bytes:
    """Return a zip of JSON documents and NumPy arrays.

    It states its kind and version in `format.json`.
    """
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for name, value in {"format": {"kind": kind, "version": version}, **members}.items():
            if isinstance(value, np.ndarray):
                with archive.open(f"{name}.npy", "w") as member:
                    np.save(member, value, allow_pickle=False)
            else:
                archive.writestr(f"{name}.json", msgspec.json.encode(value))
    return buffer.getvalue()


class Archive:
    """An open zip made by `pack`, whose documents and arrays are read by name."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._zip = archive

    @property
    def version(self) -> int:
        return int(self.document("format", dict)["version"])

    def has(self, name: str) -> bool:
        return any(Path(member).stem == name for member in self._zip.namelist())

    def document(self, name: str, shape: Any) -> Any:  # noqa: ANN401 - as given by `shape`
        return msgspec.json.decode(self._zip.read(f"{name}.json"), type=shape)

    def array(self, name: str) -> NDArray[Any]:
        # np.load would allocate whatever the header claims before reading a byte of it.
        member = io.BytesIO(self._zip.read(f"{name}.npy"))
        np.lib.format.read_magic(member)
        shape, fortran, dtype = np.lib.format.read_array_header_1_0(member)
        values = np.frombuffer(member.read(), dtype, math.prod(shape))
        return values.reshape(shape, order="F" if fortran else "C").copy()


DAMAGE = (
    zipfile.BadZipFile, zlib.error, EOFError, LookupError, ValueError, TypeError, OSError,
    RuntimeError, OverflowError, SyntaxError, tokenize.TokenError, msgspec.MsgspecError,
)  # fmt: skip
"""The exceptions that reading damaged bytes can raise."""


@contextlib.contextmanager
def unpack(
    source: Path | IO[bytes], kind: str, newest: int, damaged: InputError
) -> Iterator[Archive]:
    """Open a zip made by `pack`, checking its kind, size and version.

    Any damage found, even inside the block, raises the error `damaged`.
    """
    try:
        with zipfile.ZipFile(source) as file:
            require_size(sum(member.file_size for member in file.infolist()), MAX_UNPACKED)
            archive = Archive(file)
            stated = archive.document("format", dict)
            if stated["kind"] != kind:
                raise damaged
            require_version(stated["version"], newest)
            yield archive
    except InputError:
        raise
    except DAMAGE:
        raise damaged from None


def require_version(version: int, newest: int) -> None:
    if version > newest:
        raise InputError(
            msg(
                "This file has format {version}, from a newer Boleia; this one reads up to "
                "{newest}. Update Boleia to open it.",
                version=version,
                newest=newest,
            )
        )
