"""The booking guide and the ranking of sites, as rows of text of which the first is the header."""

from collections import Counter, defaultdict
from collections.abc import Sequence

from dashboard.study.answers import Answer
from dashboard.study.result import Result
from dashboard.text.language import Language, clock
from dashboard.text.result_sentences import yearly_euros
from solver.what_if.guide import Line
from solver.what_if.rebooking.moves import people_in, still_valid


def site_rows(result: Result, answer: Answer, say: Language) -> list[list[str]]:
    """Return each site's patients and saving, with its name last."""
    first, last = answer.options[0], answer.options[-1]
    yearly = result.yearly_cost(first) - result.yearly_cost(last)
    scale = yearly / (first.cents - last.cents) if first.cents > last.cents else 0.0
    return [
        [say("Patients"), say("Saving"), say("A year, about"), say("Town")],
        *(
            [
                say.number(e.patients, 0),
                say.about(e.cents),
                yearly_euros(scale * e.cents, say),
                e.facility.name,
            ]
            for e in answer.sites
        ),
    ]


def where_rows(result: Result, answer: Answer, say: Language) -> list[list[str]]:
    """Return the ranking of an answer's sites or, with none, how many go from clinic to clinic."""
    if answer.sites:
        return [[row[-1], *row[:-1]] for row in site_rows(result, answer, say)]
    problem, going = result.as_booked, defaultdict(list)
    for each in still_valid(problem, answer.option.moves):
        if each.facility:
            going[problem.facility[each.booked_facility].name, each.facility.name].append(each)
    counts = Counter({names: people_in(problem, moves) for names, moves in going.items()})
    header = [say("Destination"), say("New destination"), say("Patients")]
    return [header, *([*names, str(count)] for names, count in counts.most_common())]


def guide_rows(result: Result, guide: Sequence[Line], say: Language) -> dict[str, list[list[str]]]:
    """Return a table for each facility, by its name: a row a concelho, and a column a service.

    Services whose columns would be the same share one.
    """
    cells: dict[str, dict[str, dict[str, str]]] = defaultdict(lambda: defaultdict(dict))
    for line in guide:
        cells[line.facility][line.service][line.concelho] = _half_days(line, say)
    tables = {}
    for key, services in cells.items():
        concelhos, columns = (
            sorted({e for own in services.values() for e in own}),
            defaultdict(list),
        )
        for service, own in services.items():
            column = tuple(own.get(each, say("Any")) for each in concelhos)
            columns[column].append(service or say("All services"))
        header = [say("Concelho"), *map(", ".join, columns.values())]
        rows = map(list, zip(concelhos, *columns, strict=True))
        tables[result.as_booked.facility[key].name] = [header, *rows]
    return tables


def _half_days(line: Line, say: Language) -> str:
    """Name a line's half-days, each with its hour. A course has the same on all of its days."""
    halves = say("morning"), say("afternoon")
    parts = (
        f"{'' if line.courses else say.weekday(day)} {halves[is_late]} ({clock(hour)})".strip()
        for (day, is_late), hour in zip(line.half_days, line.hours, strict=True)
    )
    text = ", ".join(dict.fromkeys(parts))
    return text[:1].upper() + text[1:]
