"""Run the `boleia` command in this process."""

import contextlib
import io
import json
from types import SimpleNamespace

from dashboard.cli.main import main


def boleia(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        code = main([str(each) for each in arguments])
    text = out.getvalue()
    parsed = json.loads(text) if "--json" in arguments and text else None
    return SimpleNamespace(code=code, out=text, err=err.getvalue(), json=parsed)


def with_matrix(case):
    """The arguments for a folder laid out like the shared cases."""
    matrix = next(case.glob("matrix.csv*"))
    return case / "requests.csv", "--facilities", case / "facilities.csv", "--matrix", matrix


def in_district(district):
    files = {"--roads": "roads.osm", "--addresses": "register.csv", "--postcodes": "PT.zip"}
    return [each for flag, name in files.items() for each in (flag, district / name)]
