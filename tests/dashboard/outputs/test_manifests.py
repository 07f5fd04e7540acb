import io
import re
from collections import Counter
from dataclasses import replace
from datetime import date

import pypdf
import pytest

from dashboard import plan_case
from dashboard.outputs.bundle import makers
from dashboard.outputs.manifests import bases_of, manifests
from dashboard.outputs.sheet_days import first_week, on_other_days, week_of
from dashboard.outputs.unprintable import unprintable
from dashboard.text.language import Language, clock
from data.rows.period import Period
from solver import Stop
from tests.support import town, village
from tests.support.pages import named, opened
from tests.support.studies import fortnight, planned

ENGLISH = Language("en")
_DAY = r"(\d\d/\d\d)/2027"
_STOP = re.compile(r"(\d\d:\d\d) (Collect|Take home) (\w+)")


def march(first, last=None):
    return Period(date(2027, 3, first), date(2027, 3, last or first))


def pages(content):
    """Each page's text in one line, without its footer."""
    texts = (each.extract_text() for each in pypdf.PdfReader(io.BytesIO(content)).pages)
    return [re.sub(r"^.*?last trip\. \d+ ", "", " ".join(each.split())) for each in texts]


def printed(result, only=None, days=None):
    return " ".join(pages(manifests(result, ENGLISH, only, days)))


def result_of(folder, rows, facility="H,Hospital,Vila"):
    return plan_case(village.case_of(folder, rows, facility), stop=Stop(generations=2))


@pytest.fixture(scope="module")
def study(district):
    return fortnight(district)


@pytest.fixture(scope="module")
def result(study):
    return study.scenario.result


def stops_planned(result, only, days):
    return Counter(
        (f"{trip.day:%d/%m}", clock(time), action, patient.label)
        for trip in result.plan.trips
        if trip.day in days and only in (None, result.base(trip))
        for ride, patient in zip(trip.rides, result.patients(trip), strict=True)
        for action, time in (("Collect", ride.times.pick_up), ("Take home", ride.times.home))
    )


def stops_driven(text):
    """The stops that drivers would make, going by the sheets alone."""
    found = Counter()
    for part in re.split(r"(?=Drivers' roster|Driver's sheet:)", text)[1:]:
        if part.startswith("Driver's sheet"):
            day = re.search(_DAY, part)[1]
            found.update((day, *stop) for stop in _STOP.findall(part))
            continue
        roster, *rest = re.split(
            r"(?:Standing sheet|Sheet) (\d+): ((?:\w{3} \d\d/\d\d\W+(?:and )?)+)", part
        )
        sheets = {n: (d, t) for n, d, t in zip(rest[::3], rest[1::3], rest[2::3], strict=True)}
        _, *days = re.split(rf"day, {_DAY}", roster)
        listed = [
            (day, *row)
            for day, rows in zip(days[::2], days[1::2], strict=True)
            for row in re.findall(r"(\d+) (\d\d:\d\d) (\d\d:\d\d)", rows)
        ]
        titled = [(day, n) for n, (own, _) in sheets.items() for day in re.findall(r"\d+/\d+", own)]
        assert sorted(titled) == sorted(each[:2] for each in listed)
        for day, number, start, end in listed:
            assert f"leave at {start}, back at {end}" in sheets[number][1]
            found.update((day, *stop) for stop in _STOP.findall(sheets[number][1]))
    return found


@pytest.mark.parametrize("days", [march(1), march(1, 7), march(2, 3), march(6, 9), march(15, 21)])
def test_every_ride_of_the_chosen_days_is_driven_once_and_no_other(result, days):
    bases = bases_of(result, result.plan.trips)
    assert len(bases) > 1
    assert stops_planned(result, None, days)
    for only in None, *bases:
        assert stops_driven(printed(result, only, days)) == stops_planned(result, only, days)


def test_a_carriers_pages_are_the_same_alone_and_among_the_others(result):
    own = [pages(manifests(result, ENGLISH, e)) for e in bases_of(result, result.plan.trips)]
    assert [page for each in own for page in each] == pages(manifests(result, ENGLISH))


