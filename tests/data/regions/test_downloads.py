import json
import ssl
import sys
import threading

import pytest
import trustme

from data import _http, storage
from data.geometry import Area
from solver import InputError
from tests.support import mocks
from tests.support.regions import add
from tests.support.town import AREA

LARGE = Area.around((39.0, -7.9), 60)
OUT_OF_MEMORY = json.dumps({"elements": [], "remark": "runtime error: out of memory"}).encode()


def test_a_large_area_is_asked_for_in_tiles(download, good):
    region, heard = download(good, LARGE)
    assert len(heard) == 4
    assert len(region.about.towns) == 2


def truncated(_, handler):
    handler.wfile.write(b'HTTP/1.1 200 OK\r\nContent-Length: 999\r\n\r\n{"elements": [')


def dripping(_, handler):
    handler.wfile.write(b"HTTP/1.1 200 OK\r\n\r\n")
    for _ in range(40):
        handler.wfile.write(b" ")
        threading.Event().wait(0.1)


@pytest.mark.parametrize(
    ("answer", "advice"),
    [
        (lambda *_: 429, "is busy"),
        (lambda *_: 403, "HTTP 403"),
        (lambda *_: b"<html>Sign in to the guest network</html>", "incomplete"),
        (lambda *_: OUT_OF_MEMORY, "incomplete"),
        (lambda *_: b'{"elements": []}', "no roads"),
        (truncated, "incomplete"),
        (dripping, "took too long"),
    ],
)
def test_a_failed_download_says_what_to_do_and_leaves_nothing(
    download, monkeypatch, answer, advice
):
    monkeypatch.setenv("BOLEIA_TIMEOUT", "0.2" if answer is dripping else "60")
    with pytest.raises(InputError, match=advice):
        download(answer)
    assert not any(path.is_file() for path in storage.home().rglob("*"))


def test_no_network():
    with pytest.raises(InputError, match="cannot be reached"):
        add("Teste", area=AREA)


def test_a_proxy_that_wants_a_password(monkeypatch):
    with mocks.server(lambda *_: 407) as proxy:
        monkeypatch.setenv("http_proxy", proxy.url)
        with pytest.raises(InputError, match="proxy or firewall"):
            add("Teste", area=AREA)


def in_turn(*replies):
    left = list(replies)
    return lambda _: left.pop(0) if left else None


@pytest.mark.parametrize("refusals", [(429,), (504, 429), (429, 429, 429), (504,) * 5])
def test_the_servers_pauses_are_kept_and_no_query_is_sent_a_fourth_time(
    download, good, clock, refusals
):
    public = mocks.PublicOverpass(good, clock, in_turn(*refusals))
    region, _ = download(public)
    assert (len(region.about.towns), public.blocked, public.duplicates) == (2, False, 0)


def test_the_mock_blocks_a_client_that_does_not_pause(download, good, clock, monkeypatch):
    monkeypatch.setattr("data._http.PAUSE_WHEN_LIMITED", 10)
    with pytest.raises(InputError, match="HTTP 403"):
        download(mocks.PublicOverpass(good, clock, in_turn(429)))


def test_each_attempt_has_a_deadline_of_its_own(download, good, monkeypatch):
    monkeypatch.setenv("BOLEIA_TIMEOUT", "1.5")
    refusals = [504, 504]

    def queued(*request):
        threading.Event().wait(0.7)
        return refusals.pop() if refusals else good(*request)

    assert len(download(queued)[1]) == 3


def test_a_duplicate_page_is_no_answer(download, good, clock):
    public = mocks.PublicOverpass(good, clock, in_turn(mocks.DUPLICATE))
    region, heard = download(public)
    assert len(region.about.towns) == 2
    assert len({mocks.box_of(each) for each in heard}) == len(heard) == 5


def test_a_tile_that_is_too_much_is_split_in_four(download, good, clock):
    def too_much(query):
        south, _, north, _ = mocks.box_of(query)
        return OUT_OF_MEMORY if north - south > 0.1 else None

    region, heard = download(mocks.PublicOverpass(good, clock, too_much))
    assert len(heard) == 1 + 4 + 16
    assert region.about == download(good)[0].about


@pytest.mark.parametrize("first", [(), (OUT_OF_MEMORY,)])
def test_finished_tiles_are_kept_for_the_next_try(good, clock, monkeypatch, first):
    public = mocks.PublicOverpass(good, clock, in_turn(*first, None, None, *[429] * 7))
    with mocks.server(public) as server:
        monkeypatch.setenv("BOLEIA_OVERPASS_URL", server.url)
        with pytest.raises(InputError, match="is busy") as refusal:
            add("Teste", area=LARGE)
        assert "kept for the next try" in str(refusal.value.details[0])
        finished = {mocks.box_of(each) for each in server.heard[: len(first) + 2]}
        server.heard.clear()
        assert len(add("Teste", area=LARGE).about.towns) == 2
    assert not finished & set(map(mocks.box_of, server.heard))
    assert not public.blocked
    assert [each.name for each in storage.home().iterdir()] == ["regions"]


@pytest.mark.parametrize("reply", [429, 504, 403, mocks.DUPLICATE])
def test_a_second_server_takes_over(good, monkeypatch, reply):
    with mocks.server(lambda *_: reply) as first, mocks.server(good) as second:
        monkeypatch.setenv("BOLEIA_OVERPASS_URL", f"{first.url}, {second.url}")
        assert len(add("Teste", area=LARGE).about.towns) == 2
    assert (len(first.heard), len(second.heard)) == (1, 4)


def test_a_pause_can_be_stopped(monkeypatch, clock):
    def report(_, status):
        if "pause" in str(status):
            raise KeyboardInterrupt

    began = clock.now()
    with mocks.server(lambda *_: 429) as server:
        monkeypatch.setenv("BOLEIA_OVERPASS_URL", server.url)
        with pytest.raises(KeyboardInterrupt):
            add("Teste", area=AREA, report=report)
    assert clock.now() == began


@pytest.mark.skipif(sys.platform != "linux", reason="only there does a variable name the store")
def test_a_certificate_that_only_the_system_trusts(good, monkeypatch, tmp_path):
    authority, tls = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(tls)
    authority.cert_pem.write_to_path(tmp_path / "hospital.pem")
    with mocks.server(good, tls) as server:
        monkeypatch.setenv("BOLEIA_OVERPASS_URL", server.url)
        with pytest.raises(InputError, match="proxy or firewall"):
            add("Teste", area=AREA)
        monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "hospital.pem"))
        assert add("Teste", area=AREA).about.facilities


def test_the_systems_proxy_is_used(good, monkeypatch):
    with mocks.server(good) as proxy:
        monkeypatch.setenv("http_proxy", proxy.url)
        assert add("Teste", area=AREA).about.facilities
    assert proxy.heard[0].startswith("http://127.0.0.1:")


@pytest.mark.parametrize("text", ["3m", "0", "nan"])
def test_a_time_out_that_is_no_number_of_seconds_is_named(text, monkeypatch):
    monkeypatch.setenv("BOLEIA_TIMEOUT", text)
    with pytest.raises(InputError, match="number of seconds"):
        _http.patience()
