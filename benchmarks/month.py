"""A unit's month, each work beside the baseline. Name some of `WORKS`, or none for all."""

import csv
import json
import os
import subprocess
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from pathlib import Path

import numpy as np

from benchmarks.harness import ROOT, SCRATCH, SHARED, Run, baseline, boleia, header, row, timed
from benchmarks.waiting import drawn, press
from tests.support.browser import Manager, chromium, dashboard

MONTH, WESSEX = SHARED / "cases" / "month-beja", SHARED / "cases" / "dialysis-wessex"
ROADS = SHARED / "maps" / "alentejo_2024.osm.pbf"
PLACES = (
    *("--facilities", MONTH / "facilities.csv", "--carriers", MONTH / "carriers.csv"),
    *("--roads", ROADS),
)
WRITE_FILES = """
import sys, time, warnings
from dashboard import plan_case, write_outputs
from data import read_case
warnings.simplefilter("ignore")
requests, facilities, carriers, roads, folder = sys.argv[1:]
result = plan_case(read_case(requests, facilities=facilities, carriers=carriers, roads=roads))
began = time.perf_counter()
write_outputs(result, folder)
print(time.perf_counter() - began)
"""
RECONCILE = """
import json, sys, time, warnings
from dashboard import Result, plan_case
from data import read_case
warnings.simplefilter("ignore")
requests, facilities, carriers, roads = sys.argv[1:]
case = read_case(requests, facilities=facilities, carriers=carriers, roads=roads)
began = time.perf_counter()
result = plan_case(case)
planned = time.perf_counter()
found = Result(case, result.scenario, result.plan).reconciliation  # prices the groups afresh
seconds = [time.perf_counter() - planned, planned - began]
prices = [f"{e.value:.3f}" for e in found.findings if e.name == "per_km"]
inflated = {each.rows for each in found.bills if int(each.rows[0].group) % 100 == 0}
listed = {each.bill.rows for each in found.queries}
outcome = (
    f"€{' and €'.join(prices)} a km; {len(listed & inflated)} of {len(inflated)} inflated bills "
    f"listed, and {len(listed - inflated)} others"
)
print(json.dumps({"seconds": seconds, "bills": len(found.bills), "outcome": outcome}))
"""


def trees() -> Iterator[tuple[Path, dict[str, str]]]:
    """This commit and the baseline, each with a data folder of its own."""
    for name, tree in (("now", ROOT), ("then", baseline())):
        yield tree, {"BOLEIA_HOME": str(SCRATCH / name), "PYTHONPATH": str(tree)}


def compare(work: str, seconds: list[float], *notes: str) -> None:
    ours, theirs = seconds
    row(work, f"{ours:.1f}", f"{theirs:.1f}", f"{ours / theirs:.0%}", *(notes or ("", "")))


def outcome(run: Run) -> str:
    cost, bound = run.json["plan_cost"], run.json["lower_bound"]
    gap = f"within {cost / bound - 1:.2%}" if bound else "no bound"
    return f"€{cost:,.2f}, {'optimal' if run.json['optimal'] else gap}, {run.megabytes:.0f} MB"


def plans(work: str, *arguments: object) -> None:
    runs = [boleia("plan", *arguments, tree=tree, **env) for tree, env in trees()]
    compare(work, [each.seconds for each in runs], *map(outcome, runs))


def plan() -> None:
    plans("The month, `plan --json`", MONTH / "requests.csv", *PLACES)


def allowances() -> None:
    scenario = SCRATCH / "allowances.toml"
    scenario.write_text('[rules]\nmix_facilities = true\ndetour_reading = "per_pick_up"\n')
    arguments = MONTH / "requests.csv", *PLACES, "--scenario", scenario
    plans("Several facilities, detour per pick-up", *arguments)