def test_a_day_has_a_page_for_each_vehicle(result):
    vehicles = {(e.vehicle, e.vehicle_number) for e in result.plan.trips if e.day in march(2)}
    titles = [e for e in pages(manifests(result, ENGLISH, days=march(2))) if "Driver's sheet" in e]
    assert len(titles) == len(vehicles) > 1
    assert all(each.startswith("Driver's sheet: ") for each in titles)


def test_a_longer_period_gives_its_first_week_and_says_so(result):
    text, (warning,) = printed(result), on_other_days(result)
    assert stops_driven(text) == stops_planned(result, None, march(1, 7))
    assert ENGLISH.show(warning) == (
        "The drivers' sheets are only for the days from 01/03/2027 to 07/03/2027. There are trips "
        "on 9 other days, which have their own sheets."
    )
    assert ENGLISH.show(warning) in text
    assert on_other_days(result, days=march(1, 31)) == []


def test_weeks_start_on_monday_unless_the_period_is_one_week(tmp_path):
    assert week_of(date(2027, 3, 10), march(3, 17)) == march(8, 14)
    assert week_of(date(2027, 3, 4), march(3, 17)) == march(3, 7)
    week = result_of(tmp_path, "id;Data\nA;3/3/2027\nB;9/3/2027")
    assert (first_week(week), on_other_days(week)) == (march(3, 9), [])
    assert "only for" not in printed(week)


def test_days_with_no_trips_say_so(result):
    assert printed(result, days=march(7)).startswith("There are no trips. The drivers' sheets")


def test_a_file_with_no_dates_is_printed_whole(tmp_path):
    undated = result_of(tmp_path, "id\nA\nB")
    assert {each[2] for each in _STOP.findall(printed(undated))} == {"A", "B"}
    assert (first_week(undated), on_other_days(undated)) == (None, [])


def test_a_trip_that_repeats_is_printed_once_with_its_days_and_exceptions(tmp_path):
    series = "1/3/2027;26/3/2027;seg qua sex;Diálise"
    rows = f"id;Data;Até;Dias;Serviço;Exceções\nA;{series}\nB;{series};10/03"
    month = result_of(tmp_path, rows)
    text = printed(month)
    assert "Standing sheet 1: Mon 01/03, Wed 03/03 and Fri 05/03 " in text
    assert (text.count("Collect A"), "Do not run" in text) == (1, False)
    text = printed(month, days=march(8, 14))
    standing, other = text.split("Standing sheet 1: Mon 08/03 and Fri 12/03 ")[1].split("Sheet 2: ")
    assert "Do not run this sheet on Wed 10/03." in standing
    assert (other[:9], "Collect A" in other, "Collect B" in other) == ("Wed 10/03", True, False)
    assert "Mon, Wed, Fri, 1 to 26 March, except 10 March" in printed(month, days=march(1, 31))


@pytest.mark.parametrize("change", ["10:00;0;Rua X 1", "9:00;1;Rua X 1", "9:00;0;Rua Y 2"])
def test_another_time_need_or_address_is_another_sheet(tmp_path, change):
    rows = f"id;Data;Hora;Acompanhantes;Morada\nA;1/3/2027;9:00;0;Rua X 1\nA;2/3/2027;{change}"
    text = printed(result_of(tmp_path, rows))
    assert re.findall(r"heet \d: \w+", text) == ["heet 1: Mon", "heet 2: Tue"]


def test_the_floor_the_telephone_and_the_remarks_are_only_on_the_sheets(tmp_path):
    rows = "id;Morada;Andar;Telefone;Obs;Trajeto\nA;Rua X 1;3.º Esq;910000001;Sem elevador\n"
    day = result_of(tmp_path, rows + "B;Rua Y 2;r/c;910000002;<b>Cão</b>;volta")
    text = printed(day)
    assert "Collect A Tel. 910000001 Rua X 1 Floor: 3.º Esq Sem elevador" in text
    assert "Take home A Rua X 1 Floor: 3.º Esq" in text
    assert re.search("Take home B Tel. 910000002 Rua Y 2 Floor: r/c .*<b>Cão</b>", text)
    report = " ".join(pages(makers(day, "", [], ENGLISH)["report.pdf"]()))
    assert not re.search("Esq|91000000|elevador|Cão", report)


