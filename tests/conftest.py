"""Every test has a data folder of its own, and can reach no host but this one."""

import ipaddress
import os
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from dashboard.study import questions
from dashboard.study.result import Result
from dashboard.study.study import Study
from data import preset
from data.regions import library
from solver import Algorithm, Stop, planning, solve
from tests.support import mocks, town
from tests.support.files import as_csv
from tests.support.replay import in_two_places
from tests.support.studies import replan

# The workers start after this. Idle BLAS threads spin, on cores that another worker needs.
# Their buffers would also count against the memory of a capped reader.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
_MAIN = sys.modules["__main__"]  # before any fixture, as a module's own may run the app too

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("BOLEIA_FUZZ_EXAMPLES", "150")),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def _refuse_other_hosts(event, arguments):
    if event == "socket.getaddrinfo" and arguments[0] not in (None, "", "localhost"):
        host = arguments[0]
    elif event == "socket.connect" and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    else:
        return
    if not (host[0].isdigit() or ":" in host) or not ipaddress.ip_address(host).is_loopback:
        pytest.fail(f"A test tried to reach {host}.")


sys.addaudithook(_refuse_other_hosts)


@pytest.fixture(scope="session", autouse=True)
def _isolated(tmp_path_factory):
    """Downloads go to a closed loopback port unless a test starts a mock."""
    with pytest.MonkeyPatch.context() as patch, mocks.closed_port() as url:
        for name in list(os.environ):
            if name.lower().endswith("_proxy") or name == "BOLEIA_NOMINATIM_URL":
                patch.delenv(name)
        patch.setenv("BOLEIA_OVERPASS_URL", url)
        patch.setenv("BOLEIA_POSTCODES_URL", url)
        patch.setenv("BOLEIA_REGISTER_URL", url)
        patch.setenv("BOLEIA_HOME", str(tmp_path_factory.mktemp("home")))
        yield


@pytest.fixture(autouse=True)
def _process_restored():
    """The server's flags go into the environment, and AppTest makes its script `__main__`.

    Left so, they fail whichever tests the same worker happens to run later.
    """
    environment = dict(os.environ)
    yield
    sys.modules["__main__"] = _MAIN
    for name in os.environ.keys() - environment.keys():
        del os.environ[name]
    os.environ.update(environment)


@pytest.fixture(scope="session", autouse=True)
def _replayed():
    """Every plan that `solve` returns to any test is replayed first."""
    certify = planning.certify

    def replay_and_certify(problem, plan, *rest):
        assert not in_two_places(problem, plan)
        return certify(problem, plan, *rest)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(planning, "certify", replay_and_certify)
        yield


@pytest.fixture
def genetic(monkeypatch):
    """Even the smallest piece goes to the genetic search and its prover, as a large one does."""
    planning.compile_search(Algorithm(), lambda: None)
    monkeypatch.setattr("solver.proof.direct.LARGEST_BLOCK", 0)


@pytest.fixture(params=["direct", "genetic"])
def either_way(request):
    if request.param == "genetic":
        request.getfixturevalue("genetic")


@pytest.fixture
def home(tmp_path, monkeypatch):
    """An empty data folder."""
    monkeypatch.setenv("BOLEIA_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(scope="session")
def shared():
    folder = os.environ.get("BOLEIA_TEST_DATA")
    if not folder:
        pytest.skip("needs the real maps and cases: set BOLEIA_TEST_DATA to their folder")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def beja(shared):
    return library.converted(shared / "maps" / "beja_2024.osm.pbf")


@pytest.fixture(scope="session")
def demo():
    """The demo, planned."""
    case, scenario = Study.of_demo().case, preset()
    return Result(case, scenario, solve(case.problem(scenario), Stop(generations=12)))


@pytest.fixture(scope="session")
def asked():
    """The demo's eastern towns, planned, with answers to questions. Do not change it."""
    study = Study.of_demo()
    study.set_table(replace(study.table, rows=dict(list(study.table.rows.items())[-26:])))
    result = replan(study)
    for question in ("rebooking", "time", "allowance", "assumptions", "seats", "vehicles"):
        result.answers[question] = questions.ask(
            result, question, Stop(generations=0 if question == "assumptions" else 1)
        )
        result.answers[question].ticked = question != "vehicles"
    return study


@pytest.fixture(scope="session")
def district(tmp_path_factory):
    """The invented district's files."""
    folder = tmp_path_factory.mktemp("district")
    files = {
        "roads.osm": town.extract(),
        "register.csv": town.register(),
        "PT.zip": town.postcode_zip(),
        "requests.csv": as_csv(town.PATIENTS),
    }
    for name, content in files.items():
        (folder / name).write_bytes(content)
    return folder
