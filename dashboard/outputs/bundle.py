"""Every file that a result can be turned into."""

import os
from collections.abc import Callable, Sequence
from html import escape
from pathlib import Path

from dashboard.maps.routes import draw
from dashboard.outputs.manifests import manifests
from dashboard.outputs.report import report
from dashboard.outputs.summary import geojson
from dashboard.outputs.workbook import plan_workbook
from dashboard.study.result import Result
from dashboard.text.language import Language
from data import storage


def makers(
    result: Result, name: str, compared: Sequence[tuple[str, Result]], say: Language
) -> dict[str, Callable[[], bytes]]:
    """By file name. Nothing is made until it is asked for."""
    return {
        "report.pdf": lambda: report(result, name, compared, say),
        "plan.xlsx": lambda: plan_workbook(result, say),
        "manifests.pdf": lambda: manifests(result, say),
        "map.html": lambda: _map_page(result, say),
        "plan.geojson": lambda: geojson(result, say),
    }


def write_outputs(
    result: Result, folder: str | os.PathLike[str], language: str = "en"
) -> list[Path]:
    """Write the report, the workbook, the manifests and the maps, and return their paths.

    All but the report hold patient data. The language is en or pt.
    """
    files = makers(result, result.scenario.name, [], Language(language))
    for name, make in files.items():
        storage.write_atomically(Path(folder, name), make())
    return [Path(folder, name) for name in files]


def _map_page(result: Result, say: Language) -> bytes:
    """It asks for no tiles, so opening it tells nobody anything."""
    page = draw(result, range(len(result.plan.trips)), say).map(tiles=False).get_root().render()
    return (
        str(page)
        .replace("<head>", f"<head><title>Boleia: {escape(say('Shared plan'))}</title>", 1)
        .encode()
    )
