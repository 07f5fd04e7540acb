"""The JSON keys that `rebook`, `relocate` and `advise` add to a plan's."""

from typing import Any

from dashboard.study.actions import advised
from dashboard.study.answers import Answer
from dashboard.study.result import Result
from dashboard.text import action_sentences, cautions, what_if_sentences
from dashboard.text.language import Language, clock
from solver.what_if.guide import Line
from solver.what_if.sites import journeys_saved


def as_json(result: Result, answer: Answer, say: Language) -> dict[str, Any]:
    """Return what an answer adds to the JSON of the result that its last option became."""
    before = answer.options[0].cents
    found: dict[str, Any] = {"cost_before": before / 100}
    if answer.question == "advice":
        warnings = *cautions.everything(result), *what_if_sentences.on_the_advice(answer)
        found["warnings"] = list(map(say.show, warnings))
        found["actions"] = _actions(result, answer, say)
        found["guide"] = list(map(_line, answer.guide))
    else:
        found["saving_by_moves"] = [
            {"moves": len(each.moves), "saving": (before - each.cents) / 100}
            for each in answer.options
        ]
        found["rota_bound"] = answer.bound and answer.bound.cents / 100
        found["rota_bound_is_proven"] = bool(answer.bound and answer.bound.is_proven)
    if answer.terms.changes_clinic:
        km, hours = journeys_saved(result.as_booked, result.moves)
        found |= {"patients_km_saved": round(km, 1), "patients_hours_saved": round(hours, 1)}
    if answer.sites:
        found["sites"] = [
            {
                "town": each.facility.name,
                "saving": each.cents / 100,
                "patients": each.patients,
                "facility": each.facility.id,
                "place": each.facility.place,
                "municipality": each.facility.municipality,
            }
            for each in answer.sites
        ]
    return found


def _actions(result: Result, answer: Answer, say: Language) -> list[dict[str, Any]]:
    return [
        {
            "kind": each.kind,
            "saving": each.cents / 100,
            "yearly": round(each.yearly_cents) / 100,
            "extra_minutes_change": round(each.minutes, 2),
            "people_asked": action_sentences.people_asked(each),
            "who_acts": action_sentences.who_acts(each, say),
            "text": action_sentences.in_words(result, each, say),
        }
        for each in advised(answer)
    ]


def _line(line: Line) -> dict[str, Any]:
    return {
        "facility": line.facility,
        "service": line.service,
        "municipality": line.concelho,
        "courses": line.courses,
        "half_days": [
            {
                "weekday": weekday + 1,
                "half": "afternoon" if is_late else "morning",
                "around": clock(hour),
            }
            for (weekday, is_late), hour in zip(line.half_days, line.hours, strict=True)
        ],
    }
