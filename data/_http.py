"""All of Boleia's network traffic. Every request ends by a deadline.

The addresses come from the server's environment, never from a browser. osmnx's own downloader
is not used: it retries without end, patches the socket module and accepts partial answers.
"""

import os
import threading
import time
from collections.abc import Mapping
from concurrent.futures import Future
from http import HTTPStatus
from urllib.parse import urlsplit

import requests

from data.storage import MEGABYTE
from solver.model.errors import InputError
from solver.model.messages import Message, msg

CONNECT_SECONDS = 10
MAX_ANSWER = 400 * MEGABYTE
RETRY_PAUSES = (3, 10, 30)  # Overpass frees a slot only some time after a heavy query
_BUSY = (429, 502, 503, 504)


def patience() -> float:
    """The seconds allowed for one answer."""
    return float(os.environ.get("BOLEIA_TIMEOUT", "120"))


def fetch(
    url: str,
    *,
    form: Mapping[str, str] | None = None,
    query: Mapping[str, str] | None = None,
    private: bool = False,
) -> bytes:
    """POST a form or GET a query. A `private` one uses no proxy and follows no redirect."""
    host, deadline = urlsplit(url).hostname or url, time.monotonic() + patience()
    for pause in (*RETRY_PAUSES, None):
        answer: Future[tuple[int, bytes]] = Future()
        arguments = answer, url, form, query, private, deadline
        # In a thread, because a server that drips bytes never trips a socket's time-out.
        threading.Thread(target=_exchange, args=arguments, daemon=True).start()
        try:
            status, content = answer.result(timeout=deadline - time.monotonic())
        except (requests.RequestException, TimeoutError) as error:
            raise InputError(_explain(error, host)) from None
        if status == HTTPStatus.OK:
            return content
        if status not in _BUSY or pause is None or time.monotonic() + pause > deadline:
            break
        time.sleep(pause)
    raise InputError(_refusal(status, host))


def _exchange(
    answer: Future[tuple[int, bytes]],
    url: str,
    form: Mapping[str, str] | None,
    query: Mapping[str, str] | None,
    private: bool,
    deadline: float,
) -> None:
    try:
        with requests.Session() as session:
            session.trust_env = not private
            response = session.request(
                "POST" if form else "GET",
                url,
                data=form,
                params=query,
                headers={"User-Agent": "Boleia (shared patient transport planner)"},
                timeout=(CONNECT_SECONDS, patience()),
                allow_redirects=not private,
                stream=True,
            )
            answer.set_result((response.status_code, _body(response, deadline)))
    except Exception as error:
        answer.set_exception(error)


def _body(response: requests.Response, deadline: float) -> bytes:
    content = bytearray()
    for chunk in response.iter_content(2**16):
        content += chunk
        if time.monotonic() > deadline:
            raise TimeoutError
        if len(content) > MAX_ANSWER:
            raise InputError(msg("The answer is too large. Choose a smaller radius."))
    return bytes(content)


def _explain(error: Exception, host: str) -> Message:
    if isinstance(error, requests.exceptions.ProxyError | requests.exceptions.SSLError):
        return _refusal(HTTPStatus.PROXY_AUTHENTICATION_REQUIRED, host)
    if isinstance(error, TimeoutError | requests.ReadTimeout):
        return msg(
            "{host} took too long to answer. Try later or with a smaller radius, or use a file "
            "downloaded on another computer.",
            host=host,
        )
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return cut_short(host)
    return msg(
        "{host} cannot be reached. Check the internet connection, or use a file downloaded on "
        "another computer.",
        host=host,
    )


def _refusal(status: int, host: str) -> Message:
    if status == HTTPStatus.PROXY_AUTHENTICATION_REQUIRED:
        return msg(
            "A proxy or firewall stopped the connection to {host}. Ask your IT service to set "
            "HTTPS_PROXY and REQUESTS_CA_BUNDLE, or use a file downloaded on another computer.",
            host=host,
        )
    if status in _BUSY:
        return msg("{host} is busy. Try again in a few minutes.", host=host)
    return msg(
        "{host} refused the request (HTTP {status}). Try later, or use a file downloaded on "
        "another computer.",
        host=host,
        status=status,
    )


def cut_short(host: str) -> Message:
    return msg(
        "The answer from {host} was incomplete, so nothing was kept. Try again, or choose a "
        "smaller radius.",
        host=host,
    )
