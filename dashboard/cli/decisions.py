"""The commands `rebook`, `relocate` and `advise`.

Each takes the parsed flags and the console, and returns the exit code.
"""

import argparse
import re
from collections.abc import Mapping
from dataclasses import replace

from dashboard.cli import inputs, results, sheets
from dashboard.cli.commands import stop_of, write_with_advice
from dashboard.cli.console import Console
from dashboard.outputs import decision_summary
from dashboard.study import advice, decisions, questions, search_time
from dashboard.study.answers import Answer
from dashboard.study.result import Result
from dashboard.text import action_sentences, decision_tables, what_if_sentences
from data.addresses import postcodes
from data.case import sites
from data.case.locator import Locator
from data.storage import load
from solver import Facility, InputError, Plan
from solver.model.messages import msg
from solver.what_if.rebooking.moves import MOST_DAYS, MOST_GROWTH, MOST_SHIFT_MIN, Break, Terms

_BREAK = re.compile(r"(\d\d?)[:h]([0-5]\d) ?[-–] ?(\d\d?)[:h]([0-5]\d)(?:=(.+))?")
_POINT = re.compile(r"(-?\d{1,2}\.\d+), ?(-?\d{1,3}\.\d+)")


def rebook(options: argparse.Namespace, console: Console) -> int:
    """Choose appointment times and groups together, and show the plan with its moves."""
    if not 0 <= options.shift <= MOST_SHIFT_MIN:
        raise InputError(msg("--shift takes minutes from 0 to {most}.", most=MOST_SHIFT_MIN))
    if (options.moves or 0) < 0:
        raise InputError(msg("--moves takes a number of 0 or more."))
    if not 0 <= options.days <= MOST_DAYS:
        raise InputError(msg("--days takes a number from 0 to {most}.", most=MOST_DAYS))
    limits = options.shift, options.moves, options.swap_only, (), options.days, options.service
    terms, booked = Terms(*limits, _breaks(options)), _unplanned(options, console)
    with stop_of(options, questions.usual_seconds("rebooking", booked)) as stop:
        answer = decisions.ask_rebooking(
            booked, terms, stop, options.seed, on_progress=console.progress
        )
    return _show(booked, answer, options, console)


def relocate(options: argparse.Namespace, console: Console) -> int:
    """Choose the clinic of one service's patients, among its own or with a new one."""
    if not options.service.strip():
        raise InputError(msg("Name the service whose patients may change clinic."))
    if options.places is not None and (options.places < 1 or not options.site):
        raise InputError(msg("--places takes a number of 1 or more, and goes with --open."))
    terms = Terms(service=options.service, growth=_growth(options), places=options.places)
    booked, hear = _unplanned(options, console), console.progress
    places = _places(booked, options) if options.site else None
    with stop_of(options, questions.usual_seconds("relocation", booked)) as stop:
        if places is None:
            answer = decisions.ask_rebooking(
                booked, terms, stop, options.seed, on_progress=hear, question="relocation"
            )
        else:
            answer = decisions.ask_where_to_open(
                booked, terms, places, stop, options.seed, on_progress=hear
            )
    return _show(booked, answer, options, console)


def advise(options: argparse.Namespace, console: Console) -> int:
    """Show the actions in order, and the plan after them all."""
    if options.growth is not None and not options.relocate:
        raise InputError(msg("--growth goes with --relocate. Name the service too."))
    terms = Terms(breaks=_breaks(options))
    if options.relocate:
        terms = replace(terms, service=options.relocate, growth=_growth(options))
    booked = _unplanned(options, console)
    if booked.scenario.rules.beyond_law:
        raise InputError(
            msg("These rules are looser than the law allows. Advice needs lawful ones.")
        )
    with stop_of(options, search_time.advice_seconds(len(booked.as_booked.requests))) as stop:
        answer = advice.advise(
            booked, terms, stop, options.seed, without=options.without, on_progress=console.progress
        )
    return _show(booked, answer, options, console)


def _unplanned(options: argparse.Namespace, console: Console) -> Result:
    """Return the case and scenario that the flags describe, as a result with no plan yet."""
    scenario = inputs.scenario_of(options)
    return Result(inputs.case_of(options, console), scenario, Plan(()))


def _show(booked: Result, answer: Answer, options: argparse.Namespace, console: Console) -> int:
    """Show the plan of an answer's last option, and what the answer says of it."""
    answer.chosen, answer.ticked = len(answer.options) - 1, answer.question != "advice"
    result, say = questions.adopted(booked, answer, answer.option), console.say
    result.estimate_today(console.compiling)
    more: Mapping[str, object] = decision_summary.as_json(result, answer, say)
    results.show(result, console, further=sheets.warnings(result, options), more=more)
    if answer.question != "advice":
        results.show_proof_and_moves(result, console)
    if not console.wants_json:
        rows = decision_tables.site_rows(result, answer, say) if answer.sites else []
        if answer.question == "advice":
            rows = [[*row[1:], row[0]] for row in action_sentences.action_rows(result, say)]
        if rows:
            console.lines("")
            console.table(rows)
        console.lines("", *what_if_sentences.in_words(result, answer, say))
    write_with_advice(result, options, console)
    return 0


def _growth(options: argparse.Namespace) -> float:
    growth: float = options.growth or 0.0
    if not 0 <= growth <= MOST_GROWTH:
        raise InputError(msg("--growth takes a percentage from 0 to {most}.", most=MOST_GROWTH))
    return growth


def _breaks(options: argparse.Namespace) -> tuple[Break, ...]:
    found = []
    for text in options.breaks:
        if not (match := _BREAK.fullmatch(text.strip())):
            raise InputError(msg("--break takes two times, as in 12:30-14:00."))
        start, end = (60 * int(match[at]) + int(match[at + 1]) for at in (1, 3))
        found.append(Break(start, end, match[5] or ""))
    return tuple(found)


def _places(booked: Result, options: argparse.Namespace) -> list[Facility]:
    """Return the places that `--open` asks about."""
    case, name = booked.case, options.site.strip()
    if match := _POINT.fullmatch(name):
        return [sites.site_at(case, (float(match[1]), float(match[2])), name)]
    table = (
        load(options.postcodes, postcodes.read_postcodes)
        if options.postcodes
        else postcodes.stored()
    )
    known = Locator(case.region, None, table).seats if case.region else {}
    return (
        sites.seats_of(case, known)
        if name.lower() == "best"
        else [sites.site_named(case, known, name)]
    )
