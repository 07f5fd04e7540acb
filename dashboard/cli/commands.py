"""The commands `plan`, `report`, `check`, `locate`, `top` and `prepare`.

Each takes the parsed flags and the console, and returns the exit code.
"""

import argparse
import contextlib
import signal
import threading
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from dashboard.cli import inputs, results, sheets
from dashboard.cli.console import Console
from dashboard.study import advice, preparing, search_time, stored_form
from dashboard.study.planning import plan_case
from dashboard.study.result import Result
from dashboard.text import cautions
from data.case.files import open_locator, open_pipeline
from data.rows.top_instances import read_top
from data.scenarios.files import write_scenario
from data.storage import load
from data.tables.sheets import MAX_FILE
from solver import Algorithm, Group, InputError, Stop, audit
from solver.compiled import uncompiled
from solver.model.messages import msg
from solver.sharing.reordering import with_surplus_km
from solver.top.solving import solve_top
from solver.what_if.rebooking.moves import Terms

ADVICE_GENERATIONS = 2


def plan(options: argparse.Namespace, console: Console) -> int:
    scenario, case = inputs.scenario_of(options), inputs.case_of(options, console)
    with stop_of(options, search_time.thorough_seconds(case.demand.requests)) as stop:
        result = plan_case(
            case,
            scenario,
            stop,
            options.seed,
            algorithm=Algorithm(options.algorithm),
            on_progress=console.progress,
        )
    results.show(result, console, further=sheets.warnings(result, options))
    results.show_proof_and_moves(result, console)
    write_with_advice(result, options, console)
    return 0


def report(options: argparse.Namespace, console: Console) -> int:
    """Show a saved study's current result, without planning it again."""
    study, say = load(options.study, stored_form.read_study, stored_form.MAX_FILE), console.say
    if not (result := study.scenario.result):
        raise InputError(
            msg("This study's scenario has no result. Open it in the dashboard, plan, and save it.")
        )
    stale = [cautions.OUT_OF_DATE] * study.is_out_of_date(study.scenario)
    further = [*stale, *sheets.warnings(result, options)]
    results.show(result, console, further=further, more={"out_of_date": bool(stale)})
    results.show_proof_and_moves(result, console)
    if options.out:
        from dashboard.outputs import bundle  # noqa: PLC0415 - slow to import

        study.unit = options.unit or study.unit
        bundle.write_files(bundle.of_study(study, say, sheets.days_of(options)), options.out)
    return 0


def write_with_advice(result: Result, options: argparse.Namespace, console: Console) -> None:
    """Write the output files, if `--out` was given, with advice for the report if it has none.

    The advice takes a search of its own, no longer than the plan's if that was limited.
    """
    if not options.out:
        return
    from dashboard.outputs import bundle  # noqa: PLC0415 - slow to import

    usual = search_time.advice_seconds(len(result.problem.requests))
    if not (result.moves or "advice" in result.answers) and advice.can_be_advised(result):
        with stop_of(options, usual) as stop:
            seconds = stop.seconds and min(usual, stop.seconds)
            generations = stop.generations and min(ADVICE_GENERATIONS, stop.generations)
            shorter = replace(stop, seconds=seconds, generations=generations)
            result.answers["advice"] = advice.advise(
                result, Terms(), shorter, options.seed, on_progress=console.progress
            )
    days = sheets.days_of(options)
    files = bundle.makers(result, result.scenario.name, [], console.say, options.unit, days)
    bundle.write_files(files, options.out)


def check(options: argparse.Namespace, console: Console) -> int:
    """Price and audit the file's own groups beside what was paid. Return 1 if they break a rule."""
    scenario, file = inputs.scenario_of(options), inputs.request_file_of(options)
    if not ("group" in file.table.columns or file.reading.ledger):
        raise InputError(msg("There is no grouping to check. Add the columns “group” and “order”."))
    case = inputs.case_of(options, console, file)
    problem, demand = case.problem(scenario), case.demand
    audited = with_surplus_km(problem, audit(problem, map(Group, demand.practice or ())))
    audited = replace(audited, breaches=(*audited.breaches, *demand.practice_breaches))
    # A ledger is set beside the same today as in a plan: estimated, or in the shortest orders.
    is_today = not demand.ledger or (demand.practice and demand.practice_is_ordered)
    result = Result(case, scenario, audited, known_practice=audited if is_today else None)
    results.show(
        result, console, against_today=False, with_trips=bool(demand.practice or not demand.ledger)
    )
    results.show_ledger(result, console)
    if options.out:
        _write_ledger(result, options.out, console)
    return 0 if audited.lawful else 1


