"""The wording of the what-if questions, and the sentences that answer each."""

from dataclasses import dataclass

from dashboard.study.actions import gain_if
from dashboard.study.answers import ON_BOOKINGS, Answer, Option, Question
from dashboard.study.result import Result
from dashboard.text import decision_sentences, setting_labels
from dashboard.text.language import Language
from dashboard.text.result_sentences import if_assumptions_are_wrong, today_name, yearly_euros
from solver.model.messages import Message, msg, plural
from solver.model.scenario import Rules
from solver.what_if.questions import EACH_PICK_UP, SEVERAL_FACILITIES

NEARLY_ALL = 0.99
ALLOWANCES = (
    msg("As in this scenario"),
    msg("Detour for each pick-up"),
    msg("Several facilities in a trip"),
    msg("The law's full allowance"),
)


@dataclass(frozen=True)
class Wording:
    """A question's text, and the name of what it varies (`axis`)."""

    text: Message
    axis: Message


QUESTIONS: dict[Question, Wording] = {
    "rebooking": Wording(msg("What would moving appointments save?"), msg("Appointments moved")),
    "rota": Wording(msg("What would a new rota save?"), msg("People asked")),
    "guide": Wording(msg("What would booking by concelho save?"), msg("Booking guide")),
    "relocation": Wording(
        msg("What would another clinic save?"), msg("Patients who change clinic")
    ),
    "advice": Wording(msg("What should the unit do?"), msg("Actions")),
    "time": Wording(msg("What does patients' time cost?"), msg("Option")),
    "allowance": Wording(msg("What would the law's full allowance save?"), msg("Rules")),
    "assumptions": Wording(msg("What if the assumed values are wrong?"), msg("Assumed value")),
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
    """Return the sentences that set an answer's savings beside what today already saves."""
    totals = result.totals
    return msg(
        "These savings are against everyone travelling alone ({alone:euro}). {today}, the dashed "
        "line, already saves about {saving:about} of that, for {minutes:0} extra min.",
        alone=totals.alone_cents / 100,
        today=today_name(result),
        saving=totals.saved_today_cents / 100,
        minutes=totals.today_mean_extra_min,
    )


def letter(answer: Answer, option: Option) -> str:
    """Return the letter that names an option: A for the answer's first."""
    return chr(ord("A") + answer.options.index(option) % 26)


def assumed_value(option: Option, say: Language) -> tuple[str, str]:
    """Return the label of the assumed setting that an option changed, and its value there."""
    setting = setting_labels.BY_PATH.get(option.setting)
    if setting is None:
        return option.setting or say("As assumed"), ""
    is_a_vehicles = setting in (*setting_labels.VEHICLE, *setting_labels.TARIFF)
    assumed = [e for e in option.scenario.vehicles if setting.key(e) in option.scenario.assumed]
    owners = assumed if is_a_vehicles else [option.scenario]
    label = say.show(setting.label)
    if is_a_vehicles and len(assumed) == 1:
        label = f"{label}, {say.vehicle(assumed[0].name)}"
    return label, " / ".join(dict.fromkeys(setting.shown(each, say) for each in owners))


def option_label(answer: Answer, option: Option, say: Language) -> str:
    """Return a name for an option that is short enough for a button or an axis."""
    if answer.question == "time":
        return letter(answer, option)
    if answer.question == "allowance":
        return say.show(ALLOWANCES[int(option.value) % len(ALLOWANCES)])
    if answer.question == "assumptions":
        return ": ".join(filter(None, assumed_value(option, say)))
    return say.number(option.value)


def scenario_name(answer: Answer, option: Option, say: Language) -> str:
    """Return the name for the scenario that is made by adopting an option."""
    label = option_label(answer, option, say)
    if answer.question == "time":
        return say("Extra time {minutes:0} min", minutes=option.mean_extra_min)
    if answer.question in ("allowance", "assumptions"):
        return label
    if answer.question == "advice":
        return say("After the actions")
    if answer.question == "guide":
        return say("Booking guide")
    if answer.question == "rota":
        return say.show(
            plural("Rota for {count:0} person", "Rota for {count:0} people", count=option.value)
        )
    if answer.terms.site:
        return say("New clinic in {town}", town=answer.terms.site.name)
    if answer.question == "rebooking":
        return say.show(
            plural(
                "{count:0} appointment moved", "{count:0} appointments moved", count=option.value
            )
        )
    if answer.question == "relocation":
        return say.show(
            plural("{count:0} change of clinic", "{count:0} changes of clinic", count=option.value)
        )
    return f"{say.show(QUESTIONS[answer.question].axis)}: {label}"


def in_words(result: Result, answer: Answer, say: Language) -> list[str]:
    """Sum up an answer in a few sentences, which name no patient."""
    if answer.question in ON_BOOKINGS:
        return decision_sentences.in_words(result, answer, say)
    if answer.question == "advice":
        return [_all_actions(answer, say), *map(say.show, on_the_advice(answer))]
    if answer.question == "time":
        return _patients_time(result, answer, say)
    if answer.question == "allowance":
        return [_allowance(result, answer, say), say.show(for_scale(result))]
    if answer.question == "assumptions":
        return _assumptions(result, answer, say)
    return [say.show(_limit(answer)), say.show(for_scale(result))]


def on_the_advice(answer: Answer) -> list[Message]:
    """Return what a reader must know of how some advice was measured."""
    notes = []
    if answer.week:
        notes.append(
            msg(
                "The period is too long to search whole, so the actions were measured on a typical "
                "week, from {first:date} to {last:date}.",
                **answer.week.bounds,
            )
        )
    if answer.is_hurried:
        notes.append(
            msg(
                "The search had too little time, so these actions may be worth more, and some may "
                "be missing. Give it the usual time."
            )
        )
    return notes


def _all_actions(answer: Answer, say: Language) -> str:
    last = answer.options[-1]
    cents = last.today_cents - last.cents
    return say(
        "Together these actions save about {saving:about} ({share}) over today, or {year} a year. "
        "Patients' mean extra time goes from {before:0} to {after:0} min.",
        year=yearly_euros(last.yearly_gain, say),
        before=last.today_extra_min,
        after=last.mean_extra_min,
        saving=cents / 100,
        share=say.percent(cents / max(1, last.today_cents)),
    )


def _patients_time(result: Result, answer: Answer, say: Language) -> list[str]:
    cheapest, today = answer.options[0], result.burden_today
    fair, lines = answer.no_worse_than(today), []
    if fair and fair.cents < result.totals.today_cents:
        lines.append(
            say(
                "Of the plans that are no worse than today for patients, {letter} saves most: "
                "about {saving:about} over today. Its extra time is {mean:0} min on average and "
                "{worst:0} at worst, against today's {today_mean:0} and {today_worst:0}.",
                letter=letter(answer, fair),
                saving=(result.totals.today_cents - fair.cents) / 100,
                mean=fair.mean_extra_min,
                worst=fair.worst_extra_min,
                today_mean=today.mean,
                today_worst=today.worst,
            )
        )
    else:
        lines.append(
            say("No plan was found that saves money and is no worse than today for patients.")
        )
    kinder = [e for e in answer.options[1:] if e.mean_extra_min <= cheapest.mean_extra_min / 2]
    lines += [
        say(
            "Plan {letter} cuts the cheapest plan's mean from {before:0} to {after:0} min, and "
            "costs {share} more.",
            letter=letter(answer, each),
            before=cheapest.mean_extra_min,
            after=each.mean_extra_min,
            share=say.percent(each.cents / max(1, cheapest.cents) - 1),
        )
        for each in kinder[:1]
    ]
    return lines


def _allowance(result: Result, answer: Answer, say: Language) -> str:
    now, full = answer.options[0], answer.options[-1]
    if now is full:
        return say("This scenario already uses all of that allowance that these patients can.")
    if full.cents >= now.cents:
        return say("No cheaper plan was found within the law's full allowance.")
    return say(
        "Using what the law allows ({what}) would save about {saving:about} more, or {year} a "
        "year. The mean extra time would go from {before:0} to {after:0} min.",
        what=allowance_used(full, say),
        saving=(now.cents - full.cents) / 100,
        year=yearly_euros(result.yearly_cost(now) - result.yearly_cost(full), say),
        before=now.mean_extra_min,
        after=full.mean_extra_min,
    )


def allowance_used(option: Option, say: Language) -> str:
    """List the parts of the law's allowance that an option uses."""
    parts = (
        say("the detour limit for each pick-up") * (int(option.value) & EACH_PICK_UP > 0),
        say("several facilities of a concelho in one trip")
        * (int(option.value) & SEVERAL_FACILITIES > 0),
    )
    return say.listed(filter(None, parts))


def _assumptions(result: Result, answer: Answer, say: Language) -> list[str]:
    if len(answer.options) < 2:
        return [say("This scenario has no assumed value that could change these costs.")]
    worst = min(answer.options[1:], key=lambda each: gain_if(result, answer, each))
    saved = [
        result.yearly_saving.cents + result.in_a_year(e.saved_cents - answer.options[0].saved_cents)
        for e in answer.options
    ]
    method = say(
        "Each was made half as large and half as large again, or given another likely value, and "
        "the patients were grouped anew. The lowest gain comes with “{setting}”. The saving "
        "against travelling alone is from {low} to {high} a year.",
        setting=option_label(answer, worst, say),
        low=yearly_euros(min(saved), say),
        high=yearly_euros(max(saved), say),
    )
    return [if_assumptions_are_wrong(result, say), method]


def _limit(answer: Answer) -> Message:
    """Sum up an answer that varies one limit: shared trips, detour, seats or windows."""

    def saved(value: float) -> float:
        return answer.nearest(value).saved_cents / 100

    values = [each.value for each in answer.options]
    least, most = values[0], values[-1]
    enough = next((value for value in values if saved(value) >= NEARLY_ALL * saved(most)), most)
    if answer.question == "vehicles":
        before = values[-2:][0]
        return msg(
            "The first shared trip of each day saves about {first:about}. From {before:0} to "
            "{most:0} a day, each extra one adds {last:about}. The most that is saved is about "
            "{total:about}, and a limit of {enough:0} a day gives 99% of it.",
            first=saved(1) - saved(0),
            before=before,
            most=most,
            last=(saved(most) - saved(before)) / max(1, most - before),
            enough=enough,
            total=saved(most),
        )
    if answer.question == "detour":
        legal = Rules().detour_km
        return msg(
            "The legal {legal} km saves about {saving:about} and keeps patients {minutes:0} min "
            "longer from home, on average. {most} km, beyond the law, would add {more:about} and "
            "make that {longer:0} min.",
            legal=legal,
            saving=saved(legal),
            minutes=answer.nearest(legal).mean_extra_min,
            most=most,
            more=saved(most) - saved(legal),
            longer=answer.nearest(most).mean_extra_min,
        )
    if answer.question == "seats":
        return plural(
            "{most} seats save about {total:about}, and {count:0} seat gives 99% of that. With 4, "
            "the saving is about {four:about}.",
            "{most} seats save about {total:about}, and {count:0} seats give 99% of that. With 4, "
            "the saving is about {four:about}.",
            count=enough,
            total=saved(most),
            most=most,
            four=saved(4),
        )
    return msg(
        "Windows an hour wider would save about {hour:about} more, and three hours wider "
        "{three:about} more. Bars marked as beyond the law cannot be run today.",
        hour=saved(60) - saved(least),
        three=saved(most) - saved(least),
    )
