"""The content of the charts that only the board's report has. None shows under three homes."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import pairwise

from dashboard.study.answers import Answer
from dashboard.study.proposal import FEWEST_HOMES, Proposal, Step, are_several, of_several
from dashboard.study.result import Result
from dashboard.text.board_sentences import Sums, brief
from dashboard.text.charts import Bar, Bars
from dashboard.text.language import Language, clock
from dashboard.text.result_sentences import today_title, yearly_euros
from dashboard.text.rota_week import rotas
from solver.model.problem import Problem
from solver.model.requests import Request
from solver.rules.law import name_key
from solver.what_if.guide import Line
from solver.what_if.rebooking.moves import Move, with_moves
from solver.what_if.today import EXTRA_MINUTES, as_planned

MOST_SHIFTS, MOST_CONCELHOS, MOST_BARS, MOST_DAYS = 8, 14, 8, 62


@dataclass(frozen=True)
class Pairs:
    """A chart of columns in pairs, whose two series have these `names`.

    Each pair has a label. With `texts`, each column's value is written over it.
    """

    title: str
    names: tuple[str, str]
    labels: list[str]
    values: list[tuple[float, float]]
    texts: list[tuple[str, str]] | None = None


@dataclass(frozen=True)
class Board:
    """A grid of shaded cells. `cells` has a text and a weight up to 1, by row and column."""

    title: str
    rows: list[str]
    columns: list[str]
    cells: dict[tuple[str, str], tuple[str, float]]


def waterfall(proposal: Proposal, say: Language) -> Bars:
    """Return the chart from today's yearly cost, through each action, to what remains."""
    result, sums = proposal.result, Sums.of(proposal)
    level = sums.today
    bars = [Bar(today_title(result, say), level, say.whole_euros(level), "muted")]
    for number, (step, cents) in enumerate(zip(proposal.steps, sums.parts, strict=True), start=1):
        label = f"{number}. {say.show(brief(result, step).title)}"
        text = ("−" if cents > 0 else "+" if cents else "") + say.whole_euros(abs(cents))
        bars.append(Bar(label, level - cents, text, "main" if cents >= 0 else "warning", level))
        level -= cents
    bars.append(Bar(say("What remains"), level, say.whole_euros(level), "muted"))
    return Bars(say("The yearly cost of transport, action by action"), bars)


def gain_by_concelho(proposal: Proposal, step: Step, say: Language) -> Bars:
    """Return the chart of an action's yearly gain in each concelho, the largest first.

    If it changes bookings, only the services that change count. Else the gain of a concelho could
    tell that one of its people uses them.
    """
    year = (proposal.final if proposal.advice else step.result).year
    changed = {name_key(old.service) for old, _ in step.rebooked}
    requests = step.after.problem.requests
    own = (each for each in requests if not changed or name_key(each.service) in changed)
    gains = {name: step.yearly_gain_on(each, year) for name, each in _by_concelho(own).items()}
    bars = [
        Bar(name, cents, yearly_euros(cents, say), "main" if cents >= 0 else "warning")
        for name, cents in sorted(gains.items(), key=lambda item: -item[1])
        if round(cents, -4)
    ]
    return Bars(say("Yearly gain by the patients' concelho"), bars)


def _by_concelho(requests: Iterable[Request]) -> dict[str, list[Request]]:
    """Group requests by the concelhos that may be shown, however each is spelled."""
    groups = of_several(requests, lambda each: name_key(each.municipality))
    return {max(each.municipality for each in own): own for key, own in groups.items() if key}


def extra_time_bands() -> list[str]:
    bands = [f"{low}–{high} min" for low, high in pairwise((0, *EXTRA_MINUTES))]
    return [*bands, f"> {EXTRA_MINUTES[-1]} min"]


def extra_time(step: Step, say: Language) -> Pairs:
    """Return the chart of how many journeys have how much extra time, before and after."""
    before, after = (each.figures.by_extra_time for each in (step.before, step.after))
    values = [
        (one / max(1, sum(before)), other / max(1, sum(after)))
        for one, other in zip(before, after, strict=True)
    ]
    texts = [(say.percent(one, 0), say.percent(other, 0)) for one, other in values]
    names = say("Before"), say("After")
    return Pairs(say("Journeys by their extra time"), names, extra_time_bands(), values, texts)


def days(result: Result, say: Language) -> Pairs | None:
    """Return the chart of each day's cost today and in the plan: each week's, if they are many."""
    dated = [each for each in result.days if each]
    if len(dated) < 2:
        return None
    is_weekly = (dated[-1] - dated[0]).days >= MOST_DAYS

    carried = as_planned(result.plan).cents_of

    def start(request: Request) -> date | None:
        return request.day and request.day - timedelta(request.day.weekday() * is_weekly)

    def euros(requests: Iterable[Request], cents_of: dict[str, int]) -> float:
        return sum(cents_of[each.id] for each in requests) / 100

    planned, booked = (
        of_several((each.request[key] for key in result.today.cents_of if key in carried), start)
        for each in (result.problem, result.as_booked)
    )
    shown = {
        day: (euros(booked.get(day, ()), result.today.cents_of), euros(own, carried))
        for day, own in planned.items()
        if day
    }
    if len(shown) < 2:
        return None
    first, last = min(shown), max(shown)
    every = [first + timedelta(e) for e in range(0, (last - first).days + 1, 7 if is_weekly else 1)]
    return Pairs(
        say("Cost of each week (€)") if is_weekly else say("Cost of each day (€)"),
        (today_title(result, say), say("Shared plan")),
        [f"{say.weekday(each.weekday())}\n{say.date(each, 'dd/MM')}" for each in every],
        [shown.get(each, (0, 0)) for each in every],
    )