def _write_ledger(result: Result, folder: Path, console: Console) -> None:
    """Write the finance office's workbook, and a scenario with the ledger's prices."""
    from dashboard.outputs import bundle, ledger  # noqa: PLC0415 - slow to import

    found = result.reconciliation
    if not (found and found.bills):
        raise InputError(
            msg("Nothing was written. --out needs trips to compare, with a group and an amount.")
        )
    files = {
        "ledger.xlsx": lambda: ledger.ledger_workbook(result, found, console.say),
        "prices.toml": lambda: write_scenario(found.adopted_in(result.scenario)),
    }
    bundle.write_files(files, folder)


def locate(options: argparse.Namespace, console: Console) -> int:
    """Place the file's addresses, and list where each row was placed."""
    file, say = inputs.request_file_of(options), console.say
    reading = file.reading
    file.require_none(() if options.skip_bad_rows else reading.problems)
    console.warn(*file.table.notes)
    locator = open_locator(options.region, options.roads, options.addresses, options.postcodes)
    # Facilities are needed only if some patient is collected at one.
    facilities = options.facilities if any(each.origin for each in reading.entries) else None
    homes = open_pipeline(reading, locator, facilities, options.destination).homes()
    found: dict[int, dict[str, object]] = {
        each.row: {
            "id": each.id,
            "lat": None,
            "lon": None,
            "precision": "none",
            "needs_review": needs_review,
            "municipality": None,
            "reason": say.show(each.message),
            "uncertainty_km": None,
        }
        for needs_review, left_out in (
            (True, reading.problems),
            (False, (*reading.withdrawn, *reading.missed)),
        )
        for each in left_out
    }
    for entry in reading.entries:
        home = homes[entry.row]
        lat, lon = (round(each, 6) for each in home.point) if home.point else (None, None)
        found[entry.row] = {
            "id": entry.request.id,
            "lat": lat,
            "lon": lon,
            "precision": home.precision,
            "needs_review": home.doubt is not None,
            "municipality": entry.request.municipality or home.municipality or None,
            "reason": say.show(home.doubt) if home.doubt else None,
            "uncertainty_km": home.uncertainty_km,
        }
    rows = [found[row] for row in sorted(found)]
    if console.wants_json:
        console.json(rows)
    else:
        keys = ("id", "lat", "lon", "precision", "uncertainty_km", "municipality", "reason")
        console.table([keys, *([str(row[key] or "") for key in keys] for row in rows)])
    return 0


def top(options: argparse.Namespace, console: Console) -> int:
    """Solve a Team Orienteering instance, and show its score and routes."""
    instance = load(options.instance, read_top, MAX_FILE)
    with stop_of(options, search_time.TOP_SECONDS) as stop:
        found = solve_top(
            instance,
            stop,
            options.seed,
            algorithm=Algorithm(options.algorithm),
            on_compile=console.compiling,
        )
    console.json_or_lines(
        {"score": found.score, "routes": found.routes},
        console.say("The routes score {score} in all.", score=found.score),
        *(" ".join(map(str, route)) for route in found.routes),
    )
    return 0


@contextlib.contextmanager
def stop_of(options: argparse.Namespace, usual_seconds: float) -> Iterator[Stop]:
    """Yield the stop that the flags ask for, which Ctrl+C also triggers.

    The first Ctrl+C ends the search and keeps the best so far; the second ends the program.
    """
    interrupted, previous = threading.Event(), signal.getsignal(signal.SIGINT)

    def on_interrupt(*_: object) -> None:
        interrupted.set()
        signal.signal(signal.SIGINT, previous)

    unlimited = options.seconds is None and options.generations is None
    stop = Stop(
        usual_seconds if unlimited else options.seconds, options.generations, interrupted.is_set
    )
    signal.signal(signal.SIGINT, on_interrupt)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, previous)


def prepare(_: argparse.Namespace, console: Console) -> int:
    """Compile whatever part of the solver is not compiled yet."""
    compiled = uncompiled()
    if compiled:
        preparing.prepare()
    if console.wants_json:
        console.json({"compiled": compiled})
    return 0
