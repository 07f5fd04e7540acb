"""Whatever a parser is given, it answers or raises InputError. BOLEIA_FUZZ_EXAMPLES tries more."""

import contextlib
import json
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dashboard.maps.routes import draw
from dashboard.outputs.charts import draw as draw_chart
from dashboard.outputs.summary import as_json
from dashboard.outputs.workbook import plan_workbook
from dashboard.study.stored_form import read_study
from dashboard.text.action_sentences import action_rows
from dashboard.text.charts import of_answer
from dashboard.text.language import Language
from dashboard.text.what_if_sentences import in_words
from data import preset, read_scenario, write_scenario
from data.addresses.postcodes import read_postcodes
from data.addresses.register import read_register
from data.case.locator import Locator, Query
from data.rows.facilities import read_carriers, read_facilities
from data.rows.matrix import Matrix
from data.rows.top_instances import read_top
from solver import InputError
from tests.support import town, workbooks
from tests.support.files import (
    as_csv,
    as_ods,
    as_xls,
    as_xlsx,
    reading_of,
    table_of,
    unzipped,
    zipped,
)

STUDIES = [
    (Path(__file__).parent / "samples" / f"study-{n}.boleia").read_bytes() for n in (1, 2, 3, 5)
]
STUDY = STUDIES[0]
HEADER = "id morada data até dias hora duração acompanhantes mobilidade lat lon gps ordem".split()
PIECES = (
    *"0 1 9 12 31 2027 7800 9999999999 1e99 nan inf - / . , ; : h º ² ٣ ( ) ' \" = [ ]".split(),
    *("rua", "n.º", "r/c", "de", "seg", "a", "jan", "N", "Vale Fingido", " ", "\n", "\x00"),
)
TEXT = st.lists(st.sampled_from(PIECES) | st.characters(codec="utf-8"), max_size=9).map("".join)
PARSERS = {
    "csv": (reading_of, as_csv(town.PATIENTS)),
    "xlsx": (reading_of, as_xlsx(a=town.PATIENTS)),
    "xls": (reading_of, as_xls(town.PATIENTS)),
    "ods": (reading_of, as_ods(town.PATIENTS)),
    "html": (reading_of, workbooks.html(workbooks.Page(town.PATIENTS))),
    "facilities": (read_facilities, b"id,name,lat,lon\nH,Hospital,38.1,-7.8\n"),
    "carriers": (read_carriers, b"id,name,lat,lon,active\nB,Bombeiros,38.1,-7.8,sim\n"),
    "matrix": (Matrix, b"from,to,km,minutes\na,b,1,2\nb,a,3,4\n"),
    "register": (read_register, town.register()[:300]),
    "national register": (read_register, town.national_register()),
    "postcodes": (read_postcodes, town.postcode_zip()),
    "scenario": (read_scenario, write_scenario(preset())),
    "top": (read_top, b"n 3\nm 2\ntmax 7.5\n0 0 0\n1.5 2 10\n3 0 0\n"),
    "study": (read_study, STUDY),
}


@st.composite
def mutated(draw, content):
    damaged = bytearray(content)
    for _ in range(draw(st.integers(1, 3))):
        at = draw(st.integers(0, len(damaged)))
        new = draw(st.binary(max_size=4) | TEXT.map(str.encode))
        damaged[at : at + draw(st.sampled_from((len(new), 0, 5)))] = new
    return bytes(damaged)


@st.composite
def damaged(draw, content):
    """A zip is also damaged inside, where its checksums would not notice."""
    if not content.startswith(b"PK") or draw(st.integers(0, 3)) == 0:
        return draw(mutated(content))
    members = unzipped(content)
    name = draw(st.sampled_from(sorted(members)))
    return zipped(members | {name: draw(mutated(members[name]))})


@pytest.mark.parametrize("name", PARSERS)
def test_a_damaged_file_is_read_or_refused(name):
    parse, sample = PARSERS[name]
    starts_a_process = name in ("xlsx", "xls", "ods", "html")

    @settings(max_examples=settings().max_examples // (5 if starts_a_process else 1))
    @given(damaged(sample))
    def read(content):
        with contextlib.suppress(InputError):
            assert parse(content) is not None

    read()


@given(st.lists(st.dictionaries(st.sampled_from(HEADER), TEXT, max_size=3), min_size=1, max_size=3))
def test_every_row_is_an_entry_or_has_a_problem(changes):
    usual = {"morada": "Rua A", "data": "4/1/2027", "hora": "9h"}
    rows = [
        [({"id": str(n)} | usual | row).get(key, "") for key in HEADER]
        for n, row in enumerate(changes)
    ]
    with contextlib.suppress(InputError):
        content = as_csv([HEADER, *rows], ";")
        reading = reading_of(content)
        good, bad = {each.row for each in reading.entries}, {each.row for each in reading.problems}
        assert good ^ bad ^ {each.row for each in reading.withdrawn} == set(table_of(content).rows)


LOCATOR = Locator(read_study(STUDY).region, postcodes=read_postcodes(town.postcode_zip()))


@given(st.lists(TEXT, max_size=3).map(" ".join), TEXT)
def test_any_address_is_placed_or_in_doubt(address, concelho):
    (found,) = LOCATOR.locate([Query(address, None, concelho)])
    assert found.usable or found.doubt


def leaves(node, path=()):
    if isinstance(node, dict | list):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield from leaves(node[key], (*path, key))
    yield path


PATHS = {each: list(leaves(json.loads(unzipped(each)["study.json"])))[:-1] for each in STUDIES}
TRIP = ("variants", 0, "result", "plan", "trips", 0)


def study_with(path, value, sample=STUDY):
    members = unzipped(sample)
    document = parent = json.loads(members["study.json"])
    for key in path[:-1]:
        parent = parent[key]
    parent[path[-1]] = value
    return zipped(members | {"study.json": json.dumps(document)})


@pytest.mark.parametrize(
    ("path", "value"),
    [((*TRIP, "km"), 1e300), ((*TRIP, "tour", 1), ""), ((*TRIP, "tour", 1, 1), 999)],
)
def test_a_study_with_impossible_values_is_refused(path, value):
    with pytest.raises(InputError, match="damaged"):
        read_study(study_with(path, value))


def test_an_array_whose_header_is_left_open_is_refused():
    members = unzipped(STUDY)
    with pytest.raises(InputError, match="damaged"):
        read_study(zipped(members | {"points.npy": members["points.npy"].replace(b"}", b"(", 1)}))


@pytest.mark.parametrize("sample", STUDIES, ids=["format 1", "format 2", "format 3", "format 5"])
@given(st.data())
def test_a_study_that_opens_can_be_shown(sample, data):
    path = data.draw(st.sampled_from(PATHS[sample]))
    value = data.draw(st.sampled_from((None, -1, 0, 99, 1e300, 10**18, "", "x", [], {})))
    with contextlib.suppress(InputError):
        study = read_study(study_with(path, value, sample))
        for result in filter(None, (each.result for each in study.scenarios)):
            assert as_json(result, Language())["plan_cost"] == result.plan.cents / 100
            assert plan_workbook(result, Language())
            for answer in result.answers.values():
                assert in_words(result, answer, Language())
                assert all(
                    draw_chart(e, 400, Language()) for e in of_answer(result, answer, Language())
                )
            assert action_rows(result, Language())
            assert draw(result, range(len(result.plan.trips)), Language()).packed
