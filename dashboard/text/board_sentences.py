"""A proposal in a board's words: the decision, and for each action who does what."""

from collections.abc import Sequence
from dataclasses import dataclass

from dashboard.study.actions import Kind
from dashboard.study.advice import can_be_advised
from dashboard.study.answers import Answer
from dashboard.study.proposal import FEWEST_HOMES, Proposal, Stage, Step
from dashboard.study.result import Result
from dashboard.text import action_sentences, board_caveats
from dashboard.text.language import Language
from dashboard.text.result_sentences import yearly_euros
from solver.model.messages import Message, msg, plural
from solver.what_if.rebooking.moves import people_in
from solver.what_if.sites import journeys_saved
from solver.what_if.today import EXTRA_MINUTES

LONG_EXTRA_MIN = 120
_OFFICE, _DESK, _BOARD = msg("Transport office"), msg("Booking desk"), msg("The board")
_REGROUPS = _OFFICE, msg("Groups the journeys again with the new bookings.")


@dataclass(frozen=True)
class Brief:
    """One kind of action: its short title, what it `asks` of patients, and who does what."""

    title: Message
    asks: Message
    tasks: tuple[tuple[Message, Message], ...]


_MOVING = (
    (_DESK, msg("Confirms that each new time is free, and telephones the patient to offer it.")),
    _REGROUPS,
)
_ANOTHER_TIME = msg("Some patients are offered another time for their care, and may refuse it.")
_LOOSENING = (
    (_BOARD, msg("Approves the new limits on sharing, after a legal opinion.")),
    (_OFFICE, msg("Plans with the new limits, and tells the carriers.")),
)
_LONGER_RIDES = msg("No booking changes, but some patients share a longer or a fuller ride.")
_LIMIT = Brief(msg("Loosen a limit"), _LONGER_RIDES, _LOOSENING)
_NEW_SITE = Brief(
    msg("Open a clinic"),
    msg("Some patients are offered the new clinic, on the same days and at the same times."),
    (
        (_BOARD, msg("Sets this gain against the cost of opening and running the clinic.")),
        (msg("Whoever refers"), msg("Offers the new clinic to the patients whom it suits.")),
        _REGROUPS,
    ),
)
_BRIEFS: dict[Kind, Brief] = {
    "grouping": Brief(
        msg("Group each day's journeys"),
        msg("Patients may travel with other people, and be collected at other times."),
        (
            (_OFFICE, msg("Plans all of a day's requests together, and tells patients the time.")),
            (msg("Carriers"), msg("Drive each trip in the order of its sheet, and bill it so.")),
            (msg("Finance office"), msg("Compares the first months' bills with these figures.")),
        ),
    ),
    "rota": Brief(
        msg("Arrange shifts by area"),
        msg("Some patients exchange their shift or their days with another, once, if both agree."),
        (
            (msg("Clinical lead"), msg("Says which patients must keep their shift.")),
            (
                msg("The clinic"),
                msg("Proposes each exchange to its patients. No shift gains or loses a place."),
            ),
            _REGROUPS,
        ),
    ),
    "guide": Brief(
        msg("Book by concelho"),
        msg(
            "Nobody is asked to change a booking. New ones are first offered on the half-days of "
            "the patient's concelho. Clinical need and the patient's choice come first."
        ),
        (
            (msg("Heads of service"), msg("Agree each concelho's half-days. No agenda changes.")),
            (_DESK, msg("Keeps the one-page guide at hand, and offers those half-days first.")),
        ),
    ),
    "relocation": Brief(
        msg("Change of clinic"),
        msg("Some patients are offered another clinic, on the same days and at the same times."),
        (
            (msg("The clinics"), msg("Confirm that they have room, and at what price.")),
            (msg("Whoever refers"), msg("Offers the change where it is clinically sound.")),
            _REGROUPS,
        ),
    ),
    "rebooking": Brief(msg("Move a few appointments"), _ANOTHER_TIME, _MOVING),
    "more_moves": Brief(msg("Move more appointments"), _ANOTHER_TIME, _MOVING),
    "allowance": Brief(msg("Use what the law allows"), _LONGER_RIDES, _LOOSENING),
}


def brief(result: Result, step: Step) -> Brief:
    if action_sentences.new_site(result, step.action):
        return _NEW_SITE
    return _BRIEFS.get(step.action.kind, _LIMIT)