def year() -> None:
    """The first four weeks thirteen times, with the single appointments dealt to new homes."""
    with (MONTH / "requests.csv").open(encoding="utf-8-sig", newline="") as file:
        month = list(csv.DictReader(file))
    first, chance = date.fromisoformat(month[0]["Data"]), np.random.default_rng(0)
    weeks = [each for each in month if (date.fromisoformat(each["Data"]) - first).days < 28]
    journeys = Counter(each["Utente"] for each in month)
    singles = [each for each in weeks if journeys[each["Utente"]] == 1]
    series = [each for each in weeks if journeys[each["Utente"]] > 1]
    with (SCRATCH / "year.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(month[0]))
        writer.writeheader()
        for turn in range(13):
            dealt = [
                {**each, "Utente": f"{each['Utente']}-{turn}", "Morada": ""}
                | {key: singles[at][key] for key in ("Código postal", "Localidade", "Concelho")}
                | {key: float(singles[at][key]) + chance.normal(0, 5e-4) for key in _POSITION}
                for each, at in zip(singles, chance.permutation(len(singles)), strict=True)
            ]
            for each in (*series, *dealt):
                day = date.fromisoformat(each["Data"]) + timedelta(28 * turn)
                writer.writerow({**each, "Data": day})
    plans(f"A year of {13 * len(weeks):,} journeys", SCRATCH / "year.csv", *PLACES)


_POSITION = "Latitude", "Longitude"


def wessex() -> None:
    files = WESSEX / "requests.csv", "--facilities", WESSEX / "facilities.csv"
    matrix, seconds, notes = ("--matrix", WESSEX / "matrix.csv.gz"), [], []
    for tree, env in trees():
        runs = [boleia("plan", *files, *matrix, "--seed", n, tree=tree, **env) for n in range(5)]
        proven, cost = sum(e.json["optimal"] for e in runs), max(e.json["plan_cost"] for e in runs)
        changing = max(map(with_changing_company, runs))
        seconds.append(max(each.seconds for each in runs))
        notes.append(f"€{cost:,.2f}, {proven} of 5 proven, {changing} change company")
    compare("Wessex's dialysis week, the worst of five", seconds, *notes)


def with_changing_company(run: Run) -> int:
    """The patients whose companions differ from day to day. In Wessex, their days are alike."""
    company = defaultdict(set)
    for trip in run.json["trips"]:
        for patient in trip["patients"]:
            company[patient].add(frozenset(trip["patients"]))
    return sum(len(each) > 1 for each in company.values())


def ledger() -> None:
    """The month's groups, billed 8% dearer with a spread of 3%: reconciled, and planned."""
    paths = [MONTH / f"{name}.csv" for name in ("facilities", "carriers")]
    command = [sys.executable, "-c", RECONCILE, write_ledger(), *paths, ROADS]
    _, env = next(trees())
    found = json.loads(subprocess.check_output(command, cwd=ROOT, env=os.environ | env))
    work = f"A ledger of {found['bills']:,} trips, beside planning it in this commit"
    compare(work, found["seconds"], found["outcome"], "")


def write_ledger() -> Path:
    """Write the month with its groups and what was paid. Every hundredth bill is 50% too high."""
    with (MONTH / "requests.csv").open(encoding="utf-8-sig", newline="") as file:
        month = list(csv.DictReader(file))
    row_of = {(each["Utente"], each["Data"]): each for each in month}
    arguments = MONTH / "requests.csv", *PLACES, "--algorithm", "constructive"
    chance = np.random.default_rng(0)
    for number, trip in enumerate(boleia("plan", *arguments).json["trips"]):
        euros = trip["cost"] * 1.08 * chance.normal(1, 0.03) * (1 if number % 100 else 1.5)
        for place, patient in enumerate(trip["patients"], start=1):
            share = f"{euros / len(trip['patients']):.2f} €".replace(".", ",")
            row_of[patient, trip["date"]].update(Grupo=number, Ordem=place, Valor=share)
    with (SCRATCH / "ledger.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, list(month[0]))
        writer.writeheader()
        writer.writerows(month)
    return SCRATCH / "ledger.csv"


def files() -> None:
    paths = [MONTH / f"{name}.csv" for name in ("requests", "facilities", "carriers")]
    command = [sys.executable, "-c", WRITE_FILES, *paths, ROADS, SCRATCH / "files"]
    seconds = [
        float(subprocess.check_output(command, cwd=tree, env=os.environ | env))
        for tree, env in trees()
    ]
    compare("The month's files", seconds)


def browser() -> None:
    waits: dict[str, list[float]] = defaultdict(list)
    notes: dict[str, list[str]] = defaultdict(list)
    with chromium() as running:
        for tree, env in trees():
            boleia("region", "add", "Alentejo", "--roads", ROADS, "--offline", tree=tree, **env)
            with dashboard(SCRATCH, **env) as server:
                manager = Manager(running, server.url)
                manager.page.set_default_timeout(900_000)
                for work, seconds, note in _explore(manager):
                    waits[work].append(seconds)
                    notes[work].append(note)
                manager.page.context.close()
    for work, seconds in waits.items():
        compare(f"In the browser: {work}", seconds, *notes[work])


def _explore(manager: Manager) -> Iterator[tuple[str, float, str]]:
    """Each wait, from the click to the drawn answer, with the plan's cost as the page shows it."""

    def planned() -> None:
        press(manager, "Plan", "alone −")
        drawn(manager, "path.route, canvas")

    def plan_with(label: str, value: int) -> tuple[float, str]:
        manager.click("3 Rules")
        manager.type(label, value)
        return timed(planned)[1], " / ".join(manager.figures()[:3])

    manager.upload("Excel or CSV", MONTH / "requests.csv")
    manager.click("Next: locations")
    manager.upload("A file of them", MONTH / "facilities.csv")
    manager.click("Next: rules and fleet")
    yield "the first plan", timed(planned)[1], " / ".join(manager.figures()[:3])
    yield "a detour of 7 km", *plan_with("Longest detour (km)", 7)
    plan_with("Longest detour (km)", 10)
    manager.click("5 What if", "Ask a question")
    yield "a question", timed(press, manager, "detour limit save", "The legal 10 km")[1], ""
    manager.settle()
    yield "six seats", *plan_with("People on board", 6)


WORKS: dict[str, Callable[[], None]] = {
    each.__name__: each for each in (plan, wessex, browser, allowances, year, files, ledger)
}

if __name__ == "__main__":
    for tree, env in trees():  # compiled, and the map converted, before any clock starts
        boleia("prepare", tree=tree, **env)
        boleia("plan", MONTH / "week.csv", *PLACES, "--generations", 0, tree=tree, **env)
    header("Work", "Seconds", "Baseline's", "Share", "Plan", "Baseline's plan")
    for name in sys.argv[1:] or WORKS:
        WORKS[name]()
