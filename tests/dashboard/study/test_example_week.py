"""The dashboard's example."""

from collections import Counter
from itertools import pairwise

from dashboard.study import advice, example_week
from dashboard.study.planning import plan_case
from dashboard.study.study import Study
from solver import Stop
from solver.what_if.rebooking.moves import Terms
from tests.support.pages import named, opened


def test_it_is_a_whole_week_of_three_services_with_nothing_to_mend():
    study = Study.of_example_week()
    demand = study.case.demand
    assert (len(demand.period), demand.unplanned, demand.doubts) == (7, (), ())
    assert demand.notes == ()
    assert {each.facility for each in demand.requests} == {each.id for each in demand.facilities}
    assert len({each.service for each in demand.requests}) == 3
    shifts = Counter(
        (each.day.weekday(), each.time)
        for each in demand.requests
        if each.service == example_week.DIALYSIS
    )
    assert shifts == {(day, hour * 60): 12 for day in range(6) for hour in (8, 13)}
    assert study.for_next_file(study.table).unit == "" != study.unit


def test_a_rota_a_guide_and_a_change_of_clinic_each_save_over_a_hundredth():
    result = plan_case(Study.of_example_week().case, stop=Stop(generations=8))
    terms = Terms(service=example_week.PHYSIOTHERAPY, growth=20)
    options = advice.advise(result, terms, Stop(generations=1), without=["allowance"]).options
    assert [each.setting for each in options] == ["grouping", "rota", "guide", "relocation"]
    assert all(b.cents < 0.99 * a.cents for a, b in pairwise(options))


def test_it_is_placed_whole_on_the_real_roads(beja):
    real, schematic = Study.of_example_week(beja).case.demand, Study.of_example_week().case.demand
    assert (len(real.requests), real.unplanned) == (len(schematic.requests), ())
    assert real.unconfirmed_facilities == ()


def test_its_button_plans_it_and_lets_physiotherapy_change_clinic():
    app = named(opened(Study(), "patients").button, "Try the example").click().run()
    session = app.session_state.session
    assert (session.step, session.has_unsaved_work) == ("result", False)
    assert session.study.scenario.result.plan.certificate.optimal
    session.go("what_if")
    assert named(app.run().selectbox, "Who may change").value == example_week.PHYSIOTHERAPY
