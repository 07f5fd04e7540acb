"""Portugal's islands and their bounds. The postcode table knows only the archipelagos."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from data.geometry import Area
from data.text import words
from solver.model.places import Point


class Island(NamedTuple):
    name: str
    archipelago: str
    area: Area


ISLANDS = (
    Island("Madeira", "Madeira", Area(32.62, -17.28, 32.88, -16.65)),
    Island("Porto Santo", "Madeira", Area(33.0, -16.42, 33.11, -16.27)),
    Island("Santa Maria", "Açores", Area(36.92, -25.2, 37.03, -25.0)),
    Island("São Miguel", "Açores", Area(37.69, -25.87, 37.92, -25.12)),
    Island("Terceira", "Açores", Area(38.63, -27.39, 38.81, -27.03)),
    Island("Graciosa", "Açores", Area(39.0, -28.08, 39.1, -27.93)),
    Island("São Jorge", "Açores", Area(38.53, -28.33, 38.76, -27.74)),
    Island("Pico", "Açores", Area(38.38, -28.55, 38.57, -28.02)),
    Island("Faial", "Açores", Area(38.51, -28.85, 38.65, -28.59)),
    Island("Flores", "Açores", Area(39.36, -31.28, 39.53, -31.11)),
    Island("Corvo", "Açores", Area(39.66, -31.13, 39.73, -31.07)),
)
MAINLAND = Area(36.9, -9.6, 42.2, -6.1)
AZORES = Area(36.5, -32.0, 40.0, -24.5)
_IN_TWO_PLACES = "lagoa", "calheta"
_AZOREAN_CONCELHOS = re.compile(
    r"angra( do heroismo)?|(vila da )?praia da vitoria|ponta delgada|ribeira grande|nordeste|"
    r"povoacao|vila franca do campo|vila do porto|santa cruz da(s flores| graciosa)|velas|horta|"
    r"madalena|(lajes|sao roque) d(o pico|as flores)|corvo|.*\bacores"
)


def are_in_the_azores(points: Iterable[Point | None], concelhos: Iterable[str] = ()) -> bool:
    """Whether half of these points are in the Azores or, with none, half of these concelhos."""
    votes = [AZORES.holds(*each) for each in points if each] or [
        bool(_AZOREAN_CONCELHOS.fullmatch(words(each)))
        for each in concelhos
        if words(each) not in ("", *_IN_TWO_PLACES)
    ]
    return 2 * sum(map(bool, votes)) >= len(votes) > 0


def island_at(point: Point) -> Island | None:
    return next((each for each in ISLANDS if each.area.holds(*point)), None)
