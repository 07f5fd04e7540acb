from dataclasses import replace

import pytest

from dashboard.study.result import Result
from dashboard.study.spending import spending
from dashboard.text import tables
from dashboard.text.language import Language
from data.regions.region import Town
from tests.support.week import CONCELHO, PHYSIOTHERAPY, TOWNS, week


@pytest.mark.parametrize("split", ["service", "facility", "concelho"])
@pytest.mark.parametrize("most", [2, 12])
def test_the_parts_and_the_map_add_up_to_the_plan(split, most):
    result = week().scenario.result
    found = spending(result, split, most)
    assert len(found.cents) <= most
    assert sum(found.cents.values()) == result.plan.cents
    for part, cents in found.cents.items():
        assert sum(each[part] for each in found.by_concelho.values()) == cents
    named = [cents for part, cents in found.cents.items() if part is not None]
    assert named == sorted(named, reverse=True)


def with_demand(result, **changes):
    case = replace(result.case, demand=replace(result.case.demand, **changes))
    return Result(case, result.scenario, result.plan)


def test_a_service_is_one_however_it_is_spelt():
    result = week().scenario.result
    first, *others = result.case.demand.requests
    respelt = with_demand(result, requests=(replace(first, service="HEMODIALISE"), *others))
    services = {"Hemodiálise", "Consulta", PHYSIOTHERAPY}
    assert set(spending(respelt, "service", 8).cents) == services
    assert {row[0] for row in tables.breakdowns(respelt, Language())["By service"].rows} == services


def test_a_map_with_one_stray_village_still_names_the_concelhos():
    result = week().scenario.result
    assert result.towns == tuple(sorted(result.case.region.about.towns, key=lambda e: e.rank))
    region = result.case.region.with_about(towns=(Town("Longe", (38.8, -8.4), 2),))
    bare = Result(replace(result.case, ground=region), result.scenario, result.plan)
    assert {each.name for each in bare.towns} == {"Longe", "Beja", CONCELHO, *TOWNS[1:]}
