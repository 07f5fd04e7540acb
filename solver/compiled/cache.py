"""A cache of compiled code that can be missing, stale or damaged.

numba's own cache raises when it is damaged or read-only, and does not notice that a function
in another file has changed. It has no public hooks for either, hence the subclasses.
"""

import contextlib
import hashlib
import inspect
import logging
import pickle
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from numba.core import caching
from numba.core.registry import cpu_target

_DIGEST_BYTES = 32
_log = logging.getLogger(__name__)


@cache
def _fingerprint(package: Path) -> str:
    """Return a hash of all of a package's source files."""
    digest = hashlib.sha256()
    for source in sorted(package.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()


class _CheckedFile(caching.IndexDataCacheFile):
    """A file of machine code with a checksum, as a flipped bit would crash the process."""

    def _save_data(self, name: str, data: object) -> None:
        payload = self._dump(data)
        with self._open_for_write(self._data_path(name)) as file:
            file.write(hashlib.sha256(payload).digest() + payload)

    def _load_data(self, name: str) -> object:
        stored = Path(self._data_path(name)).read_bytes()
        digest, payload = stored[:_DIGEST_BYTES], stored[_DIGEST_BYTES:]
        if hashlib.sha256(payload).digest() != digest:
            raise ValueError(name)
        return pickle.loads(payload)  # noqa: S301 - numba's format, written by this installation


class TolerantCache(caching.FunctionCache):
    """A kernel's cache, which may fail safely.

    Any change to the solver, or to the kernel's own package, makes it stale.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        packages = Path(__file__).parents[1], Path(inspect.getfile(function)).parent
        stamp = self._impl.locator.get_source_stamp(), *map(_fingerprint, packages)
        self._cache_file = _CheckedFile(self._cache_path, self._impl.filename_base, stamp)
        self.name = function.__qualname__

    def is_empty(self) -> bool:
        """Whether it holds nothing for this source and this processor."""
        processor = cpu_target.target_context.codegen().magic_tuple()
        try:
            return all(key[1] != processor for key in self._cache_file._load_index())
        except Exception:  # damaged bytes can raise anything
            return True

    def load_overload(self, sig: object, target_context: object) -> object:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # damaged bytes can raise anything
            _log.warning("The compile cache was damaged and is being rebuilt.")
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: object, data: object) -> None:
        try:
            super().save_overload(sig, data)
        except Exception:  # a full disk, a read-only folder, an index that could not be mended
            _log.warning("The compile cache cannot be written; the next start will be slow too.")
