"""An analyst's job, with the public names alone."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from dashboard import plan_case, summarise, write_outputs
from data import preset, read_case
from data.regions import library
from solver import InputError, Stop, solve
from tests.support import town
from tests.support.command import boleia, in_district
from tests.support.files import as_csv

ROOT = Path(__file__).parents[1]
EXAMPLES = re.findall(
    r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text("utf-8"), re.S
)
FILES = "report.pdf plan.xlsx manifests.pdf map.html plan.geojson".split()


@pytest.fixture
def keywords(district):
    flags = in_district(district)
    return {
        flag.removeprefix("--"): str(path)
        for flag, path in zip(flags[::2], flags[1::2], strict=True)
    }


@pytest.mark.filterwarnings("ignore:Row")
def test_the_manuals_examples_run_and_the_first_is_five_lines(
    home, district, tmp_path, monkeypatch
):
    assert boleia("region", "add", "Beja", *in_district(district)).code == 0
    shutil.copy(district / "requests.csv", tmp_path)
    monkeypatch.chdir(tmp_path)
    names = {}
    for example in EXAMPLES:
        exec(example, names)
    assert len([line for line in EXAMPLES[0].splitlines() if line]) == 5
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == sorted(FILES)
    assert names["result"].plan.saved_cents > 0
    assert library.names() == ["Beja"]


def test_python_and_the_command_give_the_same_answer(district, keywords):
    heard = []
    case = read_case(district / "requests.csv", **keywords, on_warning=heard.append)
    result = plan_case(case, preset("sns-2023"), Stop(generations=3), 5)
    flags = "--preset", "sns-2023", "--generations", 3, "--seed", 5, "--lang", "pt", "--json"
    command = boleia("plan", district / "requests.csv", *in_district(district), *flags)
    assert summarise(result, "pt") == command.json
    assert solve(case.problem(result.scenario), Stop(generations=3), 5) == result.plan
    assert len(heard) == command.err.count("confirme o local")


def test_a_doubtful_place_is_never_passed_over_in_silence(district, keywords):
    with pytest.warns(UserWarning, match=r"Row \d+ was planned, but check its place"):
        read_case(district / "requests.csv", **keywords)


def test_a_bad_row_is_refused_or_listed(tmp_path, keywords):
    titles, first, *others = town.PATIENTS
    broken = [*first[:-1], "soon"]
    (tmp_path / "r.csv").write_bytes(as_csv([titles, broken, *others]))
    with pytest.raises(InputError, match="Row 2"):
        read_case(tmp_path / "r.csv", **keywords, on_warning=str)
    case = read_case(tmp_path / "r.csv", **keywords, skip_bad_rows=True, on_warning=str)
    assert first[0] in [each.id for each in plan_case(case).plan.unplanned]


@pytest.mark.parametrize("grounds", [{}, {"region": "Beja", "matrix": "matrix.csv"}])
def test_distances_come_from_exactly_one_source(district, grounds):
    with pytest.raises(InputError, match="in one way"):
        read_case(district / "requests.csv", **grounds)


def test_a_missing_file_and_an_unknown_language_are_named(demo, tmp_path):
    with pytest.raises(InputError, match=r"absent\.csv"):
        read_case("absent.csv", region="Beja")
    with pytest.raises(InputError, match="no language “fr”"):
        write_outputs(demo, tmp_path, "fr")
    assert not list(tmp_path.iterdir())


def test_the_package_loads_nothing_until_a_name_is_used():
    program = (
        "import sys, dashboard; assert 'numba' not in sys.modules;"
        "from dashboard import *; assert 'streamlit' not in sys.modules; print(Result.__name__)"
    )
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True, check=True
    )
    assert done.stdout == "Result\n"
