"""A client that asks the Overpass servers as they expect: one query at a time, with pauses."""

import io
import math
import os
import re
from collections import Counter
from collections.abc import Callable

import msgspec

from data import _http
from data._http import FetchError
from data.regions.elements import Element

PUBLIC = "https://overpass-api.de/api/interpreter https://overpass.private.coffee/api/interpreter"
MOST_REPEATS = 3
"""How often one server is sent one query. It refuses a fourth within the query's time-out."""
MOST_FAILURES = 7
"""The failures in a row after which a server is given up."""

# When each server may next be asked. All downloads share it, as the server sees only one client.
_not_before: dict[str, float] = {}


class _Answer(msgspec.Struct):
    elements: list[Element]
    remark: str = ""


def elements_in(content: bytes) -> list[Element] | None:
    """Return the elements in a server's answer, or None if it is unreadable or partial.

    A server out of time or memory still answers 200, with a remark and part of the data.
    """
    try:
        answer = msgspec.json.decode(content, type=_Answer)
    except (msgspec.MsgspecError, UnicodeDecodeError):
        return None
    return None if answer.remark else answer.elements


class Servers:
    """The Overpass servers that one download may still ask.

    `tick` is called during each wait, and told whether that is a pause. It may raise, to give up.
    """

    def __init__(self, tick: Callable[[bool], object]) -> None:
        self._urls = re.findall(r"[^\s,]+", os.environ.get("BOLEIA_OVERPASS_URL") or PUBLIC)
        self._tick, self._failures = tick, Counter[str]()

    @property
    def are_left(self) -> bool:
        return bool(self._urls)

    def ask(self, statements: str) -> tuple[bytes, list[Element]]:
        """Send a query, retrying among the servers, and return the answer and its elements.

        A `FetchError` means that a smaller query may do better, if any servers `are_left`.
        """
        # The rest of the time is for the server's queue, and for the answer to arrive.
        query = f"[out:json][timeout:{math.ceil(0.7 * _http.patience())}];{statements}"
        repeats = Counter[str]()
        while True:
            willing = [url for url in self._urls if repeats[url] < MOST_REPEATS]
            now = _http.now()
            url = min(willing, key=lambda e: (max(_not_before.get(e, 0), now), self._failures[e]))
            _http.wait_until(_not_before.get(url, 0), lambda: self._tick(True))
            try:
                return self._attempt(url, query)
            except FetchError as error:
                repeats[url] += MOST_REPEATS if isinstance(error, _DuplicateError) else 1
                self._note(url, error)
                if error.cause == "too much" or all(repeats[e] >= MOST_REPEATS for e in self._urls):
                    raise

    def _attempt(self, url: str, query: str) -> tuple[bytes, list[Element]]:
        request, answer = _http.Request(url, form={"data": query}), io.BytesIO()
        _http.attempt(answer, request, lambda _: self._tick(False))
        if (elements := elements_in(content := answer.getvalue())) is not None:
            self._failures[url] = 0
            return content, elements
        if content.lstrip().startswith(b"{"):
            raise _http.cut_short(request.host, "too much")
        if b"duplicate_query" in content:
            raise _DuplicateError(_http.busy(request.host, "limited").message, "limited")
        if b"rate_limited" in content or b"too busy" in content:
            raise _http.busy(request.host, "limited")
        raise _http.cut_short(request.host, "refused")  # such as a guest network's own page

    def _note(self, url: str, error: FetchError) -> None:
        """Count a server's failure, and leave that server alone for a while or give it up."""
        self._failures[url] += 1
        if error.cause != "refused":
            _not_before[url] = _http.now() + error.pause
        if error.cause == "refused" or self._failures[url] >= MOST_FAILURES:
            self._urls.remove(url)


class _DuplicateError(FetchError):
    """A server's refusal to take the very same query again for now."""
