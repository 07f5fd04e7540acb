"""Every file that a result can be turned into."""

import os
from collections.abc import Callable, Mapping, Sequence
from html import escape
from pathlib import Path

from dashboard.maps.routes import draw
from dashboard.outputs.guide import guide_of, guide_page
from dashboard.outputs.ledger import ledger_workbook
from dashboard.outputs.manifests import manifests
from dashboard.outputs.report import pictures, report
from dashboard.outputs.summary import geojson
from dashboard.outputs.workbook import booking_list, plan_workbook
from dashboard.study.result import Result
from dashboard.study.study import Study
from dashboard.text.language import Language
from dashboard.text.scenario_summary import name_of
from data import storage
from data.rows.period import Period


def makers(
    result: Result,
    name: str,
    compared: Sequence[tuple[str, Result]],
    say: Language,
    unit: str = "",
    sheet_days: Period | None = None,
) -> dict[str, Callable[[], bytes]]:
    """Return a function that makes each of a result's files, by the file's name.

    Nothing is made until it is asked for. `name` is the scenario's, and `compared` has the named
    results that the report sets side by side. `unit` is the health unit's name, for the report. The
    drivers' sheets are for `sheet_days`, or else for the first week.
    """
    files = {
        "report.pdf": lambda: report(result, name, compared, say, unit),
        "plan.xlsx": lambda: plan_workbook(result, say),
        "manifests.pdf": lambda: manifests(result, say, days=sheet_days),
        "map.html": lambda: _map_page(result, say),
        "plan.geojson": lambda: geojson(result, say),
    }
    if result.moves:
        files["moves.xlsx"] = lambda: booking_list(result, result.moves, say)
    if guide := guide_of(result):
        files["guide.pdf"] = lambda: guide_page(result, guide, say)
    if (found := result.reconciliation) and found.bills:
        files["ledger.xlsx"] = lambda: ledger_workbook(result, found, say)
    return files


def up_to_date(study: Study, say: Language) -> list[tuple[str, Result]]:
    """Return the name and the result of each scenario whose result is up to date.

    The current scenario's result is included even if it is not.
    """
    return [
        (name_of(each.settings, at, say), each.result)
        for at, each in enumerate(study.scenarios)
        if each.result and (at == study.current or not study.is_out_of_date(each))
    ]


def of_study(
    study: Study, say: Language, sheet_days: Period | None = None
) -> dict[str, Callable[[], bytes]]:
    """Return the file makers for a study's current result, compared with its other scenarios."""
    result, fresh = study.scenario.result, up_to_date(study, say)
    scenario = study.scenario.settings
    name = name_of(scenario, study.current, say) if len(fresh) > 1 else scenario.name
    if study.is_out_of_date(study.scenario):
        name = f"{name} ({say('out of date')})".strip()
    return makers(result, name, fresh, say, study.unit, sheet_days) if result else {}


def pictures_of(study: Study, result: Result, say: Language) -> bytes:
    """Return the charts and maps of the report on a study's current result, as a zip of PNGs."""
    return pictures(result, up_to_date(study, say), say, study.unit)


def write_outputs(
    result: Result, folder: str | os.PathLike[str], language: str = "en", unit: str = ""
) -> list[Path]:
    """Write the report, the workbook, the manifests and the maps, and return their paths.

    All but the report and the booking guide hold patient data. The language is en or pt. The report
    is headed by the name of the `unit`.
    """
    return write_files(makers(result, result.scenario.name, [], Language(language), unit), folder)


def write_files(
    files: Mapping[str, Callable[[], bytes]], folder: str | os.PathLike[str]
) -> list[Path]:
    for name, make in files.items():
        storage.write_atomically(Path(folder, name), make())
    return [Path(folder, name) for name in files]


def _map_page(result: Result, say: Language) -> bytes:
    """Return the plan's map as one HTML page.

    It asks for no tiles, so opening it tells nobody anything.
    """
    page = draw(result, range(len(result.plan.trips)), say).map(tiles=False).get_root().render()
    return (
        str(page)
        .replace("<head>", f"<head><title>Boleia: {escape(say('Shared plan'))}</title>", 1)
        .encode()
    )