@dataclass(frozen=True)
class Sums:
    """A proposal's yearly cents as they are shown: `today`, less each of the `parts`."""

    today: float
    parts: list[float]

    @classmethod
    def of(cls, proposal: Proposal) -> "Sums":
        today, gain = proposal.yearly_today, proposal.yearly_gain
        # Today has a fourth figure where the gain needs it, or what remains would be wrong.
        digits = max(len(f"{today:.0f}") - 4, len(f"{abs(gain):.0f}") - 3, 4)
        parts = action_sentences.yearly_parts([each.action for each in proposal.steps])
        return cls(round(today, -digits), parts)

    @property
    def gain(self) -> float:
        return sum(self.parts)

    @property
    def remains(self) -> float:
        return self.today - self.gain


def is_worth_approving(proposal: Proposal) -> bool:
    return proposal.is_lawful and Sums.of(proposal).gain > 0


def has_action_pages(proposal: Proposal) -> bool:
    """Whether any action gains: the plan's, or a further one where today's groups are as good."""
    return is_worth_approving(proposal) or bool(proposal.others)


def decision(proposal: Proposal, say: Language) -> tuple[str, str]:
    """Return the report's headline, and the sentences that say what the board is asked."""
    sums = Sums.of(proposal)
    costs = msg(
        "from about {today} to {after} a year",
        today=say.whole_euros(sums.today),
        after=say.whole_euros(sums.remains),
    )
    if not proposal.is_lawful:
        return say("This plan cannot be approved"), say(
            "It would take the cost of transport {costs}, but not within the rules.", costs=costs
        )
    if sums.gain <= 0:
        return say("This plan saves nothing over today"), say(
            "Transport would cost about {after} a year, against {today} today.",
            after=say.whole_euros(sums.remains),
            today=say.whole_euros(sums.today),
        )
    asked = plural(
        "The board is asked to approve one action. It would cut the cost of transport by "
        "{share}, {costs}.",
        "The board is asked to approve {count:0} actions. Together they would cut the cost of "
        "transport by {share}, {costs}.",
        count=len(proposal.steps),
        share=share_of_today(proposal, sums.gain, say),
        costs=costs,
    )
    return say("Save about {gain} a year", gain=say.whole_euros(sums.gain)), say.show(asked)


def share_of_today(proposal: Proposal, yearly_cents: float, say: Language) -> str:
    share = yearly_cents / max(1, proposal.yearly_today)
    return say.percent(share, int(abs(share) < 0.1))


def how_they_add_up(proposal: Proposal) -> list[Message]:
    """Say which actions the total has, and what was not studied."""
    if proposal.advice:
        return [action_sentences.THEY_ADD_UP] * (len(proposal.steps) > 1)
    found = [msg("The total has only what this plan already does.")]
    if proposal.others:
        found.append(
            msg(
                "The further actions were measured separately, so together they may be worth more "
                "or less than their sum."
            )
        )
    if can_be_advised(proposal.result):
        found.append(
            msg(
                "Shifts by area, booking by concelho and all that the law allows have not been "
                "studied together, and may save more."
            )
        )
    return found


def what_the_details_are(proposal: Proposal, say: Language) -> str:
    """Say which plan the details are of, as advice can go further than it."""
    if proposal.is_the_plan:
        return say("These figures are of the days studied, not of a year, with the plan proposed.")
    if proposal.result.moves:
        return say(
            "These figures are of the days studied, not of a year. Their plan changes some "
            "bookings, but is not the one that the actions lead to."
        )
    return say(
        "These figures are of the days studied, not of a year. Their plan is the first action "
        "alone: the bookings as they are, grouped together."
    )


def about(proposal: Proposal, step: Step, say: Language) -> str:
    """Return the sentences that open an action's page."""
    more = []
    if step.action.kind == "grouping" and proposal.pilot:
        more = [msg("It could be tried first in {place}.", place=proposal.pilot.place)]
    elif any(step is each for each in proposal.others):
        moves = step.result.moves if step.rebooked else []
        more = [msg("It was measured separately, and is not in the total.")]
        more += board_caveats.on_moves(step.result, moves)
    words = action_sentences.in_words(proposal.result, step.action, say)
    return " ".join((words, *map(say.show, more)))


