"""Which of a day's requests are one person's, though their ids differ."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from data.text import fold, words
from solver.model.requests import Request

# More than this under one name on one day, and it is no name but a filler.
MOST_NAMESAKES = 3
_FILLER = re.compile(
    r"(doente|utente|paciente|patient|nome|name|anonim[oa]|desconhecid[oa]|x+|n [ad]|0+)?"
)
_SECOND_ID = re.compile(
    r"(.+?)(?:[ ._/-]*(?:bis|\(\d\))|[ ._/-]+[2-4b]|(?<=\d)b|(?<=[^\W\d])2)", re.IGNORECASE
)


def same_people(
    requests: Sequence[Request], live_together: Callable[[Request, Request], bool]
) -> dict[str, str]:
    """For each id that is somebody's second, the first."""
    first: dict[str, str] = {}
    by_number: dict[str, str] = {}
    for each in requests:
        if number := patient_number(each):
            if (known := by_number.setdefault(number, each.id)) != each.id:
                first[each.id] = known
    for one, other in (*_namesakes(requests), *_numbered_again(requests)):
        are_told_apart = patient_number(one) and patient_number(other)
        if not are_told_apart and live_together(one, other):
            first.setdefault(other.id, first.get(one.id, one.id))
    return {second: earlier for second, earlier in first.items() if earlier not in first}


def patient_number(request: Request) -> str:
    """Beside a request's own number, a column “Utente” may hold the patient's."""
    number = words(request.person or (request.name if request.name.isdigit() else ""))
    return "" if _FILLER.fullmatch(number) else number


def _namesakes(requests: Sequence[Request]) -> Iterator[tuple[Request, Request]]:
    by_name: dict[str, dict[str, Request]] = defaultdict(dict)
    for each in requests:
        if each.name:
            by_name[fold(each.name).replace(".", "")].setdefault(each.id, each)
    for name, namesakes in by_name.items():
        if 1 < len(namesakes) <= MOST_NAMESAKES and not _FILLER.fullmatch(name):
            yield from combinations(namesakes.values(), 2)


def _numbered_again(requests: Sequence[Request]) -> Iterator[tuple[Request, Request]]:
    """`A` and `A-2`, where no name tells them apart and one person could keep both times."""
    by_id = {each.id: each for each in requests}
    for other in by_id.values():
        found = _SECOND_ID.fullmatch(other.id)
        if found and (one := by_id.get(found[1])) and not (one.name and other.name):
            if one.ready <= other.time or other.ready <= one.time:
                yield one, other
