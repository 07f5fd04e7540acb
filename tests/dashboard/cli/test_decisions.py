"""The commands `rebook`, `relocate` and `advise`, on small fictional units."""

from collections import Counter
from dataclasses import replace

import pytest

from solver.what_if.rebooking.moves import Terms
from tests.support.command import boleia, in_district, with_matrix
from tests.support.files import as_csv
from tests.support.rebooking import as_printed, best_rebooking, faults, lasting_faults
from tests.support.units import (
    DIALYSIS,
    EYES,
    MON_WED_FRI,
    PHYSIO,
    SITE,
    TUE_THU_SAT,
    Unit,
    as_files,
    day,
    two_clinics,
    unit_at_random,
)

PLAN_KEYS = set(
    "individual_cost plan_cost saving lower_bound trips unplanned first_come_cost warnings period "
    "extra_minutes_mean extra_minutes_worst yearly_saving yearly_gain".split()
)
ANY_SWAP = "--swap-only", "--days", 6, "--shift", 720
RELOCATING = "--relocate", PHYSIO, "--growth", 100


def run(command, problem, folder, *flags):
    return boleia(command, *with_matrix(as_files(problem, folder)), "--generations", 1, *flags)


def says(found, words):
    return any(words in each for each in found["warnings"])


def kinds(found):
    return [each["kind"] for each in found["actions"]]


@pytest.fixture
def fault(shared):
    def rebook(name, *flags):
        folder = shared / "faults" / "rebooking" / name
        files = "--facilities", folder / "facilities.csv", "--matrix", folder / "matrix.csv"
        return boleia("rebook", folder / "r.csv", *files, "--generations", 3, "--json", *flags).json

    return rebook


def starts(found):
    """Each patient's minute of the day."""
    times = {e["id"]: e["appointments"][0] for trip in found["trips"] for e in trip["rides"]}
    return {key: 60 * int(time[:2]) + int(time[3:]) for key, time in times.items()}


def test_a_stated_break_is_kept_and_an_unknown_one_is_warned_of(fault):
    found = fault("rebook-lunch", "--break", "12:30-14:00")
    assert (found["plan_cost"], starts(found)) == (127.92, {"A": 720, "B": 840})
    assert says(fault("rebook-lunch"), "must check each new slot")


def test_a_mother_and_her_baby_are_not_booked_at_once(fault):
    found = fault("rebook-parent-child")
    times = starts(found)
    assert (found["plan_cost"], times["C"]) == (131.04, 540)
    assert abs(times["A"] - times["B"]) >= 30


def test_one_scanner_never_has_two_patients(fault):
    found = fault("rebook-same-slot")
    times = sorted(starts(found).values())
    assert found["plan_cost"] <= 158.16
    assert min(times[at + 1] - times[at] for at in range(3)) >= 30


def test_early_dialysis_does_not_open_the_eye_clinic(fault):
    found = fault("rebook-service-hours")
    assert (found["plan_cost"], found["moves"]) == (230.92, [])


def test_a_long_exam_is_not_swapped_into_a_short_slot(fault):
    found = fault("swap-longer-into-short", "--swap-only", "--shift", 120)
    assert (found["plan_cost"], found["moves"]) == (328.48, [])


def crossed(days=6):
    """In dialysis and in the eye clinic, each day has a patient from either road."""
    unit = Unit(days=days)
    for road, km in (("Leste", 40), ("Oeste", 30)):
        for weekdays in (MON_WED_FRI, TUE_THU_SAT):
            unit.book(unit.patient(road, km), DIALYSIS, 450, 240, unit.every(weekdays))
        for number in (0, 3):
            unit.book(unit.patient(road, km), EYES, 900, 30, [number])
    return unit.problem()


