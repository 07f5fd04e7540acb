"""All of Boleia's network traffic.

Every attempt ends by a deadline of its own. The URLs come from the server's environment, never from
a browser. osmnx's own downloader is not used: it retries without end, patches the socket module and
accepts partial answers.
"""

import contextlib
import io
import math
import os
import ssl
import threading
import time
from collections.abc import Callable, Mapping
from concurrent import futures
from dataclasses import dataclass, field
from http import HTTPStatus
from typing import IO, Any, Literal
from urllib.parse import urlsplit

import requests
import truststore
from requests.adapters import HTTPAdapter

from data.storage import MEGABYTE
from solver.model.errors import InputError
from solver.model.messages import Message, msg

CONNECT_SECONDS = 10
MAX_ANSWER = 400 * MEGABYTE
ATTEMPTS = 3
PAUSE_SECONDS, PAUSE_WHEN_LIMITED, LONGEST_PAUSE = 5.0, 31.0, 300.0
"""Seconds to pause before asking again. Overpass blocks a client back within 30 s of a 429."""
TICK_SECONDS = 0.2

Cause = Literal["limited", "busy", "too much", "refused"]
"""Why a download failed.

"limited" and "busy" pass with time, "too much" may pass with a smaller request, and "refused"
stays.
"""
Tick = Callable[[float], object]
"""A callback that is often told the share that has arrived. It may raise, to give up."""


class FetchError(InputError):
    """A download that failed, with its `cause`.

    `pause` is the seconds to wait before asking that server again.
    """

    def __init__(self, message: Message, cause: Cause, pause: float = 0) -> None:
        super().__init__(message)
        least = PAUSE_WHEN_LIMITED if cause == "limited" else PAUSE_SECONDS
        self.cause, self.pause = cause, min(max(pause, least), LONGEST_PAUSE)


@dataclass(frozen=True)
class Request:
    """An HTTP request: the POST of a `form`, or else a GET with its `query`.

    A `private` one uses no proxy and follows no redirect. The deadline of a `large` one starts
    again with each megabyte that arrives.
    """

    url: str
    form: Mapping[str, str] | None = None
    query: Mapping[str, str] | None = None
    private: bool = False
    large: bool = False

    @property
    def host(self) -> str:
        return urlsplit(self.url).hostname or self.url


def patience() -> float:
    """Return the seconds allowed for one answer: BOLEIA_TIMEOUT, or else 180."""
    text = os.environ.get("BOLEIA_TIMEOUT") or "180"
    with contextlib.suppress(ValueError):
        if 0 < (seconds := float(text)) < math.inf:
            return seconds
    raise InputError(msg("BOLEIA_TIMEOUT is “{text}”. Set it to a number of seconds.", text=text))


now, sleep = time.monotonic, time.sleep


def wait_until(moment: float, tick: Callable[[], object]) -> None:
    """Sleep until a moment on the monotonic clock, calling `tick` often meanwhile."""
    while (left := moment - now()) > 0:
        tick()
        sleep(min(left, TICK_SECONDS))


def fetch(request: Request) -> bytes:
    """Download an answer into memory, asking a busy server again."""
    answer = io.BytesIO()
    fetch_into(answer, request, lambda _: None)
    return answer.getvalue()


def fetch_into(file: IO[bytes], request: Request, tick: Tick) -> None:
    """Download an answer into a file, asking a busy server again after its pause."""
    for left in reversed(range(ATTEMPTS)):
        try:
            attempt(file, request, tick)
        except FetchError as error:
            if not left or error.cause not in ("limited", "busy"):
                raise
            wait_until(now() + error.pause, lambda: tick(0))
        else:
            return


def attempt(file: IO[bytes], request: Request, tick: Tick) -> None:
    """Try once to download an answer, replacing whatever the file held."""
    file.seek(0)
    file.truncate()
    exchange = _Exchange(file, request, time.monotonic() + patience())
    # In a thread, because a server that drips bytes never trips a socket's time-out.
    threading.Thread(target=exchange.run, daemon=True).start()
    try:
        while not futures.wait([exchange.outcome], TICK_SECONDS).done:
            tick(exchange.share)
            if time.monotonic() > exchange.deadline:
                raise TimeoutError
        exchange.outcome.result()
    except (requests.RequestException, TimeoutError) as error:
        raise _explain(error, request.host) from None
    finally:
        with exchange.writing:
            exchange.is_wanted = False


