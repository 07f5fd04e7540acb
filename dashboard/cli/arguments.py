"""The command line's commands and flags.

A flag that has been released keeps its meaning.
"""

import argparse
from pathlib import Path
from typing import Any

from dashboard.study.hosting import USUAL_HOURS

ALGORITHMS = ("memetic", "gatop1", "gatop2", "constructive")


def parser() -> argparse.ArgumentParser:
    root = argparse.ArgumentParser(
        prog="boleia",
        description="Plan shared non-urgent patient transport. With no command, open the "
        "dashboard.",
        allow_abbrev=False,
    )
    root.add_argument("--port", type=int, help="default: 8501, or the next free one")
    root.add_argument("--no-browser", action="store_true", help="do not open a browser")
    root.add_argument("--host", help="address to listen on (default: this machine only)")
    root.add_argument(
        "--keep-hours",
        metavar="H",
        help=f"how long a browser's work outlasts its page; default: {USUAL_HOURS:g}",
    )
    root.add_argument(
        "--lock-regions",
        action="store_true",
        help="managers may add regions, but not remove or replace them",
    )
    root.set_defaults(lang="en")
    commands = root.add_subparsers(dest="command")
    _server(commands)

    plan = _command(commands, "plan", "group the requests into the cheapest lawful trips")
    plan.add_argument(
        "requests", nargs="?", type=Path, help="CSV, xlsx, xls or ods; default: the demo"
    )
    _inputs(plan)
    _scenario(plan)
    _search(plan)
    _out(plan)

    _decisions(commands)

    report = _command(commands, "report", "a saved study's current result, not planned again")
    report.add_argument("study", type=Path, metavar="STUDY.boleia")
    _out(report)

    check = _command(
        commands, "check", "price and audit the file's own groups, beside what was paid"
    )
    check.add_argument("requests", type=Path)
    _inputs(check)
    _scenario(check)
    check.add_argument(
        "--out", type=Path, metavar="DIR", help="write a ledger's workbook, and its prices"
    )

    locate = _command(commands, "locate", "only place the addresses")
    locate.add_argument("requests", type=Path)
    _inputs(locate)

    top = _command(commands, "top", "solve a Team Orienteering instance")
    top.add_argument("instance", type=Path)
    _search(top)

    _regions(commands.add_parser("region", help="add, list, remove and carry regions"))
    return root


def _command(commands: Any, name: str, summary: str) -> argparse.ArgumentParser:  # noqa: ANN401
    """Add a command, with the `--json` and `--lang` flags that all of them take."""
    command: argparse.ArgumentParser = commands.add_parser(
        name, help=summary, description=summary, allow_abbrev=False
    )
    command.add_argument("--json", action="store_true", help="print JSON")
    command.add_argument(
        "--lang", choices=("en", "pt"), default="en", help="of messages and reports"
    )
    return command


def _decisions(commands: Any) -> None:  # noqa: ANN401
    """Add the `rebook`, `relocate` and `advise` commands."""
    for name, summary, own_flags in (
        ("rebook", "choose appointment times and groups together", _terms),
        ("relocate", "choose each patient's clinic, or where to open a new one", _clinics),
        ("advise", "the actions that save most, each on top of those before", _advice),
    ):
        command = _command(commands, name, summary)
        command.add_argument("requests", nargs="?", type=Path, help="default: the demo")
        _inputs(command)
        _scenario(command)
        own_flags(command)
        _search(command, has_algorithms=False)
        _out(command)


def _server(commands: Any) -> None:  # noqa: ANN401
    """Add the `open`, `stop` and `prepare` commands."""
    opening = _command(
        commands, "open", "open the running dashboard, or start one in the background"
    )
    # These have no default, so that they do not override the same flags given before the command.
    opening.add_argument("--port", type=int, default=argparse.SUPPRESS, help="if one is started")
    opening.add_argument(
        "--no-browser", action="store_true", default=argparse.SUPPRESS, help="print its address"
    )
    _command(commands, "stop", "stop the running dashboard; unsaved work is lost")
    _command(commands, "prepare", "compile the solver now, so that no plan waits for it")


def _inputs(command: argparse.ArgumentParser) -> None:
    inputs = command.add_argument_group("inputs")
    inputs.add_argument("--facilities", type=Path, metavar="FILE", help="facilities and bases")
    inputs.add_argument(
        "--carriers",
        type=Path,
        metavar="FILE",
        help="where trips start: fire stations and the like",
    )
    ground = inputs.add_mutually_exclusive_group()
    ground.add_argument("--region", metavar="NAME", help="a saved region")
    ground.add_argument("--roads", type=Path, metavar="FILE.osm[.pbf]")
    ground.add_argument(
        "--matrix", type=Path, metavar="FILE.csv[.gz]", help="from, to, km, minutes"
    )
    _address_data(inputs)
    inputs.add_argument("--sheet", metavar="NAME", help="only this sheet of a workbook")
    inputs.add_argument(
        "--column",
        dest="columns",
        action="append",
        default=[],
        metavar="HEADER=FIELD",
        help="what a column is: a field such as isolation, needs for free text, or ignore",
    )
    inputs.add_argument(
        "--include-withdrawn",
        action="store_true",
        help="plan hidden, struck-through and cancelled rows too",
    )
    for flag, name in (("--from", "first"), ("--to", "last")):
        inputs.add_argument(
            flag,
            dest=f"{name}_day",
            metavar="DATE",
            help=f"the {name} day to plan; default: the file's",
        )
    inputs.add_argument(
        "--holiday",
        dest="holidays",
        action="append",
        default=[],
        metavar="DATE",
        help="a holiday of the concelho, such as 13/06",
    )
    inputs.add_argument("--destination", metavar="FACILITY", help="for rows that name none")
    inputs.add_argument(
        "--skip-bad-rows", action="store_true", help="list them as unplanned instead of stopping"
    )