def people(count: int, say: Language) -> str:
    """Format a number of people, unless they are so few that they could be told."""
    if 0 < count < FEWEST_HOMES:
        return say("under {count}", count=FEWEST_HOMES)
    return say.number(count, 0)


def long_share(stage: Stage) -> float:
    """Return the share of a stage's journeys that have over `LONG_EXTRA_MIN` of extra time."""
    counts = stage.figures.by_extra_time
    return sum(counts[EXTRA_MINUTES.index(LONG_EXTRA_MIN) + 1 :]) / max(1, sum(counts))


def minutes_added(steps: Sequence[Step]) -> int:
    """Return what successive steps add to the mean extra time, in whole minutes that add up."""
    return round(steps[-1].after.mean_extra_min) - round(steps[0].before.mean_extra_min)


def time_verdict(steps: Sequence[Step]) -> Message:
    """Say whether patients gain or give up time by some successive steps, on average."""
    minutes = minutes_added(steps)
    if minutes > 0:
        return msg("On average, patients give up {minutes:0} min a journey.", minutes=minutes)
    if minutes < 0:
        return msg("On average, patients gain {minutes:0} min a journey.", minutes=-minutes)
    return msg("On average, patients are away from home no longer than before.")


def dearest_in_time(proposal: Proposal, say: Language) -> list[Message]:
    """Say if one of several actions takes most of the time that patients give up."""
    minutes = [minutes_added([each]) for each in proposal.steps]
    most, total = max(minutes), sum(minutes)
    if len(minutes) < 2 or not 0 < total < 2 * most:
        return []
    at = minutes.index(most)
    return [
        msg(
            "Action {number} takes most: {minutes:0} min, for {worth} a year.",
            number=at + 1,
            minutes=most,
            worth=say.whole_euros(Sums.of(proposal).parts[at]),
        )
    ]


def asked_of_patients(result: Result, step: Step) -> list[Message]:
    """Return the sentences on what an action asks of patients, and what it gives them."""
    found = [brief(result, step).asks, time_verdict([step])]
    if step.action.kind == "relocation":
        km, _ = journeys_saved(step.result.as_booked, step.result.moves)
        each = km / max(1, len(step.rebooked))
        shorter = msg("Those who change travel {km:0} km less on each journey.", km=each)
        longer = msg("Those who change travel {km:0} km more on each journey.", km=-each)
        found += [shorter if each > 0 else longer] * (round(each) != 0)
    return found


def before_and_after(step: Step, say: Language) -> list[list[str]]:
    """Return the rows of a table of the days studied, before an action and after it."""

    def row(title: str, stage: Stage) -> list[str]:
        own = stage.figures
        cost = say.about(own.cents) if own.estimated else say.euros(own.cents)
        counts = own.trips, own.km, stage.mean_extra_min, own.worst_extra_min
        return [title, cost, *(say.number(each, 0) for each in counts)]

    first = say("Before this action")
    if step.action.kind == "grouping":
        first = say("Today (estimate)") if step.before.figures.estimated else say("Today")
    titles = say("Trips"), say("Km driven"), say("Mean extra min"), say("Longest extra min")
    return [
        [say("In the days studied"), say("Cost"), *titles],
        row(first, step.before),
        row(say("After this action"), step.after),
    ]


def on_bookings(result: Result, answer: Answer, say: Language) -> list[Message]:
    """Sum up an answer on bookings, or some advice."""
    first, option = answer.options[0], answer.option
    hurried = [board_caveats.HURRIED] * answer.is_hurried
    if answer.question == "advice":
        return [action_sentences.THEY_ADD_UP, *hurried]
    if not option.moves:
        return [msg("No change of this kind is proposed."), *hurried]
    saves = msg(
        "It would save about {year} a year, and take patients' mean extra time from {before:0} to "
        "{after:0} min.",
        year=yearly_euros(result.yearly_cost(first) - result.yearly_cost(option), say),
        before=first.mean_extra_min,
        after=option.mean_extra_min,
    )
    count = people(people_in(result.as_booked, option.moves), say)
    asked = msg("It needs the agreement of {people} patients.", people=count)
    unproven = msg("Some of that saving may need no change, as a better grouping may exist.")
    return [
        saves,
        *[asked] * (answer.question != "guide"),
        *[unproven] * (not first.certificate.optimal),
        *board_caveats.on_moves(result, option.moves),
        *hurried,
    ]
