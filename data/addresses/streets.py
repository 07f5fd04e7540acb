"""A search for streets, estates and numbered roads by a name as someone typed it."""

import re

import numpy as np
import pandas as pd
from rapidfuzz import fuzz, process

from data.addresses.columns import NO_ROWS, Column, Groups, Rows
from data.addresses.grid import Zone
from data.addresses.likeness import likeness
from data.addresses.names import NUMBERED_ROAD, StreetName, types_and_cores
from data.addresses.road_numbers import ROAD_NUMBER, road_name
from data.addresses.survey import Survey
from data.text import fold

LEAST_LIKENESS = 76
MOST_COMPARED = 6
MOST_BLOCKS = 30
LEAST_BLOCK = 0.003
# `R DA ALEGRIA - QUINTA NOVA` is found by either half.
_ESTATE = re.compile(" (?:QTA|MTE|BR|URB|HRD|SIT) ")
_HALVES = re.compile(rf" - |(?<=\w{{3}})(?={_ESTATE.pattern})")
_DIGIT = re.compile("[0-9]")
_SPACED = re.compile(
    r"^([anm]|r(?= \d{3})) (?=[\d-]+$)"
)  # `A 2` on the map, but `R 10` is a street


class Streets:
    """An index of the survey's street names.

    A label is a text of the `street` column. It has one name or more, as
    `R DA ALEGRIA - QUINTA NOVA` does. Names are known by number, and each can lie in many towns.
    """

    def __init__(self, survey: Survey) -> None:
        self._survey = survey
        self._label_of, self._types, cores = _names(survey.street.values)
        self._cores = np.array(cores, object)
        self._joined = Column.of([core.replace(" ", "") for core in cores])
        self._words = Column.of(" ".join(cores).split())
        self._lengths = np.array([core.count(" ") + 1 for core in cores], np.int64)
        self._name_of_word = np.repeat(np.arange(len(cores)), self._lengths)
        self._names_of_label = Groups(self._label_of, len(survey.street.values))
        self._rows_of_block = Groups(survey.grid.block_of[survey.cell_of], survey.grid.size)
        self._in_block: dict[int, Rows] = {}

    def rows(self, number: int) -> Rows:
        """Return the survey's rows that have the name with this number."""
        return self._survey.street.groups[self._label_of[number]]

    def within(self, likely: Zone) -> Rows:
        """Return the numbers of the names in the blocks where a home is likely.

        With no such block, or too many, it returns every name.
        """
        weights = np.bincount(self._survey.grid.block_of[likely.cells], likely.values, 1)
        blocks = np.flatnonzero(weights > LEAST_BLOCK * weights.max()).tolist()
        if not 0 < len(blocks) <= MOST_BLOCKS:
            return np.arange(len(self._cores))
        found = np.zeros(len(self._cores), bool)
        for block in blocks:
            found[self._names_in(block)] = True
        return found.nonzero()[0]

    def same(self, name: StreetName) -> dict[int, float]:
        """Return the likeness, by number, of the names anywhere that differ at most in type."""
        return self._scored(name, self._joined.rows(name.core.replace(" ", "")).tolist())

    def similar(self, name: StreetName, among: Rows) -> dict[int, float]:
        """Return the likeness, by number, of the names `among` some that resemble this one."""
        if not name.core or name.type == NUMBERED_ROAD:
            return {}
        alike = process.extract(
            name.core,
            self._cores[among].tolist(),
            scorer=fuzz.ratio,
            score_cutoff=LEAST_LIKENESS,
            limit=2 * MOST_COMPARED,
        )
        found = {int(among[at]) for _, _, at in alike} | self._sharing_words(name, among)
        return self._scored(name, sorted(found))

    def _scored(self, name: StreetName, numbers: list[int]) -> dict[int, float]:
        """Return the likeness of each of these names to one, leaving out those too unlike it."""
        names = {number: StreetName(self._types[number], self._cores[number]) for number in numbers}
        scores = {each: likeness(name, each) for each in set(names.values())}
        return {
            number: scores[each] for number, each in names.items() if scores[each] >= LEAST_LIKENESS
        }

    def _sharing_words(self, name: StreetName, among: Rows) -> set[int]:
        """Return the few names that share the most words with this one, for their length.

        This finds a name with words left out, which is not alike letter by letter.
        """
        shared = np.zeros(len(self._cores), np.int16)
        for word in set(name.core.split()):
            shared[self._name_of_word[self._words.rows(word)]] += 1
        found = among[shared[among] > 0]
        order = np.argsort(self._lengths[found] - 4 * shared[found], kind="stable")
        return set(found[order[:MOST_COMPARED]].tolist())

    def _names_in(self, block: int) -> Rows:
        if block not in self._in_block:
            labels = pd.unique(self._survey.street.codes[self._rows_of_block[block]])
            self._in_block[block] = self._names_of_label.of(labels) if len(labels) else NO_ROWS
        return self._in_block[block]


def _names(labels: list[str]) -> tuple[Rows, list[str], list[str]]:
    """Return the label's code, the type and the core of every name in these labels."""
    halves = [
        (code, half)
        for code, label in enumerate(labels)
        if " - " in label or _ESTATE.search(label)
        for half in _HALVES.split(label)
        if 8 < len(half) < len(label)
    ]
    codes = [*range(len(labels)), *(code for code, _ in halves)]
    types, cores = types_and_cores([*labels, *(half for _, half in halves)])
    for code, label in enumerate(labels):
        if _DIGIT.search(label) and (found := ROAD_NUMBER.search(_SPACED.sub(r"\1", fold(label)))):
            codes.append(code)
            types.append(NUMBERED_ROAD)
            cores.append(road_name(found).core)
    kept = [at for at, core in enumerate(cores) if core]
    return np.array(codes, np.int64)[kept], [types[at] for at in kept], [cores[at] for at in kept]
