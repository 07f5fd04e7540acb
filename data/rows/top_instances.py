"""Team Orienteering instances in the format of Chao, Golden and Wasil."""

import math
import re

from data.text import decode
from solver.model.errors import InputError
from solver.model.messages import msg, plural
from solver.top.model import TopInstance

_HEADER = ("n", "m", "tmax")


def read_top(content: bytes) -> TopInstance:
    """Read an instance: the lines `n`, `m` and `tmax`, then `x y score` for each vertex.

    Semicolons separate numbers as well as spaces do.
    """
    lines = [
        (number, re.split(r"[\s;]+", line.strip(" \t;").replace(",", ".")))
        for number, line in enumerate(decode(content).splitlines(), start=1)
        if line.strip(" \t;")
    ]
    header = []
    for name, (number, cells) in zip(
        _HEADER, [*lines, *[(len(lines) + 1, [""])] * 3], strict=False
    ):
        if cells[0].lower() != name:
            raise InputError(
                msg("Line {line} should be “{name}” and a number.", line=number, name=name)
            )
        header += _numbers(number, cells[1:], 1)
    vertices = [_numbers(number, cells, 3) for number, cells in lines[len(_HEADER) :]]
    if header[0] != len(vertices):
        raise InputError(
            plural(
                "The file announces {count:0} vertex and has {found:0}. Correct “n”.",
                "The file announces {count:0} vertices and has {found:0}. Correct “n”.",
                count=header[0],
                found=len(vertices),
            )
        )
    points = tuple((x, y) for x, y, _ in vertices)
    scores = tuple(int(score) if score.is_integer() else score for _, _, score in vertices)
    return TopInstance(points, scores, int(header[1]), header[2])


def _numbers(line: int, cells: list[str], count: int) -> list[float]:
    try:
        numbers = [float(cell) for cell in cells]
    except ValueError:
        numbers = [math.nan]
    if len(numbers) != count or not all(abs(number) <= 1e9 for number in numbers):
        raise InputError(
            plural(
                "Line {line} should hold {count:0} number, and holds “{text}”.",
                "Line {line} should hold {count:0} numbers, and holds “{text}”.",
                line=line,
                count=count,
                text=" ".join(cells)[:60],
            )
        )
    return numbers
