"""Which of a day's requests are one person's, though their ids differ."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from data.text import fold, may_be_one_name, words
from solver.model.requests import Request

# A name or a number that more ids than this share on one day is a filler, not a person's.
MOST_IDS = 4
_FILLER = re.compile(
    r"(doente|utente|paciente|patient|nome|name|anonim[oa]|desconhecid[oa]|x+|n [ad]|0+)?"
)
_SECOND_ID = re.compile(
    r"(.+?)(?:[ ._/-]*(?:bis|\(\d\))|[ ._/-]+[2-4b]|(?<=\d)b|(?<=[^\W\d])2)", re.IGNORECASE
)


def name_parts(name: str) -> tuple[str, ...]:
    """Return the words of a name, folded, and without the “de” or “dos” that people leave out."""
    return tuple(re.sub(r" (d[aeo]s?|e)(?= )", "", re.sub(r"[ .-]+", " ", fold(name))).split())


def is_a_filler(name: str) -> bool:
    """Whether a name is empty, or is a word such as “utente” that stands for anyone."""
    return bool(_FILLER.fullmatch(words(name)))


def bodies_of(
    requests: Sequence[Request], live_together: Callable[[Request, Request], bool]
) -> dict[str, str]:
    """Return, for each id, a key that all the ids of one person share.

    The key is their patient number, after a tab that no id has, or else their first id.
    """
    numbered = {each.id: f"\t{number}" for number, own in _by_number(requests) for each in own}
    bodies = {each.id: each.id for each in requests} | numbered
    for one, other in (*_namesakes(requests), *_numbered_again(requests)):
        if other.id not in numbered and live_together(one, other):
            bodies[other.id] = bodies[one.id]
        elif one.id not in numbered and live_together(one, other):
            bodies[one.id] = bodies[other.id]
    return bodies


def _by_number(requests: Sequence[Request]) -> Iterator[tuple[str, list[Request]]]:
    """Yield each patient number with its requests.

    A number that many ids or several names have is a batch's, not a patient's, and is left out.
    """
    numbered: dict[str, list[Request]] = defaultdict(list)
    for each in requests:
        # Beside a request's own number, a column “Utente” may hold the patient's.
        numbered[words(each.person or each.name * each.name.isdigit())].append(each)
    for number, own in numbered.items():
        is_one = len({each.id for each in own}) <= MOST_IDS and all(
            may_be_one_name(own[0].name, each.name) for each in own
        )
        if is_one and not _FILLER.fullmatch(number):
            yield number, own


def _namesakes(requests: Sequence[Request]) -> Iterator[tuple[Request, Request]]:
    """Yield the pairs of requests that have one name and different ids."""
    by_name: dict[str, dict[str, Request]] = defaultdict(dict)
    for each in requests:
        if each.name:
            by_name[" ".join(name_parts(each.name))].setdefault(each.id, each)
    for name, namesakes in by_name.items():
        if 1 < len(namesakes) <= MOST_IDS and not _FILLER.fullmatch(name):
            yield from combinations(namesakes.values(), 2)


def _numbered_again(requests: Sequence[Request]) -> Iterator[tuple[Request, Request]]:
    """Yield the pairs of requests whose ids look like one id used twice, such as `A` and `A-2`.

    A pair counts only where no name tells them apart, and one person could keep both times.
    """
    by_id = {each.id: each for each in requests}
    for other in by_id.values():
        found = _SECOND_ID.fullmatch(other.id)
        if found and (one := by_id.get(found[1])) and not (one.name and other.name):
            if one.ready <= other.time or other.ready <= one.time:
                yield one, other
