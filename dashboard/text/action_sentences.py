"""The actions worth most, in the words that the page and the report both use."""

from dashboard.study.actions import Action, best_actions
from dashboard.study.result import Result
from dashboard.text.language import Language
from dashboard.text.result_sentences import yearly_euros
from dashboard.text.what_if_sentences import QUESTIONS, allowance_used
from solver.model.messages import msg

HOW_THEY_ADD_UP = msg(
    "Each action that is not in the plan was tried by itself, on top of it. Together they may be "
    "worth more or less than their sum."
)
NOT_ALL_TRIED = msg(
    "Moving appointments and the law's full allowance have not both been tried yet."
)


def action_rows(result: Result, say: Language) -> list[list[str]]:
    """Return the best actions as rows of text, of which the first is the header."""
    rows = [
        [
            f"{number}. {_words(result, each, say)}",
            say("{change} min", change=_signed(each.minutes, say)),
            yearly_euros(each.yearly_cents, say),
        ]
        for number, each in enumerate(best_actions(result), start=1)
    ]
    return [[say("Action"), say("Mean extra time"), say("A year, about")], *rows]


def _signed(minutes: float, say: Language) -> str:
    """Format whole minutes with their sign: "+3", "−3" or "0"."""
    return ("+" if round(minutes) > 0 else "−" if round(minutes) else "") + say.number(
        abs(minutes), 0
    )


def _words(result: Result, action: Action, say: Language) -> str:
    """Describe an action in a sentence or two."""
    option, days = action.option, len(result.case.demand.period or ())
    period = msg("these {count} days", count=days) if days > 1 else msg("each day")
    if action.kind == "pilot":
        return say(
            "Begin with the patients of {place}. This is their part of the plan's gain, and not "
            "more.",
            place=action.place,
        )
    if action.kind == "grouping":
        if result.moves and "rebooking" not in result.answers:
            return say("Group the patients and move their appointments, as this plan does.")
        return say(
            "Group each day's requests together, as this plan does, in place of today's way."
        )
    if option is None or action.kind == "rebooking":
        moves = option.moves if option else result.moves
        sentence = say(
            "Move appointments by up to {minutes} min. Telephone calls: {count}, for {period}.",
            minutes=max((abs(each.time - each.booked) for each in moves), default=0),
            count=len(moves),
            period=period,
        )
        return sentence if option else f"{sentence} {say('This is in the plan.')}"
    if action.kind == "more_moves":
        return say(
            "Go on to {count} telephone calls for {period}. This is what the further ones add.",
            period=period,
            count=len(option.moves),
        )
    if action.kind == "allowance":
        return say("Use what the law allows: {what}.", what=allowance_used(option, say))
    return say(
        "Loosen a limit of this scenario, within the law. {setting}: {value}.",
        setting=QUESTIONS[action.kind].axis,
        value=option.value,
    )
