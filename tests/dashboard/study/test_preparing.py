import threading

import pytest

from dashboard.study import preparing
from solver.compiled import uncompiled, warm_up
from tests.support.command import boleia

# In place of the helper, which is slow: it says that plans can be made when a file appears.
PRETEND_HELPER = """
import os, pathlib, time
folder = pathlib.Path({folder!r})
(folder / "started").touch()
while not (folder / "go").exists():
    time.sleep(0.01)
print(flush=True)
"""


def test_preparing_leaves_nothing_to_compile():
    assert boleia("prepare").code == 0
    assert (uncompiled(), boleia("prepare", "--json").json) == ([], {"compiled": []})


@pytest.fixture
def helper(monkeypatch, tmp_path):
    monkeypatch.setattr(preparing, "_RUN_HELPER", PRETEND_HELPER.format(folder=str(tmp_path)))
    return threading.Thread(target=preparing._watch_helper, daemon=True)


def test_no_helper_starts_when_all_is_compiled(helper, monkeypatch, tmp_path):
    monkeypatch.setattr(preparing, "uncompiled", list)
    (tmp_path / "go").touch()
    helper.run()
    assert not (tmp_path / "started").exists()


def test_a_search_waits_for_the_helper_and_says_so(helper, monkeypatch, tmp_path):
    monkeypatch.setattr(preparing, "uncompiled", lambda: ["anneal"])
    helper.start()
    while not warm_up._lock.locked():
        helper.join(0.01)
    go, ran = tmp_path / "go", []
    warm_up.warm_up(str(tmp_path), lambda: ran.append(go.exists()), on_compile=go.touch)
    assert ran == [True]
