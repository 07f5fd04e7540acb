"""The first page of the board's report: what it saves, what patients give up, and what to do."""

from reportlab.platypus import Flowable, Spacer

from dashboard.maps import palette
from dashboard.outputs import pdf
from dashboard.outputs.charts import draw
from dashboard.outputs.pdf import heading, table, text
from dashboard.study.advice import can_be_advised
from dashboard.study.result import Result
from dashboard.text import action_sentences, cautions, charts, ledger_sentences, result_sentences
from dashboard.text.language import Language
from dashboard.text.scenario_summary import preset_name
from dashboard.text.what_if_sentences import in_words, on_the_advice
from solver.what_if.trade_off import Burden


def case(result: Result, name: str, say: Language) -> list[Flowable]:
    """Return the first page's case for sharing: the gain, the costs, patients' time and actions."""
    about = name, result_sentences.period(result, say), preset_name(result.scenario, say)
    return [
        text(" · ".join(filter(None, dict.fromkeys(about))), 10, colour=palette.ALONE, after=8),
        *_headline(result, say),
        *_costs(result, say),
        *_given_up(result, say),
        *_actions(result, say),
    ]


def _headline(result: Result, say: Language) -> list[Flowable]:
    totals = result.totals
    gain = say.euros_and_share(totals.gained_cents, totals.gained_share)
    saving = say(
        "Against everyone travelling alone, sharing saves {saving}.",
        saving=say.euros_and_share(totals.saved_cents, totals.saved_share),
    )
    title = f"{result_sentences.gain_title(result, say)}: {gain}"
    return [
        text(title, 20, bold=True, colour=palette.ACCENT, after=2),
        text(saving, 11.5, bold=True, after=4),
        text(result_sentences.yearly(result, say), after=3),
        *(
            text(say.show(line), bold=True, colour=palette.WARNING, after=1)
            for line in cautions.on_the_figures(result)
        ),
    ]


def _costs(result: Result, say: Language) -> list[Flowable]:
    notes = result_sentences.what_today_is(result), *result_sentences.certificate(result)
    return [
        heading(say("The three costs")),
        draw(charts.three_costs(result, say), pdf.WIDTH, say, 11),
        Spacer(0, 4),
        *(text(say.show(each), after=3) for each in ledger_sentences.closeness(result)),
        text(" ".join(map(say.show, notes)), 8.5, colour=palette.ALONE),
    ]


def _given_up(result: Result, say: Language) -> list[Flowable]:
    """Return the section on the extra time that patients give up by sharing."""
    totals = result.totals
    lines = [
        say(
            "{sharing} of {count} patient journeys are shared.",
            sharing=totals.sharing_patients,
            count=totals.patients,
        ),
        say.show(result_sentences.extra_time(result)),
    ]
    answer, burden = result.answers.get("time"), Burden.of(result.plan)
    if answer and answer.ticked and not burden.is_within(result.burden_today):
        lines += in_words(result, answer, say)[:1]
    return [heading(say("What patients give up")), text(" ".join(lines), 10)]


def action_table(rows: list[list[str]], *, has_total: bool) -> Flowable:
    """Return the table of some actions' rows, of which the last may be their total."""
    total = [len(rows) - 1] * has_total
    return table(
        rows, (4.1, 1.0, 1.15, 2.0, 0.95), size=8.5, left=range(5), marked=total, strong=(2,)
    )


def _actions(result: Result, say: Language) -> list[Flowable]:
    rows, advice = action_sentences.with_total(result, say), result.answers.get("advice")
    notes = [action_sentences.HOW_THEY_ADD_UP]
    if advice:
        notes = [action_sentences.THEY_ADD_UP, *on_the_advice(advice)]
    if len(rows) == 1:
        found, notes = text(say("No lawful action was found that gains over today."), 10), []
    else:
        found = action_table(rows, has_total=bool(advice))
    if not advice and can_be_advised(result):
        notes.append(action_sentences.NOT_ALL_TRIED)
    return [
        heading(say("The actions worth most")),
        found,
        text(" ".join(map(say.show, notes)), 8.5, colour=palette.ALONE),
    ]