def shifts(step: Step, say: Language) -> tuple[str, list[Board]] | None:
    """Return the name of the rota that changes most, and its shifts by concelho before and after.

    A cell of too few homes is as empty as one of none.
    """
    moved, booked = {old.id for old, _ in step.rebooked}, step.result.as_booked
    found = [each for each in rotas(step.result, step.result.moves) if are_several(each.booked)]
    if not found:
        return None
    rota = max(found, key=lambda each: sum(own.id in moved for own in each.booked))
    sides = [replace(rota, now=own).shifts(say) for own in (rota.booked, rota.now)]
    cells = [
        {
            (name, _on_two_lines(shift)): len(own)
            for shift, patients in sorted(side.items(), key=lambda e: -len(e[1]))[:MOST_SHIFTS]
            for name, own in _by_concelho(patients).items()
        }
        for side in sides
    ]
    if not (both := Counter(cells[0]) | Counter(cells[1])):
        return None
    rows = list(dict.fromkeys(name for (name, _), _ in both.most_common()))[:MOST_CONCELHOS]
    names = dict.fromkeys(_on_two_lines(each) for side in sides for each in side)
    columns = [each for each in names if any(shift == each for _, shift in both)][:MOST_SHIFTS]
    most = max(both.values())
    return _agenda_name(booked, rota.booked), [
        Board(title, rows, columns, {key: (str(n), n / most) for key, n in own.items()})
        for title, own in zip((say("Before"), say("After")), cells, strict=True)
    ]


def _on_two_lines(shift: str) -> str:
    return "\n".join(shift.rsplit(" ", 1))


def _agenda_name(problem: Problem, requests: Sequence[Request]) -> str:
    """Name some requests' facility and service, and never their agenda, which may be a doctor."""
    service = next(iter(of_several(requests, lambda each: each.service)), "")
    return " · ".join(filter(None, (problem.facility[requests[0].facility].name, service)))


def lines_of_several(problem: Problem, guide: Sequence[Line]) -> list[Line]:
    """Return a guide without the lines that could point to one or two homes."""
    shown = of_several(
        problem.requests, lambda e: (e.facility, name_key(e.service), name_key(e.municipality))
    )
    return [e for e in guide if (e.facility, name_key(e.service), name_key(e.concelho)) in shown]


def half_days(problem: Problem, guide: Sequence[Line], say: Language) -> list[Board]:
    """Return each service's half-days by concelho: single appointments first, the busiest first."""
    lines, boards = lines_of_several(problem, guide), []
    services = of_several(problem.requests, lambda each: (each.facility, name_key(each.service)))
    for key, requests in services.items():
        if own := [each for each in lines if (each.facility, name_key(each.service)) == key]:
            boards.append((own[0].courses, _week(_agenda_name(problem, requests), own, say)))
    return [board for _, board in sorted(boards, key=lambda each: each[0])]


def _week(title: str, lines: Sequence[Line], say: Language) -> Board:
    halves = say("morning"), say("afternoon")
    weekdays = sorted({day for line in lines for day, _ in line.half_days})
    column = {
        (day, late): f"{say.weekday(day)}\n{halves[late]}"
        for day in weekdays
        for late in (False, True)
    }
    cells = {
        (line.concelho, column[half_day]): (clock(hour), 1.0)
        for line in lines
        for half_day, hour in zip(line.half_days, line.hours, strict=True)
    }
    in_order = sorted(lines, key=lambda each: (each.half_days, each.hours))[:MOST_CONCELHOS]
    return Board(title, [each.concelho for each in in_order], list(column.values()), cells)


def changes_of_clinic(booked: Problem, moves: Sequence[Move], say: Language) -> Bars:
    """Return the chart of how many patients go from each clinic to each other one."""
    moved = with_moves(booked, moves)
    facility, new = moved.facility, {each.id: each.facility for each in moved.requests}
    going = [each for each in booked.requests if each.facility != new[each.id]]
    ways = list(of_several(going, lambda each: (each.facility, new[each.id])).items())[:MOST_BARS]
    counts = {
        f"{facility[old].name}\n→ {facility[to].name}": len({each.body for each in own})
        for (old, to), own in ways
    }
    bars = [Bar(name, n, say.number(n, 0)) for name, n in Counter(counts).most_common()]
    named = {each.id for _, own in ways for each in own}
    if bars and (rest := len({each.body for each in going if each.id not in named})):
        bars.append(Bar(say("Others"), rest, say.number(rest, 0), "muted"))
    return Bars(say("Patients who change clinic"), bars)


def sites(result: Result, answer: Answer, say: Language) -> Bars:
    """Return the chart of what a new clinic would gain in a year at each place that was tried."""
    first, last = answer.options[0], answer.options[-1]
    scale = (result.yearly_cost(first) - result.yearly_cost(last)) / max(
        1, first.cents - last.cents
    )
    bars = [
        Bar(each.facility.name, each.cents, yearly_euros(scale * each.cents, say))
        for each in answer.sites
        if each.patients >= FEWEST_HOMES
    ]
    return Bars(say("Yearly gain of a new clinic, by place"), bars[:MOST_BARS])
