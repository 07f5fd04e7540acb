"""The content of each chart, which the page draws with Altair and the report with ReportLab."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from dashboard.study.actions import gain_if
from dashboard.study.answers import ON_BOOKINGS, Answer, Option
from dashboard.study.result import Result
from dashboard.study.spending import Spending, Split
from dashboard.text import what_if_sentences
from dashboard.text.language import Language
from dashboard.text.result_sentences import part_name, yearly_euros
from dashboard.text.what_if_sentences import QUESTIONS, letter, option_label
from solver.ledger.reconciliation import Reconciliation
from solver.model.messages import Message, msg

MOST_ASSUMPTIONS = 8
SPLITS: dict[Split, Message] = {
    "service": msg("By service"),
    "facility": msg("By facility"),
    "concelho": msg("By concelho"),
}
Tone = Literal["main", "muted", "warning", "hollow"]


@dataclass(frozen=True)
class Bar:
    """One bar of a chart, from `start` to `end`, with its `text` written after it."""

    label: str
    end: float
    text: str
    tone: Tone = "main"
    start: float = 0.0
    colour: str = ""  # in place of the tone's


@dataclass(frozen=True)
class Bars:
    """A chart of horizontal bars, with a dashed line at `reference` if there is one."""

    title: str
    bars: list[Bar]
    reference: float | None = None


@dataclass(frozen=True)
class Dot:
    """One point of a line, drawn with a ring if it is `chosen`."""

    x: float
    y: float
    text: str = ""
    chosen: bool = False


@dataclass(frozen=True)
class Line:
    """One series of dots in a chart.

    If it is not `joined`, no line is drawn and the dots are landmarks, such as today's cost.
    """

    name: str
    dots: list[Dot]
    tone: Tone = "main"
    joined: bool = True


@dataclass(frozen=True)
class Lines:
    """A chart of lines, whose y axis starts at zero."""

    x_title: str
    y_title: str
    lines: list[Line]


@dataclass(frozen=True)
class Scatter:
    """A chart of unjoined dots, with a diagonal on which x and y are equal."""

    x_title: str
    y_title: str
    series: list[Line]

    @property
    def reach(self) -> float:
        """The end of both axes."""
        return 1.04 * max(max(dot.x, dot.y) for each in self.series for dot in each.dots)


Chart = Bars | Lines | Scatter


def paid_and_billed(found: Reconciliation, say: Language) -> Scatter:
    """Return the chart of what was paid for each trip against Boleia's bill for it."""
    queried = {id(each.bill) for each in found.queries}
    dots: dict[bool, list[Dot]] = {False: [], True: []}
    for bill in found.bills:
        dots[id(bill) in queried].append(Dot(bill.trip.cents / 100, bill.cents / 100))
    series = Line(say("A trip"), dots[False]), Line(say("Worth a query"), dots[True], "warning")
    return Scatter(say("Boleia's bill (€)"), say("Paid (€)"), [e for e in series if e.dots])


def of_spending(
    split: Split, spending: Spending, colours: Mapping[str | None, str], say: Language
) -> Bars:
    """Return the chart of a plan's cost by service, facility or concelho."""
    total = sum(spending.cents.values()) or 1
    bars = [
        Bar(
            part_name(split, part, say),
            cents,
            say.euros_and_share(cents, cents / total),
            "muted",
            colour=colours.get(part, ""),
        )
        for part, cents in spending.cents.items()
    ]
    return Bars(say.show(SPLITS[split]), bars)


def of_answer(result: Result, answer: Answer, say: Language) -> list[Chart]:
    """Return the charts that show an answer: none, one or two."""
    if answer.question in ("advice", "guide") or answer.sites:
        return []
    if answer.question in ON_BOOKINGS:
        return [_saving_by_moves(answer, say)] * (len(answer.options) > 1)
    if answer.question == "time":
        return [_price_of_time(result, answer, say)]
    if answer.question == "assumptions":
        return [_tornado(result, answer, say)] * (len(answer.options) > 1)
    return _saving_and_time(result, answer, say)


def _saving_by_moves(answer: Answer, say: Language) -> Chart:
    """Return the chart of the saving against the number of moves, or of people asked."""
    dots, before = [], answer.options[0]
    for each in answer.options:
        cents, is_chosen = before.cents - each.cents, each is answer.option
        dots.append(Dot(each.value, cents / 100, say.about(cents), is_chosen))
    axis = say.show(QUESTIONS[answer.question].axis)
    return Lines(axis, say("Saving (€)"), [Line("", dots)])


def _price_of_time(result: Result, answer: Answer, say: Language) -> Chart:
    """Return the chart of each option's mean and worst extra time against its cost."""
    totals, today = result.totals, result.burden_today

    def dot(option: Option, minutes: float, label: str = "") -> Dot:
        return Dot(option.cents / 100, minutes, label, option is answer.option)

    landmarks = [
        Dot(totals.today_cents / 100, today.worst, say("today, worst")),
        Dot(totals.today_cents / 100, today.mean, say("today, mean")),
        Dot(totals.alone_cents / 100, 0, say("alone")),
    ]
    worst = [dot(each, each.worst_extra_min, letter(answer, each)) for each in answer.options]
    mean = [dot(each, each.mean_extra_min) for each in answer.options]
    lines = [
        Line(say("Extra minutes, mean"), mean),
        Line(say("Extra minutes, worst"), worst, "warning"),
        Line("", landmarks, "muted", joined=False),
    ]
    return Lines(say("Cost (€)"), say("Extra time (min)"), lines)


def _tornado(result: Result, answer: Answer, say: Language) -> Chart:
    """Return the chart of how far each assumed value can move the yearly gain, widest first."""
    centre = gain_if(result, answer, answer.options[0])
    gains: dict[str, list[float]] = {}
    for each in answer.options[1:]:
        label, _ = what_if_sentences.assumed_value(each, say)
        gains.setdefault(label, [centre]).append(gain_if(result, answer, each))
    bars = []
    for label, found in gains.items():
        low, high = (yearly_euros(each(found), say) for each in (min, max))
        text = say("{low} to {high}", low=low, high=high) if low != high else say("no change")
        bars.append(Bar(label, max(found), text, start=min(found)))
    widest = sorted(bars, key=lambda each: each.start - each.end)[:MOST_ASSUMPTIONS]
    title = say(
        "Gain over today in a year. The dashed line, {gain}, has every value as assumed.",
        gain=yearly_euros(centre, say),
    )
    return Bars(title, widest, centre)


def _saving_and_time(result: Result, answer: Answer, say: Language) -> list[Chart]:
    """Return two bar charts of an answer's options: their saving, and their mean extra time."""

    def bar(option: Option, value: float, text: str) -> Bar:
        label = option_label(answer, option, say)
        if option.scenario.rules.beyond_law:
            return Bar(say("{value} (beyond the law)", value=label), value, text, "hollow")
        return Bar(label, value, text)

    options, totals = answer.options, result.totals
    saved = [bar(each, each.saved_cents, say.about(each.saved_cents)) for each in options]
    minutes = [
        bar(each, each.mean_extra_min, say.number(each.mean_extra_min, 0)) for each in options
    ]
    setting = say.show(QUESTIONS[answer.question].axis)
    return [
        Bars(say("{setting}: saving", setting=setting), saved, totals.saved_today_cents),
        Bars(say("Extra minutes, mean"), minutes, totals.today_mean_extra_min),
    ]
