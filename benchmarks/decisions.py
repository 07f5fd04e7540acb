"""Rotas, the guide, clinics and advice, each against its target and the plan with no change.

Name some of `WORKS`, or none for all. `--scale 0.1` gives each search a tenth of its seconds.
A `long-` row compares with the last `advice-` row of its name, which is kept in `KEPT`.
"""

import argparse
import csv
import gzip
import json
import runpy
import sys
import tempfile
from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, cached_property, partial
from pathlib import Path
from statistics import fmean

from benchmarks.harness import SCRATCH, SHARED, Run, above, boleia, header, row, timed
from dashboard import Result, summarise
from dashboard.study.answers import Changes
from data import Case, preset, read_case
from solver import Facility, Group, Problem, Request, Stop, audit, solve
from solver.what_if import guide
from solver.what_if.rebooking.moves import Terms, with_moves
from tests.support.problems import with_rules
from tests.support.rebooking import as_printed, faults, grouped, lasting_faults, plain

BEJA, WESSEX = SHARED / "cases" / "month-beja", SHARED / "cases" / "dialysis-wessex"
KEPT = Path(tempfile.gettempdir()) / "boleia-decisions"
ANY_SWAP = Terms(720, swap_only=True, days=6)
SWAP_FLAGS = "--swap-only", "--days", 6, "--shift", 720
DIALYSIS, PHYSIO, GROWTH = "Hemodiálise", "Fisioterapia", 100
ADVICE_FLAGS = "--relocate", PHYSIO, "--growth", GROWTH
BASELINE_SECONDS, LONGER = 30, 5
LEAST_GUIDE, LEAST_ADVICE, MOST_APART = 0.04, 0.22, 0.10


@dataclass(frozen=True)
class Unit:
    """A shared case's requests, for all of their days or for some."""

    requests: Path
    first_day: date | None = None
    last_day: date | None = None

    @property
    def files(self) -> dict[str, Path]:
        folder = self.requests.parent
        if folder == WESSEX:
            return {"facilities": folder / "facilities.csv", "matrix": folder / "matrix.csv.gz"}
        places = {name: folder / f"{name}.csv" for name in ("facilities", "carriers")}
        return places | {"roads": SHARED / "maps" / "alentejo_2024.osm.pbf"}

    @cached_property
    def case(self) -> Case:
        days = {"first_day": self.first_day, "last_day": self.last_day}
        return read_case(self.requests, **self.files, **days, on_warning=lambda _: None)

    @cached_property
    def problem(self) -> Problem:
        return self.case.problem(preset())

    def reference(self, key: str) -> float:
        return json.loads(self.requests.with_name("reference.json").read_text("utf-8"))[key]

    def run(self, command: str, *flags: object) -> Run:
        files = (each for name, file in self.files.items() for each in (f"--{name}", file))
        return boleia(command, self.requests, *files, *flags)


WEEK, MONTH = Unit(BEJA / "week.csv"), Unit(BEJA / "requests.csv")
ENGLAND = Unit(WESSEX / "requests.csv")


def checked(unit: Unit, found: dict, *, swaps: Terms | None, clinics: Terms | None) -> None:
    """The new bookings against the file's: first their days and times, and then their clinics."""
    problem, unchanged = unit.problem, Terms(moves=0)
    assert not found["unplanned"], found["unplanned"]
    new = as_printed(problem.requests, found)
    pairs = zip(problem.requests, new, strict=True)
    retimed = problem.with_requests(replace(now, facility=was.facility) for was, now in pairs)
    broken = faults(problem, swaps or unchanged, retimed.requests)
    broken |= faults(retimed, clinics or unchanged, new)
    if not (site := clinics and clinics.site):
        growth = (clinics.service, clinics.growth) if clinics else ()
        broken |= lasting_faults(problem.requests, new, *growth)
    assert not broken, broken
    rules = {key: found[key] for key in ("detour_reading", "mix_facilities")}
    moved = problem.with_requests(new, *[site] * bool(site))
    scenario = with_rules(problem.scenario, **rules)
    if scenario == problem.scenario:
        refereed(moved, found)
    else:  # the referee knows only the strict reading of the law
        groups = (Group(tuple(each.id for each in own)) for own, _ in riders(moved, found))
        plan = audit(replace(moved, scenario=scenario), groups)
        assert plan.lawful
        assert abs(plan.cents / 100 - found["plan_cost"]) < 0.01


def riders(problem: Problem, found: dict) -> list[tuple[list[Request], dict]]:
    """Each trip's requests in pick-up order, and the trip."""
    booked = {(e.label, str(e.day), clock(e.time)): e for e in problem.requests}
    return [
        ([booked[e["id"], trip["date"], e["appointments"][0]] for e in trip["rides"]], trip)
        for trip in found["trips"]
    ]


