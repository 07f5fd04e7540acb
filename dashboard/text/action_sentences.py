"""The actions worth most, in the words that the page and the report both use."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from dashboard.study.actions import Action, Kind, advised, best_actions
from dashboard.study.answers import ON_BOOKINGS, Answer
from dashboard.study.result import Result
from dashboard.text.language import Language, estimate
from dashboard.text.result_sentences import yearly_euros
from dashboard.text.what_if_sentences import QUESTIONS, allowance_used
from solver.model.messages import Message, msg, plural
from solver.what_if.rebooking.moves import people_in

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
    actions, advice = best_actions(result), result.answers.get("advice")
    return _rows(result, _adding_up(advice) if advice and actions else actions, say)


def with_total(result: Result, say: Language) -> list[list[str]]:
    """Return the best actions' rows and, if they are advice and so add up, their total."""
    rows, advice = action_rows(result, say), result.answers.get("advice")
    return advice_rows(result, advice, say) if advice and len(rows) > 1 else rows


def advice_rows(result: Result, advice: Answer, say: Language) -> list[list[str]]:
    """Return some advice as rows of text: the header, each action, and their total."""
    actions = _adding_up(advice)
    minutes = signed_minutes(sum(each.minutes for each in actions), say)
    euros = yearly_euros(advice.options[-1].yearly_gain, say)
    return [*_rows(result, actions, say), [say("All together"), minutes, euros, "", ""]]


def _adding_up(advice: Answer) -> list[Action]:
    """Return the advice's actions, rounded so that they add up to their total as it is shown."""
    actions, options = advised(advice), advice.options
    minutes = pairwise(
        map(round, (options[0].today_extra_min, *(e.mean_extra_min for e in options)))
    )
    return [
        replace(each, minutes=time[1] - time[0], yearly_cents=cents)
        for each, time, cents in zip(actions, minutes, yearly_parts(actions), strict=True)
    ]


def yearly_parts(actions: Sequence[Action]) -> list[float]:
    """Round the yearly worth of successive actions, so that they add up to their rounded total."""
    so_far = list(accumulate((each.yearly_cents for each in actions), initial=0.0))
    rounded = (round(estimate(each, so_far[-1]), -4) for each in so_far)
    return [after - before for before, after in pairwise(rounded)]


def _rows(result: Result, actions: Sequence[Action], say: Language) -> list[list[str]]:
    rows = [
        [
            f"{number}. {in_words(result, each, say)}",
            signed_minutes(each.minutes, say),
            yearly_euros(each.yearly_cents, say),
            who_leads(result, each, say),
            str(people_asked(each) or _people_in_the_plan(result, each) or "—"),
        ]
        for number, each in enumerate(actions, start=1)
    ]
    titles = say("What to do"), say("Mean extra time"), say("A year, about")
    return [[*titles, say("Who acts"), say("People asked")], *rows]


def why_no_advice(result: Result) -> Message:
    """Say why a result cannot be advised on, and what to do about it."""
    if result.earlier_rules:
        return msg("Plan again first: this result was priced under earlier rules.")
    if result.scenario.rules.beyond_law:
        return msg("These rules are looser than the law allows. Advice needs lawful ones.")
    if not result.plan.trips:
        return msg("This plan has no trips, so there is nothing to advise on.")
    return msg("This plan breaks the rules. Undo the change in step 4, or plan again.")


def who_acts(action: Action, say: Language) -> str:
    return say.show(_WHO_ACTS.get(action.kind, msg("Transport office")))


def who_leads(result: Result, action: Action, say: Language) -> str:
    """Name who acts or, if the action opens a clinic, the board."""
    return say("The board") if new_site(result, action) else who_acts(action, say)


def people_asked(action: Action) -> int:
    """Return how many people an action asks to change. The guide is for new bookings."""
    asks = action.kind in ("rota", "rebooking", "more_moves", "relocation")
    return int(action.option.value) if asks and action.option else 0


def _people_in_the_plan(result: Result, action: Action) -> int:
    """Return how many people an action asks to change, if it is the plan's own moves."""
    is_own = action.option is None and action.kind in ("rota", "rebooking", "relocation")
    return people_in(result.as_booked, result.moves) if is_own else 0


def new_site(result: Result, action: Action) -> str:
    """Return the name of the place where an action opens a clinic, if it does."""
    moves = action.option.moves if action.option else result.moves
    clinics = (each.facility for each in moves if each.facility and action.kind == "relocation")
    return next((each.name for each in clinics if each.id not in result.as_booked.facility), "")


def signed_minutes(minutes: float, say: Language) -> str:
    """Format whole minutes with their sign: "+3 min", "−3 min" or "0 min"."""
    sign = "+" if round(minutes) > 0 else "−" if round(minutes) else ""
    return say("{change} min", change=sign + say.number(abs(minutes), 0))


def in_words(result: Result, action: Action, say: Language) -> str:
    """Describe an action in a sentence or two."""
    option, days = action.option, len(result.case.demand.period or ())
    period = msg("over these {count:0} days", count=days) if days > 1 else msg("each day")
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
    if town := new_site(result, action):
        return say("Open a clinic in {town}. Only transport is counted.", town=town)
    if action.kind in _DECISIONS:
        return say.show(_DECISIONS[action.kind])
    if option and option.setting == "rebooking":  # its moves hold those of the actions before
        return say("Move a few appointments by up to an hour {period}.", period=period)
    if option is None or action.kind == "rebooking":
        moves = option.moves if option else result.moves
        calls = plural(
            "Move one appointment by {minutes:0} min {period}. That takes one telephone call.",
            "Move {count:0} appointments by up to {minutes:0} min {period}. Each takes a telephone "
            "call.",
            minutes=max((abs(each.time - each.booked) for each in moves), default=0),
            count=len(moves),
            period=period,
        )
        return say.show(calls) if option else f"{say.show(calls)} {say('This is in the plan.')}"
    if action.kind == "more_moves":
        return say(
            "Go on to {count:0} moved appointments {period}. This is what the further ones add.",
            period=period,
            count=len(option.moves),
        )
    if action.kind == "allowance":
        return say("Use what the law allows: {what}.", what=allowance_used(option, say))
    return say(
        "Raise the limit “{setting}” to {value}, which is within the law.",
        setting=QUESTIONS[action.kind].axis,
        value=option.value,
    )
