"""The answers on bookings in words: moves, the rota, the guide and the clinic. They name nobody."""

from dashboard.study.answers import Answer, Option
from dashboard.study.result import Result
from dashboard.text import cautions
from dashboard.text.language import Language
from dashboard.text.result_sentences import yearly_euros
from solver.model.messages import Message, msg, plural
from solver.what_if.sites import journeys_saved

HOW_TO_USE_THE_GUIDE = msg(
    "Book single appointments and new courses of treatment on the half-days of the patient's "
    "concelho, as near as possible to the time in brackets. Give the other slots to the concelhos "
    "that are not listed. Clinical need and the patient's choice come first."
)
HURRIED = msg("The search had too little time, so a longer one may save more.")


def in_words(result: Result, answer: Answer, say: Language) -> list[str]:
    """Sum up an answer on bookings in a few sentences."""
    more = small_print(result, answer, say), say.show(HURRIED) * answer.is_hurried
    return [*findings(result, answer, say), *filter(None, more)]


def findings(result: Result, answer: Answer, say: Language) -> list[str]:
    """Say what the chosen option saves, and the most that can be saved."""
    before, last = answer.options[0], answer.options[-1]
    if before is last:
        return [_nothing_found(answer, say)]
    shown = [last] if answer.chosen == 0 or answer.option is last else [answer.option, last]
    asked = [_asked(answer, int(each.value)) for each in shown]
    asked[1:] = [msg("With every change that was found, {asked}", asked=e) for e in asked[1:]]
    lines = [
        f"{say.show(what)} {_saving(result, before, option, say)}"
        for what, option in zip(asked, shown, strict=True)
    ]
    if answer.terms.changes_clinic:
        journeys = say.show(own_journeys(*journeys_saved(result.as_booked, answer.option.moves)))
        lines.append(f"{journeys} {say.show(cautions.ONLY_TRANSPORT)}")
    if answer.bound:
        lines.append(_bound(before.cents - answer.bound.cents, answer.bound.is_proven, say))
    return lines


def own_journeys(km_saved: float, hours_saved: float) -> Message:
    """Say how changes of clinic alter patients' own journeys, which can grow as well as shrink."""

    def change(saved: float, amount: Message) -> Message:
        if round(saved) < 0:
            return msg("{amount} more", amount=amount)
        return msg("{amount} less", amount=amount)

    hours = plural("{count} hour", "{count} hours", count=abs(round(hours_saved)))
    return msg(
        "Over the days planned, patients' own journeys cover {km} and take {hours}.",
        km=change(km_saved, msg("{km:0} km", km=abs(km_saved))),
        hours=change(hours_saved, hours),
    )


def small_print(result: Result, answer: Answer, say: Language) -> str:
    """Say what an answer's savings are measured against, and what its moves suppose."""
    before, terms = answer.options[0], answer.terms
    if len(answer.options) < 2:
        return ""
    notes = [
        say(
            "With no change, the best plan found costs {cost:euro}, with a mean extra time of "
            "{minutes:0} min.",
            cost=before.cents / 100,
            minutes=before.mean_extra_min,
        )
    ]
    if not before.certificate.optimal:
        notes.append(
            say("That plan is not proven the best, so some of the saving may need no move.")
        )
    if answer.question == "rebooking":
        notes.append(say("Each move is of {shift} min at most.", shift=terms.shift))
        notes += [say("Some patients also change day.")] * any(e.days for e in answer.option.moves)
    if terms.swap_only or answer.question == "guide":
        notes.append(say("Patients only swap slots, so no agenda changes."))
    notes += map(say.show, cautions.on_the_moves(result, answer.option.moves))
    return " ".join(e for e in notes if e != say.show(cautions.ONLY_TRANSPORT))


def _bound(cents: int, is_proven: bool, say: Language) -> str:
    if is_proven:
        return say(
            "No rota can save more than about {most:about}, which is what all these patients "
            "would save if they came in one shift.",
            most=cents / 100,
        )
    return say(
        "If all these patients came in one shift, the best plan found would save about "
        "{most:about}. A rota is unlikely to save more, but that is not proven.",
        most=cents / 100,
    )


def _nothing_found(answer: Answer, say: Language) -> str:
    if answer.terms.site:
        return say("No patient's transport would cost less at a new clinic there.")
    if answer.terms.changes_clinic:
        return say(
            "No change of clinic was found that saves anything. It needs another clinic of this "
            "service, open at the same times and with room. Allow more growth."
        )
    if answer.question == "guide":
        return say("Booking by concelho would save nothing on this file, so there is no guide.")
    if answer.question == "rota":
        return say("No exchange of shifts was found that saves anything.")
    return say("No move was found that saves anything. Allow a longer shift, or fix fewer.")


def _saving(result: Result, before: Option, option: Option, say: Language) -> str:
    cents = before.cents - option.cents
    return say(
        "That saves about {saving:about} ({share}), or {year} a year, and makes the mean extra "
        "time {minutes:0} min.",
        year=yearly_euros(result.yearly_cost(before) - result.yearly_cost(option), say),
        minutes=option.mean_extra_min,
        saving=cents / 100,
        share=say.percent(cents / max(1, before.cents)),
    )


def _asked(answer: Answer, count: int) -> Message:
    if site := answer.terms.site:
        return plural(
            "{count:0} patient would go to a new clinic in {town}.",
            "{count:0} patients would go to a new clinic in {town}.",
            count=count,
            town=site.name,
        )
    if answer.terms.changes_clinic:
        return plural(
            "{count:0} patient changes clinic.", "{count:0} patients change clinic.", count=count
        )
    if answer.question == "guide":
        return msg("The file's own slots were dealt by the guide.")
    if answer.question == "rota":
        return plural(
            "{count:0} patient changes shift.", "{count:0} patients exchange shifts.", count=count
        )
    return plural(
        "{count:0} appointment is moved.", "{count:0} appointments are moved.", count=count
    )