def refereed(problem: Problem, found: dict) -> None:
    """Day by day and facility by facility."""
    sys.path.append(str(SHARED))  # one referee imports the other
    referee, total = runpy.run_path(str(SHARED / "referee_sns.py"))["SnsCase"], 0.0
    for part in grouped(riders(problem, found), lambda e: (e[0][0].day, e[0][0].facility)).values():
        requests, trips = [e for own, _ in part for e in own], [trip for _, trip in part]
        assert len({(each.day, each.facility) for each in requests}) == 1
        plan = {
            "trips": [{"patients": [each.id for each in own]} for own, _ in part],
            "plan_cost": sum(each["cost"] for each in trips),
            "individual_cost": sum(each["individual_cost"] for each in trips),
            "extra_minutes_mean": fmean(e["extra_minutes"] for t in trips for e in t["rides"]),
        }
        cost, wrong = referee(as_a_case(problem, requests)).judge(plan)
        assert not wrong, wrong
        total += cost
    assert abs(total - found["plan_cost"]) < 0.01 * len(found["trips"])


def as_a_case(problem: Problem, requests: list[Request]) -> Path:
    """One facility's day as the referee reads it. With no carriers, trips start at the facility."""
    facility, folder = problem.facility[requests[0].facility], SCRATCH / "refereed"
    bases = {f"base {each.id}": each.place for each in problem.carriers} or {"hub": facility.place}
    places = {"hub": facility.place, **bases, **{each.id: each.home for each in requests}}
    legs = problem.distances.between(places.values()).slowed(problem.scenario.traffic_margin or 0)
    assert all(each.journey == "round" for each in requests)
    files = {
        "facilities.csv": [("id", "municipality"), ("hub", plain(facility.municipality) or "?")],
        "carriers.csv": [("id",), *zip(bases)],
        "requests.csv": [
            ("id", "time", "duration_min", "companions", "mobility", "municipality"),
            *(
                (
                    e.id,
                    clock(e.time),
                    e.duration_min,
                    e.companions,
                    e.mobility,
                    plain(e.municipality),
                )
                for e in requests
            ),
        ],
    }
    folder.mkdir(exist_ok=True)
    for name, rows in files.items():
        with (folder / name).open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
    with gzip.open(folder / "matrix.csv.gz", "wt", 1, newline="") as file:
        rows = ((a, b, *legs.leg(places[a], places[b])) for a in places for b in places)
        csv.writer(file).writerows([("from", "to", "km", "minutes"), *rows])
    return folder


def clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


@cache
def no_change(unit: Unit, scale: float) -> float:
    found = unit.run("plan", "--seconds", scale * BASELINE_SECONDS).json
    checked(unit, found, swaps=None, clinics=None)
    return found["plan_cost"]


def verdict(is_met: bool) -> str:
    return "yes" if is_met else "NO"


def against(work: str, unit: Unit, run: Run, key: str, slack: float, scale: float) -> None:
    """Show a run whose cost may be above a reference by the share `slack`."""
    found, target = run.json, unit.reference(key)
    notes = [f"{len({each['id'] for each in found['moves']})} people"]
    notes += [f"bound {found['rota_bound']:,.2f}"] if found["rota_bound"] else []
    notes += [f"{each['town']} {each['saving']:,.0f}" for each in found.get("sites", ())[:3]]
    row(
        work,
        f"{run.seconds:.0f}",
        no_change(unit, scale),
        found["plan_cost"],
        f"`{key}` {target:,.2f}" + (f" + {slack:.1%}" if slack else ""),
        above(found["plan_cost"], target),
        verdict(found["plan_cost"] <= target * (1 + slack)),
        "; ".join(notes),
    )


def swaps(unit: Unit, service: str, seconds: int, key: str, slack: float, scale: float) -> None:
    run = unit.run("rebook", *SWAP_FLAGS, "--service", service, "--seconds", scale * seconds)
    checked(unit, run.json, swaps=replace(ANY_SWAP, service=service), clinics=None)
    work = f"Swaps, {service or 'all services'}, {unit.requests.parent.name}"
    against(work, unit, run, key, slack, scale)


def clinic(scale: float) -> None:
    run = WEEK.run("relocate", "--service", PHYSIO, "--growth", GROWTH, "--seconds", scale * 30)
    checked(WEEK, run.json, swaps=None, clinics=Terms(service=PHYSIO, growth=GROWTH))
    against("Physiotherapy's clinics", WEEK, run, "nearest_physiotherapy", 0, scale)


def site(scale: float) -> None:
    run = WEEK.run("relocate", "--service", DIALYSIS, "--open", "best", "--seconds", scale * 60)
    best = run.json["sites"][0]
    opened = Facility(best["facility"], best["town"], tuple(best["place"]), best["municipality"])
    checked(WEEK, run.json, swaps=None, clinics=Terms(service=DIALYSIS, site=opened))
    against("A new site for dialysis", WEEK, run, "dialysis_in_moura", 0, scale)


