"""Loopback stand-ins for Overpass, GeoNames and Nominatim."""

import contextlib
import json
import re
import socket
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import unquote_plus

import osmium


@contextlib.contextmanager
def closed_port():
    """A URL on a port that is ours and that nothing listens on."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"http://127.0.0.1:{held.getsockname()[1]}"


@contextlib.contextmanager
def server(answer, tls=None):
    """`answer(text, handler)` gives a body or a status, or None if it has answered by itself."""
    heard = []

    class Handler(BaseHTTPRequestHandler):
        def respond(self):
            body = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
            heard.append(unquote_plus(f"{self.path}\n{self.headers}\n{body}"))
            with contextlib.suppress(ConnectionError):
                if (reply := answer(heard[-1], self)) is not None:
                    content = b"" if isinstance(reply, int) else reply
                    self.send_response(reply if isinstance(reply, int) else 200)
                    self.send_header("Content-Length", str(len(content)))
                    self.end_headers()
                    self.wfile.write(content)

        do_GET = do_HEAD = do_POST = do_CONNECT = respond  # noqa: N815

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        if tls:
            running.socket = tls.wrap_socket(running.socket, server_side=True)
        url = f"{'https' if tls else 'http'}://127.0.0.1:{running.server_port}"
        threading.Thread(target=running.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield SimpleNamespace(url=url, heard=heard)
        finally:
            running.shutdown()


def elements_of(extract):
    """An extract's elements, as Overpass's JSON has them."""
    kinds, found = {"n": "node", "w": "way", "r": "relation"}, []
    for each in osmium.FileProcessor(extract):
        element = {"type": kinds[each.type_str()], "id": each.id}
        if each.is_node():
            element |= {"lat": each.lat, "lon": each.lon}
        elif each.is_way():
            element["nodes"] = [node.ref for node in each.nodes]
        else:
            element["members"] = [
                {"type": kinds[m.type], "ref": m.ref, "role": m.role} for m in each.members
            ]
        found.append(element | ({"tags": dict(each.tags)} if len(each.tags) else {}))
    return found


def overpass(elements):
    """Answers as Overpass does: what each statement selects, and everything that it is made of."""
    known = {(each["type"], each["id"]): each for each in elements}

    def with_parts(each):
        parts = [("node", ref) for ref in each.get("nodes", ())]
        parts += [(m["type"], m["ref"]) for m in each.get("members", ()) if m["type"] != "relation"]
        return [each, *(one for key in parts if key in known for one in with_parts(known[key]))]

    def answer(text, _):
        assert "(._;>;);out body" in text
        found = {}
        for kinds, filters, box in re.findall(r"(\w+)((?:\[\"[^\]]+\])+)\(([-\d.,]+)\);", text):
            south, west, north, east = map(float, box.split(","))
            tests = re.findall(r'\["([^"]+)"(?:([=~])"([^"]+)")?\]', filters)
            letters = kinds if kinds in ("nw", "nwr") else kinds[0]
            for each in elements:
                if "tags" in each and each["type"][0] in letters and _passes(each["tags"], tests):
                    parts = with_parts(each)
                    nodes = (one for one in parts if "lat" in one)
                    if any(south <= n["lat"] <= north and west <= n["lon"] <= east for n in nodes):
                        found |= {(one["type"], one["id"]): one for one in parts}
        return json.dumps({"version": 0.6, "elements": list(found.values())}).encode()

    return answer


class Clock:
    """Stands in for the time, so that pauses of minutes take none."""

    def __init__(self):
        self.seconds = time.monotonic()

    def now(self):
        return self.seconds

    def sleep(self, seconds):
        self.seconds += seconds


DUPLICATE = b"<html><p>Error: runtime error: request_read_and_idx::duplicate_query</p></html>"


class PublicOverpass:
    """`answer`, with the public servers' manners. `trouble(query)` may give a reply of its own.

    A refusal comes after 15 s in the queue. A client that is back within 30 s of a 429 is blocked
    for good, and the fourth identical query within its time-out gets a page.
    """

    def __init__(self, answer, clock=time, trouble=lambda _: None):
        self.answer, self.trouble, self.clock = answer, trouble, clock
        self.now = getattr(clock, "now", time.monotonic)
        self.asked, self.limited_at, self.blocked, self.duplicates = [], None, False, 0

    def __call__(self, text, handler):
        query, now = text[text.index("[out:json]") :], self.now()
        self.blocked |= self.limited_at is not None and now - self.limited_at < 30
        seconds = int(re.search(r"\[timeout:(\d+)\]", query)[1])
        self.asked.append((query, now))
        if self.blocked:
            return 403
        if sum(each == query and now - at < seconds for each, at in self.asked) > 3:
            self.duplicates += 1
            return DUPLICATE
        if (reply := self.trouble(query)) in (429, 504):
            self.clock.sleep(15)
            self.limited_at = self.now() if reply == 429 else self.limited_at
        return reply or self.answer(text, handler)


def box_of(query):
    return tuple(map(float, re.search(r"\(([-\d.,]+)\);", query)[1].split(",")))


def _passes(tags, tests):
    return all(
        key in tags
        and (not how or (re.search(value, tags[key]) if how == "~" else tags[key] == value))
        for key, how, value in tests
    )


class Cable:
    """Carries a browser's connections to a loopback server, until it is pulled out."""

    def __init__(self, url):
        self._target, self._open, self.is_in = ("127.0.0.1", int(url.rsplit(":", 1)[1])), [], True
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with contextlib.suppress(OSError):
            while near := self._listener.accept()[0]:
                if not self.is_in:
                    near.close()
                    continue
                far = socket.create_connection(self._target)
                self._open += [near, far]
                for ends in ((near, far), (far, near)):
                    threading.Thread(target=self._carry, args=ends, daemon=True).start()

    def _carry(self, source, target):
        with contextlib.suppress(OSError):
            while content := source.recv(2**16):
                target.sendall(content)
        # After a reset too: a busy server drops idle connections just as they are used again,
        # and the browser asks anew only if it is told.
        with contextlib.suppress(OSError):
            target.shutdown(socket.SHUT_WR)

    def pull_out(self):
        self.is_in = False
        while self._open:
            with contextlib.suppress(OSError), self._open.pop() as each:
                each.shutdown(socket.SHUT_RDWR)

    def close(self):
        self.pull_out()
        self._listener.close()