def _address_data(group: argparse._ActionsContainer) -> None:
    group.add_argument(
        "--addresses", type=Path, metavar="REGISTER.csv[.gz|.zip]", help="an address register"
    )
    group.add_argument("--postcodes", type=Path, metavar="PT.zip", help="GeoNames' postcode table")


def _scenario(command: argparse.ArgumentParser) -> None:
    scenario = command.add_argument_group("scenario")
    scenario.add_argument(
        "--preset",
        metavar="NAME",
        help="sns-2025 (default), sns-2023, sns-2012, paper or own-fleet",
    )
    scenario.add_argument("--scenario", type=Path, metavar="FILE.toml")
    scenario.add_argument("--vehicles", type=int, metavar="M", help="at most M shared trips a day")


def _out(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--out", type=Path, metavar="DIR", help="write the report, workbook, manifests and maps"
    )
    command.add_argument(
        "--unit", default="", metavar="NAME", help="the name that heads the report"
    )
    command.add_argument(
        "--sheets-from", metavar="DATE", help="the drivers' sheets' first day; default: the first"
    )
    command.add_argument(
        "--sheets-to", metavar="DATE", help="their last day; default: the end of that week"
    )


def _terms(command: argparse.ArgumentParser) -> None:
    """Add the flags that limit which appointments rebooking may move."""
    terms = command.add_argument_group("what may move")
    terms.add_argument(
        "--shift", type=int, default=60, metavar="MIN", help="either way, at most; default: 60"
    )
    terms.add_argument("--days", type=int, default=0, metavar="N", help="likewise; default: 0")
    terms.add_argument("--service", default="", metavar="NAME", help="only this service's patients")
    terms.add_argument("--moves", type=int, metavar="N", help="at most; default: no limit")
    terms.add_argument(
        "--swap-only", action="store_true", help="only exchange slots of one agenda and length"
    )
    _breaks(terms)


def _breaks(group: argparse._ActionsContainer) -> None:
    group.add_argument(
        "--break",
        dest="breaks",
        action="append",
        default=[],
        metavar="HH:MM-HH:MM[=SERVICE]",
        help="a time in which nothing may be booked, such as 12:30-14:00",
    )


def _clinics(command: argparse.ArgumentParser) -> None:
    """Add the flags that limit who may change clinic."""
    terms = command.add_argument_group("who may change clinic")
    terms.add_argument("--service", required=True, metavar="NAME", help="only its patients")
    _growth(terms)
    terms.add_argument(
        "--open",
        dest="site",
        metavar="TOWN|best",
        help="only to a new clinic: at a town, at LAT,LON, or at the best concelho's seat",
    )
    terms.add_argument(
        "--places", type=int, metavar="N", help="the most patients that the new clinic takes"
    )


def _growth(group: argparse._ActionsContainer) -> None:
    group.add_argument(
        "--growth",
        type=float,
        metavar="PCT",
        help="how much a clinic's peak may rise; default: 0",
    )


def _advice(command: argparse.ArgumentParser) -> None:
    """Add the flags that say which actions are open to the unit."""
    terms = command.add_argument_group("what the unit may do")
    terms.add_argument(
        "--relocate", metavar="NAME", help="this service's patients may change clinic"
    )
    _growth(terms)
    _breaks(terms)
    terms.add_argument(
        "--without",
        action="append",
        default=[],
        choices=("rota", "guide", "rebooking", "allowance"),
        help="leave this action out",
    )


def _search(command: argparse.ArgumentParser, *, has_algorithms: bool = True) -> None:
    search = command.add_argument_group("search")
    if has_algorithms:
        search.add_argument("--algorithm", choices=ALGORITHMS, default="memetic")
    search.add_argument("--seconds", type=float, metavar="S", help="for search and bound together")
    search.add_argument(
        "--generations", type=int, metavar="N", help="without --seconds, repeats exactly"
    )
    search.add_argument("--seed", type=int, default=0, metavar="N")


def _regions(region: argparse.ArgumentParser) -> None:
    actions = region.add_subparsers(dest="action", required=True)
    add = _command(actions, "add", "download an area, or read an extract")
    add.add_argument("name")
    where = add.add_mutually_exclusive_group()
    where.add_argument(
        "--place",
        help="a concelho, an island, a district or “town, concelho”; default without --roads: "
        "the name",
    )
    where.add_argument("--centre", type=float, nargs=2, metavar=("LAT", "LON"))
    where.add_argument(
        "--covering", type=Path, metavar="REQUESTS", help="the area that a request file needs"
    )
    add.add_argument("--facilities", type=Path, metavar="FILE", help="with --covering: these too")
    add.add_argument("--sheet", metavar="NAME", help="with --covering: only this sheet")
    add.add_argument(
        "--radius", type=float, metavar="KM", help="default: 50, or all of an island or a district"
    )
    add.add_argument("--roads", type=Path, metavar="FILE.osm[.pbf]", help="a local extract")
    _address_data(add)
    add.add_argument(
        "--credit", default="", metavar="TEXT", help="the register's source, for reports"
    )
    add.add_argument(
        "--offline", action="store_true", help="do not download the register or the postcodes"
    )
    _command(actions, "list", "show the saved regions")
    _command(actions, "remove", "delete a saved region").add_argument("name")
    export = _command(actions, "export", "copy a region and the postcodes, for another computer")
    export.add_argument("name")
    export.add_argument("folder", type=Path)
    _command(actions, "import", "take what was exported, and replace nothing").add_argument(
        "folder", type=Path
    )
