"""Fictional patients of one village, 40 km from their hospital, planned by the command."""

from itertools import permutations

from data import read_case
from tests.support.command import boleia
from tests.support.files import as_csv

PATIENTS = "ABCDEF"
SHARING_SAVES = 2 * 10_080 - 11_592  # cents: 160 km at the van's price, and 15% for the second


def write(folder, rows, *, km=40, facility="H,Hospital,Vila"):
    """Write a request file, with its facility and matrix, and return the three paths."""
    legs = [
        (a, b, km * ("H" in (a, b)), km * ("H" in (a, b)))
        for a, b in permutations(PATIENTS + "H", 2)
    ]
    contents = {
        "requests.csv": rows.encode() if isinstance(rows, str) else as_csv(rows),
        "facilities.csv": f"id,name,municipality\n{facility}".encode(),
        "matrix.csv": as_csv([("from", "to", "km", "minutes"), *legs]),
    }
    for name, content in contents.items():
        (folder / name).write_bytes(content)
    return [folder / name for name in contents]


def case_of(folder, rows, facility="H,Hospital,Vila", **options):
    requests, facilities, matrix = write(folder, rows, facility=facility)
    return read_case(requests, facilities=facilities, matrix=matrix, **options)


def plan(folder, rows, *flags, km=40):
    requests, facilities, matrix = write(folder, rows, km=km)
    inputs = requests, "--facilities", facilities, "--matrix", matrix
    return boleia("plan", *inputs, "--generations", 2, "--json", *flags)