def booking_guide(scale: float) -> None:
    """Made from the month's first two weeks, and tried on the next two."""
    seen, unseen = (
        Unit(MONTH.requests, date(2027, 3, first), date(2027, 3, first + 13)) for first in (1, 15)
    )
    problem, stop = unseen.problem, Stop(scale * BASELINE_SECONDS)
    lines, deriving = timed(guide.derive, seen.problem)
    moves, dealing = timed(guide.dealt_by, problem, lines)
    costs = []
    for own in ((), moves):
        plan = solve(with_moves(problem, own), stop)
        result = Result(unseen.case, problem.scenario, plan, changes=Changes(own))
        checked(unseen, summarise(result), swaps=ANY_SWAP, clinics=None)
        costs.append(plan.cents / 100)
    before, after = costs
    row(
        "The guide, on two weeks that it has not seen",
        f"{deriving + dealing:.0f}",
        before,
        after,
        f"{LEAST_GUIDE:.0%} below no change",
        above(after, before),
        verdict(after <= (1 - LEAST_GUIDE) * before),
        f"{len(lines)} lines; {len(moves)} bookings dealt anew",
    )


def advised(unit: Unit, seconds: float, *flags: object) -> Run:
    run = unit.run("advise", *ADVICE_FLAGS, *flags, "--seconds", seconds)
    checked(unit, run.json, swaps=ANY_SWAP, clinics=Terms(service=PHYSIO, growth=GROWTH))
    assert abs(sum(savings(run.json).values()) - run.json["gain_over_today"]) < 0.01
    return run


def savings(found: dict) -> dict[str, float]:
    return defaultdict(float, {each["kind"]: each["saving"] for each in found["actions"]})


def kept(unit: Unit, scale: float) -> Path:
    KEPT.mkdir(exist_ok=True)
    return KEPT / f"{unit.requests.stem}-{scale:g}.json"


def advice(name: str, unit: Unit, seconds: int, scale: float) -> None:
    """With the law's allowance, and without it so that the referee can judge the plan."""
    for flags in ((), ("--without", "allowance")):
        run = advised(unit, scale * seconds, *flags)
        cost, today = run.json["plan_cost"], run.json["today_cost"]
        if not flags:
            kept(unit, scale).write_text(json.dumps(run.json), "utf-8")
        row(
            f"Advice, {name}" + ", without the allowance" * bool(flags),
            f"{run.seconds:.0f}",
            no_change(unit, scale),
            cost,
            f"{LEAST_ADVICE:.0%} below today's {today:,.2f}",
            above(cost, today),
            verdict(cost <= (1 - LEAST_ADVICE) * today),
            "; ".join(f"{kind} {euros:,.0f}" for kind, euros in savings(run.json).items()),
        )


def long_advice(name: str, unit: Unit, seconds: int, scale: float) -> None:
    if not kept(unit, scale).exists():
        advice(name, unit, seconds, scale)
    short = savings(json.loads(kept(unit, scale).read_text("utf-8")))
    run = advised(unit, LONGER * scale * seconds)
    long = savings(run.json)
    apart = {
        kind: short[kind] / long[kind] - 1 if long[kind] else 1.0 for kind in {**long, **short}
    }
    worst = max(apart.values(), key=abs)
    row(
        f"Advice, {name}, {LONGER} times as long",
        f"{run.seconds:.0f}",
        no_change(unit, scale),
        run.json["plan_cost"],
        f"each action of the short run within {MOST_APART:.0%}",
        f"{worst:+.2%}",
        verdict(abs(worst) <= MOST_APART),
        "; ".join(f"{kind} {short[kind]:,.0f} of {long[kind]:,.0f}" for kind in apart),
    )


WORKS = {
    "rota": partial(swaps, WEEK, DIALYSIS, 30, "dialysis_in_one_shift", 0.005),
    "wessex": partial(swaps, ENGLAND, "dialysis", 60, "in_one_shift", 0.02),
    "swaps": partial(swaps, WEEK, "", 60, "rota_guide_and_swaps", 0),
    "clinic": clinic,
    "site": site,
    "guide": booking_guide,
    "advice-week": partial(advice, "the week", WEEK, 90),
    "advice-month": partial(advice, "the month", MONTH, 120),
    "long-week": partial(long_advice, "the week", WEEK, 90),
    "long-month": partial(long_advice, "the month", MONTH, 120),
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("works", nargs="*", metavar="WORK", help=", ".join(WORKS))
    parser.add_argument("--scale", type=float, default=1.0, help="of every search's seconds")
    options = parser.parse_args()
    if unknown := set(options.works) - WORKS.keys():
        parser.error(f"no such work: {', '.join(sorted(unknown))}")
    boleia("rebook", "--generations", 1)  # compiled before any clock starts
    if set(options.works) != {"wessex"}:
        WEEK.run("locate")  # and the map converted
    header("Work", "Seconds", "No change €", "Found €", "Target", "Against it", "Met", "Notes")
    for work in options.works or WORKS:
        WORKS[work](options.scale)