def test_what_differs_between_sessions_names_its_days(tmp_path):
    rows = "id;Data;Andar;Telefone;Obs\nA;1/3/2027;1;910000001\nA;2/3/2027;2;;Levar análises"
    text = printed(result_of(tmp_path, rows))
    assert "Standing sheet 1: Mon 01/03 and Tue 02/03" in text
    assert "Tel. 910000001 Floor: Mon 01/03: 1; Tue 02/03: 2 Tue 02/03: Levar análises" in text


def test_a_transfer_is_not_sent_to_the_floor_of_the_patients_home(district):
    header = "Utente", "Morada", "Andar", "Destino", "Hora"
    study = planned(
        district, [header, ("U1", town.PATIENTS[1][2], "3", "Hospital Imaginário", "9h")]
    )
    result = study.scenario.result
    assert "Floor: 3" in printed(result)
    demand = result.case.demand
    ward = replace(demand.facilities[0], id="W", name="Clínica", place=demand.requests[0].home)
    moved = replace(demand.requests[0], address=ward.name)
    demand = replace(demand, facilities=(*demand.facilities, ward), requests=(moved,))
    assert "Floor" not in printed(replace(result, case=replace(result.case, demand=demand)))


def test_what_the_font_lacks_is_marked_and_warned_of(tmp_path):
    rows = "id;Nome;Obs\nA;सीता परीक्षण\nB;Ali محمد\nC;Олена Nguyễn Ștefan;王\nD;Zé"
    day = result_of(tmp_path, rows, "H,医院,Vila")
    names, others, places = map(ENGLISH.show, unprintable(day))
    assert re.fullmatch(r"The names of 2 patients .* \((A, B|B, A)\)\. .*", names)
    assert ("remarks of 1 patient" in others, "(C)" in others, "(医院)" in places) == (True,) * 3
    text = printed(day)
    assert all(
        e in text for e in ("A · [?]", "B · Ali [?]", "C · Олена Nguyễn Ștefan", names, others)
    )
    assert "\0" not in text
    assert unprintable(result_of(tmp_path, "id;Nome\nC;Олена Nguyễn Ștefan")) == []


def caption(app):
    return next(e.value for e in app.caption if "print" in e.value or "PDF has" in e.value)


def test_step_6_says_how_much_it_prints_for_each_choice(study, result):
    def says(only, days):
        trips = sum(e.day in days and only in (None, result.base(e)) for e in result.plan.trips)
        count = len(pages(manifests(result, ENGLISH, only, days)))
        return re.match(rf"The PDF has {trips} trips? on {count} pages?\b", caption(app))

    app = opened(study, "report")
    assert says(None, march(1, 7))
    named(app.date_input, "Any day of the week").set_value(date(2027, 3, 16)).run()
    assert says(None, march(15, 17))
    named(app.button_group, "Sheets for").set_value("day").run()
    assert says(None, march(16))
    named(app.selectbox, "Carrier").set_value(1).run()
    assert says(bases_of(result, result.plan.trips)[0], march(16))
    named(app.date_input, "Day").set_value(date(2027, 3, 7)).run()
    assert caption(app).startswith("There are no trips to print")


def test_step_6_warns_of_a_name_that_cannot_be_printed(district):
    header, (key, _, *rest), *_ = town.PATIENTS
    app = opened(planned(district, [header, (key, "王测试", *rest)]), "report")
    assert not app.date_input
    assert caption(app).startswith("The PDF has 1 trip on 1 page")
    shown = (each.value for each in (*app.markdown, *app.warning))
    assert any("has letters that" in each and key in each for each in shown)


def test_two_appointments_in_one_stay_keep_what_both_rows_tell_the_driver(tmp_path):
    rows = "id;Hora;Telefone;Obs\nA;9:00;;Cão\nA;10:30;910000001;Levar análises"
    assert "Collect A Tel. 910000001 Cão; Levar análises" in printed(result_of(tmp_path, rows))