@pytest.mark.parametrize(
    ("days", "service", "moving"),
    [
        (6, "", {DIALYSIS: 6, EYES: 2}),
        (6, "HEMODIALISE", {DIALYSIS: 6}),
        (6, EYES, {EYES: 2}),
        (1, "", {DIALYSIS: 6}),
        (0, "", {}),
    ],
)
def test_swaps_cross_so_many_days_in_the_named_service(tmp_path, days, service, moving):
    problem, flags = crossed(), ("--swap-only", "--days", days, "--service", service, "--json")
    found = run("rebook", problem, tmp_path, *flags).json
    new = as_printed(problem.requests, found)
    assert PLAN_KEYS | {"cost_before", "moves"} <= found.keys()
    assert not faults(problem, Terms(swap_only=True, days=days, service=service), new)
    assert Counter(each.service for each in set(new) - set(problem.requests)) == moving
    assert (found["plan_cost"] < found["cost_before"]) == bool(moving)
    assert not says(found, "must check each new slot")


def test_a_rota_says_who_exchanges_with_whom_and_gives_its_bound(tmp_path):
    flags = *ANY_SWAP, "--service", DIALYSIS, "--generations", 2
    found = run("rebook", crossed(), tmp_path, *flags, "--json").json
    one, other = found["moves"]
    assert (one["change"], one["dates"]) == (other["change"], other["from_dates"])
    assert 0 < found["rota_bound"] <= found["plan_cost"]
    text = run("rebook", crossed(), tmp_path, *flags).out
    assert f"{found['cost_before'] - found['plan_cost']:,.2f}" in text


@pytest.mark.parametrize(
    ("flags", "terms"),
    [
        ((), Terms(growth=0)),
        (("--growth", 100), Terms(growth=100)),
        (("--open", "S"), Terms(site=replace(SITE, id="+S", municipality=""))),
        (
            ("--open", "S", "--places", 1),
            Terms(site=replace(SITE, id="+S", municipality=""), places=1),
        ),
    ],
    ids=["no growth", "growth", "site", "places"],
)
def test_relocate_finds_the_best_clinics_within_its_flags(tmp_path, flags, terms):
    problem, terms = two_clinics(0), replace(terms, service=PHYSIO)
    found = run("relocate", problem, tmp_path, "--service", PHYSIO, *flags, "--json").json
    assert PLAN_KEYS | {"cost_before", "moves"} <= found.keys()
    assert not faults(problem, terms, as_printed(problem.requests, found))
    assert found["plan_cost"] == pytest.approx(best_rebooking(problem, terms), abs=0.1)
    assert ("sites" in found) == ("--open" in flags)


def test_relocate_gives_the_patients_km_and_hours_and_says_what_it_counts(tmp_path):
    unit = Unit()
    for road, facility in (("Leste", "O"), ("Leste", "P"), ("Oeste", "O")):
        unit.book(unit.patient(road, 40), PHYSIO, 540, 45, [0, 2], facility)
    problem, flags = unit.problem(), ("--service", PHYSIO, "--growth", 100)
    found = run("relocate", problem, tmp_path, *flags, "--json").json
    km = 4 * (problem.distances.km("U0", "O") - problem.distances.km("U0", "P"))
    assert [(e["id"], e["from_facility"], e["facility"]) for e in found["moves"]] == [
        ("U0", "O", "P")
    ]
    assert found["patients_km_saved"] == pytest.approx(km, abs=0.06)
    assert found["patients_hours_saved"] == pytest.approx(km / 60, abs=0.06)
    done = run("relocate", problem, tmp_path, *flags)
    assert "Only transport is counted" in done.out + done.err
    assert says(found, "Only transport is counted")


def test_the_best_site_comes_first_and_is_the_one_planned(tmp_path):
    unit = Unit()
    for road in ("Leste", "Norte", "Norte", "Norte", "Oeste"):
        unit.book(unit.patient(road), DIALYSIS, 450, 240, MON_WED_FRI)
    problem = unit.problem()
    problem = replace(problem, facilities=(*problem.facilities, SITE))
    flags = "--service", DIALYSIS, "--open", "best"
    found = run("relocate", problem, tmp_path, *flags, "--json").json
    best, second = found["sites"]
    assert [(e["town"], e["patients"]) for e in (best, second)] == [("S", 3), ("P", 1)]
    assert best["saving"] == pytest.approx(found["cost_before"] - found["plan_cost"])
    assert 0 < second["saving"] < best["saving"]
    assert {each["facility"] for each in found["moves"]} == {best["facility"]}
    alone = run("relocate", problem, tmp_path, *flags[:-1], "P", "--json").json
    assert alone["sites"][0]["saving"] == pytest.approx(second["saving"], abs=0.1)


