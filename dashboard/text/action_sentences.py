"""The actions worth most, in the words that the page and the report both use."""

from dashboard.study.actions import Action, Kind, best_actions
from dashboard.study.answers import ON_BOOKINGS
from dashboard.study.result import Result
from dashboard.text.language import Language
from dashboard.text.result_sentences import yearly_euros
from dashboard.text.what_if_sentences import QUESTIONS, allowance_used
from solver.model.messages import Message, msg

HOW_THEY_ADD_UP = msg(
    "Each action that is not in the plan was tried by itself, on top of it. Together they may be "
    "worth more or less than their sum."
)
THEY_ADD_UP = msg("Each action was measured on top of those before it, so they add up.")
NOT_ALL_TRIED = msg(
    "The rota, the booking guide and the law's full allowance have not been tried together yet."
)
_WHO_ACTS: dict[Kind, Message] = {
    "rota": msg("The clinic, once"),
    "guide": msg("Booking desk, from now on"),
    "rebooking": msg("Booking desk"),
    "more_moves": msg("Booking desk"),
    "relocation": msg("Whoever refers"),
}
_DECISIONS: dict[Kind, Message] = {
    "rota": msg(
        "Let dialysis and other shift patients exchange places, so that neighbours come together."
    ),
    "guide": msg(
        "Book single appointments and new courses on the half-days of the patient's concelho."
    ),
    "relocation": msg(
        "Send some patients to another clinic, at the same times. Only transport is counted."
    ),
}


def action_rows(result: Result, say: Language) -> list[list[str]]:
    """Return the best actions as rows of text, of which the first is the header."""
    rows = [
        [
            f"{number}. {in_words(result, each, say)}",
            say("{change} min", change=_signed(each.minutes, say)),
            yearly_euros(each.yearly_cents, say),
            who_acts(each, say),
            str(people_asked(each) or "—"),
        ]
        for number, each in enumerate(best_actions(result), start=1)
    ]
    titles = say("Action"), say("Mean extra time"), say("A year, about")
    return [[*titles, say("Who acts"), say("People asked")], *rows]


def who_acts(action: Action, say: Language) -> str:
    return say.show(_WHO_ACTS.get(action.kind, msg("Transport office")))


def people_asked(action: Action) -> int:
    """Return how many people an action asks to change. The guide is for new bookings."""
    asks = action.kind in ("rota", "rebooking", "more_moves", "relocation")
    return int(action.option.value) if asks and action.option else 0


def _signed(minutes: float, say: Language) -> str:
    """Format whole minutes with their sign: "+3", "−3" or "0"."""
    return ("+" if round(minutes) > 0 else "−" if round(minutes) else "") + say.number(
        abs(minutes), 0
    )


def in_words(result: Result, action: Action, say: Language) -> str:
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
        if result.moves and not result.answers.keys() & {*ON_BOOKINGS, "advice"}:
            return say("Group the patients and move their appointments, as this plan does.")
        return say(
            "Group each day's requests together, as this plan does, in place of today's way."
        )
    if action.kind in _DECISIONS:
        return say.show(_DECISIONS[action.kind])
    if option and option.setting == "rebooking":  # its moves hold those of the actions before
        return say("Move a few appointments by up to an hour, for {period}.", period=period)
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
