"""The one-click questions, and the sentence that answers each."""

from collections.abc import Sequence
from dataclasses import dataclass

from dashboard.study.result import Result
from dashboard.study.totals import mean_extra_min
from dashboard.text.result_sentences import today_name
from solver.model.messages import Message, msg
from solver.model.scenario import Rules
from solver.what_if.questions import Answer, Question

NEARLY_ALL = 0.99


@dataclass(frozen=True)
class Wording:
    """The question, and the name of the setting that it varies."""

    question: Message
    axis: Message


QUESTIONS: dict[Question, Wording] = {
    "vehicles": Wording(
        msg("What does each extra shared vehicle save?"), msg("Shared trips allowed a day")
    ),
    "detour": Wording(
        msg("What does the detour limit save, and cost patients?"), msg("Longest detour (km)")
    ),
    "seats": Wording(msg("How many seats are worth having?"), msg("People on board, at most")),
    "windows": Wording(
        msg("What would wider appointment windows save?"), msg("Minutes added to every window")
    ),
}


def for_scale(result: Result) -> Message:
    totals = result.totals
    return msg(
        "These savings are against everyone travelling alone ({alone:euro}). {today}, the dashed "
        "line, already saves {saving:euro} of that, for {minutes:0} extra min.",
        alone=totals.alone_cents / 100,
        today=today_name(result),
        saving=totals.saved_today_cents / 100,
        minutes=totals.today_mean_extra_min,
    )


def finding(question: Question, answers: Sequence[Answer]) -> Message:
    saved = {each.value: each.plan.saved_cents / 100 for each in answers}
    least, most = answers[0].value, answers[-1].value
    enough = next((value for value in saved if saved[value] >= NEARLY_ALL * saved[most]), most)
    if question == "vehicles":
        before = answers[-2].value
        return msg(
            "The first shared trip saves {first:euro}. From {before} to {most}, each extra one "
            "adds {last:euro}. With {enough} you have 99% of the {total:euro} that {most} save.",
            first=saved[1] - saved[0],
            before=before,
            most=most,
            last=(saved[most] - saved[before]) / (most - before),
            enough=enough,
            total=saved[most],
        )
    if question == "detour":
        legal = Rules().detour_km
        minutes = {each.value: mean_extra_min(each.plan.trips) for each in answers}
        return msg(
            "The legal {legal} km saves {saving:euro} and keeps patients {minutes:0} min longer "
            "from home, on average. {most} km, beyond the law, would add {more:euro} and make "
            "that {longer:0} min.",
            legal=legal,
            saving=saved[legal],
            minutes=minutes[legal],
            most=most,
            more=saved[most] - saved[legal],
            longer=minutes[most],
        )
    if question == "seats":
        return msg(
            "{enough} seats give 99% of the {total:euro} that {most} save; 4 save {four:euro}.",
            enough=enough,
            total=saved[most],
            most=most,
            four=saved[4],
        )
    return msg(
        "Windows an hour wider would save {hour:euro} more, and three hours wider {three:euro} "
        "more. Bars marked as beyond the law cannot be run today.",
        hour=saved[60] - saved[least],
        three=saved[most] - saved[least],
    )