@pytest.mark.parametrize("where", ["best", "aldeia do faz de conta", "39.001,-7.796"])
def test_on_a_map_a_site_opens_at_a_seat_a_town_or_a_point(district, tmp_path, where):
    homes = (f"Rua 25 de Abril {number}, Aldeia do Faz de Conta" for number in (2, 5, 9))
    rows = [(f"U{at}", e, "Hospital Imaginário", "9h", PHYSIO) for at, e in enumerate(homes)]
    file = tmp_path / "requests.csv"
    file.write_bytes(as_csv([("Utente", "Morada", "Destino", "Hora", "Serviço"), *rows]))
    flags = "--service", PHYSIO, "--open", where, "--generations", 6, "--json"
    found = boleia("relocate", file, *in_district(district), *flags).json
    assert found["sites"][0]["place"] == pytest.approx([39.0, -7.8], abs=0.01)
    assert (found["sites"][0]["patients"], found["plan_cost"] < found["cost_before"]) == (3, True)


def assert_adds_up(found):
    actions = found["actions"]
    assert sum(e["saving"] for e in actions) == pytest.approx(found["gain_over_today"], abs=0.005)
    assert sum(e["yearly"] for e in actions) == pytest.approx(found["yearly_gain"], abs=0.05)
    assert found["gain_over_today"] == pytest.approx(found["today_cost"] - found["plan_cost"])
    minutes = found["extra_minutes_mean"] - found["today_extra_minutes_mean"]
    assert sum(e["extra_minutes_change"] for e in actions) == pytest.approx(minutes, abs=0.05)
    assert all(each["saving"] > 0 and each["who_acts"] for each in actions if each != actions[0])


@pytest.mark.parametrize("seed", range(1, 5))
def test_the_actions_add_up_to_the_gain_over_today(tmp_path, seed):
    problem = unit_at_random(seed)
    found = run("advise", problem, tmp_path, *RELOCATING, "--json").json
    order = ["grouping", "rota", "guide", "rebooking", "relocation", "allowance"]
    assert PLAN_KEYS | {"detour_reading", "mix_facilities"} <= found.keys()
    assert_adds_up(found)
    assert kinds(found) == sorted(set(kinds(found)), key=order.index)
    assert ("guide" if seed in (2, 4) else "rebooking") not in kinds(found)
    assert not lasting_faults(problem.requests, as_printed(problem.requests, found), PHYSIO, 100)
    before = run("plan", problem, tmp_path, "--json").json
    assert found["today_cost"] == before["today_cost"]


def test_an_action_that_is_left_out_changes_nothing(tmp_path):
    problem = unit_at_random(0)
    assert "rota" in kinds(run("advise", problem, tmp_path, "--json").json)
    flags = "--without", "rota", "--without", "allowance"
    found = run("advise", problem, tmp_path, *flags, "--json").json
    changed = set(as_printed(problem.requests, found)) - set(problem.requests)
    assert_adds_up(found)
    assert set(kinds(found)) <= {"grouping", "guide"}
    assert DIALYSIS not in {each.service for each in changed}
    assert (found["detour_reading"], found["mix_facilities"]) == ("per_patient", False)


def test_the_allowance_lets_two_facilities_share_and_the_plan_says_so(tmp_path):
    unit = Unit()
    for facility in "OP":
        unit.book(unit.patient("Leste", 60), EYES, 540 + 30 * (facility == "O"), 60, [0], facility)
    found = run("advise", unit.problem(), tmp_path, "--without", "rebooking", "--json").json
    assert_adds_up(found)
    assert (kinds(found)[-1], found["mix_facilities"], len(found["trips"])) == (
        "allowance",
        True,
        1,
    )