@dataclass
class _Exchange:
    """One request and its answer, run in a thread so that the caller can abandon it.

    `share` is how much has arrived. Nothing is written once `is_wanted` is false.
    """

    file: IO[bytes]
    request: Request
    deadline: float
    share: float = 0
    is_wanted: bool = True
    writing: threading.Lock = field(default_factory=threading.Lock)
    outcome: futures.Future[None] = field(default_factory=futures.Future)

    def run(self) -> None:
        request = self.request
        try:
            with requests.Session() as session:
                session.trust_env = not request.private
                session.mount("https://", _SystemCertificates())
                response = session.request(
                    "POST" if request.form else "GET",
                    request.url,
                    data=request.form,
                    params=request.query,
                    headers={"User-Agent": "Boleia (shared patient transport planner)"},
                    timeout=(CONNECT_SECONDS, patience()),
                    allow_redirects=not request.private,
                    stream=True,
                )
                self._receive(response)
            self.outcome.set_result(None)
        except Exception as error:
            self.outcome.set_exception(error)

    def _receive(self, response: requests.Response) -> None:
        if response.status_code != HTTPStatus.OK:
            pause = _number(response.headers.get("Retry-After", ""))
            raise _refusal(response.status_code, self.request.host, pause)
        expected, size = _number(response.headers.get("Content-Length", "")), 0
        for chunk in response.iter_content(2**16):
            with self.writing:
                if not self.is_wanted:
                    return
                self.file.write(chunk)
            if self.request.large and (size + len(chunk)) // MEGABYTE > size // MEGABYTE:
                self.deadline = time.monotonic() + patience()
            size += len(chunk)
            self.share = min(1, size / expected) if expected else 0
            if size > MAX_ANSWER:
                why = msg("The answer is too large. Choose a smaller radius.")
                raise FetchError(why, "too much")


class _SystemCertificates(HTTPAdapter):
    """An adapter that trusts the operating system's certificates.

    Hospitals inspect TLS, with a certificate that only the operating system knows.
    """

    def build_connection_pool_key_attributes(self, *arguments: Any, **options: Any) -> Any:  # noqa: ANN401
        host, pool = super().build_connection_pool_key_attributes(*arguments, **options)
        return host, {**pool, "ssl_context": truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)}


def _number(header: str) -> int:
    """Return a header's value as a whole number, or 0 if it is not one."""
    return int(header) if header.isascii() and header.isdigit() and len(header) < 16 else 0


def _explain(error: Exception, host: str) -> FetchError:
    """Turn a network failure into an error that tells the user what to do."""
    if isinstance(error, requests.exceptions.ProxyError | requests.exceptions.SSLError):
        return _refusal(HTTPStatus.PROXY_AUTHENTICATION_REQUIRED, host)
    if isinstance(error, TimeoutError | requests.ReadTimeout) or "Read timed out" in str(error):
        slow = msg(
            "{host} took too long to answer. Try later or with a smaller radius, or use a file "
            "downloaded on another computer.",
            host=host,
        )
        return FetchError(slow, "too much")
    if isinstance(error, requests.exceptions.ChunkedEncodingError) or "aborted" in str(error):
        return cut_short(host, "busy")
    unreachable = msg(
        "{host} cannot be reached. Check the internet connection, or use a file downloaded on "
        "another computer.",
        host=host,
    )
    return FetchError(unreachable, "refused")


def _refusal(status: int, host: str, pause: float = 0) -> FetchError:
    """Return the error for an HTTP status other than 200."""
    if status in (429, 502, 503, 504):
        return busy(host, "limited" if status == HTTPStatus.TOO_MANY_REQUESTS else "busy", pause)
    if status == HTTPStatus.PROXY_AUTHENTICATION_REQUIRED:
        why = msg(
            "A proxy or firewall stopped the connection to {host}. Ask your IT service to set "
            "HTTPS_PROXY and REQUESTS_CA_BUNDLE, or use a file downloaded on another computer.",
            host=host,
        )
    else:
        why = msg(
            "{host} refused the request (HTTP {status}). Try later, or use a file downloaded on "
            "another computer.",
            host=host,
            status=status,
        )
    return FetchError(why, "refused")


def busy(host: str, cause: Cause, pause: float = 0) -> FetchError:
    return FetchError(msg("{host} is busy. Try again in a few minutes.", host=host), cause, pause)


def cut_short(host: str, cause: Cause) -> FetchError:
    """Return the error for an answer that arrived incomplete."""
    why = msg(
        "The answer from {host} was incomplete. Try again, or choose a smaller radius.", host=host
    )
    return FetchError(why, cause)