@pytest.mark.parametrize(("days", "is_typical"), [(31, False), (55, True)])
def test_a_long_period_is_advised_on_a_typical_week_and_says_so(tmp_path, days, is_typical):
    found = run("advise", crossed(days), tmp_path, "--json").json
    assert_adds_up(found)
    assert says(found, "typical week") == is_typical
    assert len({each["date"] for each in found["trips"]}) == (6 if is_typical else 27)
    rota = found["actions"][kinds(found).index("rota")]
    week = run("rebook", crossed(), tmp_path, *ANY_SWAP, "--service", DIALYSIS, "--json").json
    weekly = week["cost_before"] - week["plan_cost"]
    assert rota["saving"] == pytest.approx(weekly * (1 if is_typical else 4), abs=0.05)
    assert (rota["yearly"] / weekly, rota["people_asked"]) == (pytest.approx(51.5, abs=1.5), 2)
    assert found["period"]["from"] in [str(day(7 * each)) for each in range(8)]


@pytest.mark.parametrize(
    ("language", "words"),
    [("en", ("Who acts", "The clinic, once", "typical week")), ("pt", ("semana típica",))],
    ids=["en", "pt"],
)
def test_advice_as_text_lists_the_actions(tmp_path, language, words):
    done = run("advise", crossed(55), tmp_path, "--lang", language)
    assert done.code == 0
    assert [each for each in words if each not in done.out] == []


@pytest.mark.parametrize(
    "flags",
    [
        ("rebook", *ANY_SWAP),
        ("relocate", "--service", DIALYSIS, "--open", "P"),
        ("advise", "--relocate", DIALYSIS),
    ],
    ids=lambda each: each[0],
)
def test_each_command_writes_its_report_and_moves(tmp_path, flags):
    done = run(flags[0], crossed(), tmp_path, *flags[1:], "--out", tmp_path / "out")
    assert done.code == 0
    assert {"report.pdf", "plan.xlsx", "moves.xlsx"} <= {e.name for e in tmp_path.glob("out/*")}


@pytest.mark.parametrize(
    ("flags", "why"),
    [
        ("rebook --days=-1", "--days"),
        ("rebook --days 28", "--days"),
        ("rebook --shift 721", "--shift"),
        ("rebook --service Pediatria", "no service “Pediatria”"),
        ("rebook --break lunch", "--break"),
        ("rebook --break 14:00-12:30", "must end after it starts"),
        ("rebook --break 23:00-25:00", "on the same day"),
        ("rebook --break 12:30-14:00=Pediatria", "no service “Pediatria”"),
        ("relocate --service=", "Name the service"),
        ("relocate --service Pediatria", PHYSIO),
        ("relocate --service Fisioterapia --growth=-5", "--growth"),
        ("relocate --service Fisioterapia --growth nan", "--growth"),
        ("relocate --service Fisioterapia --places 3", "--open"),
        ("relocate --service Fisioterapia --open S --places 0", "--places"),
        ("relocate --service Fisioterapia --open Atlântida", "“Atlântida”"),
        ("relocate --service Fisioterapia --open 38.0,-7.9", "point"),
        ("advise --growth 50", "--relocate"),
        ("advise --relocate Pediatria", "no service “Pediatria”"),
        ("advise --relocate Fisioterapia --growth 5000", "--growth"),
        ("advise --break 12:30-14:00=Pediatria", "no service “Pediatria”"),
    ],
)
def test_a_bad_flag_is_bad_input_and_is_named(tmp_path, flags, why):
    command, *rest = flags.split()
    done = run(command, two_clinics(0), tmp_path, *rest)
    assert (done.code, done.out) == (2, "")
    assert why in done.err


def test_a_service_cannot_be_named_if_the_file_has_none(tmp_path):
    problem = two_clinics(0)
    unnamed = problem.with_requests(replace(each, service="") for each in problem.requests)
    done = run("relocate", unnamed, tmp_path, "--service", PHYSIO)
    assert (done.code, "names no service" in done.err) == (2, True)
