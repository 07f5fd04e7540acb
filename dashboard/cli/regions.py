"""The command `region`, with its `add`, `list`, `remove`, `export` and `import`."""

import argparse

from dashboard.cli.console import Console
from data.addresses import postcodes
from data.addresses.national_register import credit_for
from data.case.proposal import NOTHING_KNOWN, propose
from data.geometry import Area
from data.regions import adding, carrying, library, naming
from data.regions.adding import Order
from data.regions.region import read_about
from data.rows.columns import REQUEST_COLUMNS
from data.rows.facilities import read_facilities
from data.rows.layout import read_table
from data.rows.requests import Reading, read_requests
from data.storage import load
from data.tables.sheets import MAX_FILE
from solver.model.errors import InputError
from solver.model.messages import Message, plural


def region(options: argparse.Namespace, console: Console) -> int:
    """Do what was asked to the saved regions, and then list them."""
    warnings: dict[str, list[str]] = {}
    if options.action == "add":
        console.warn(*(lacking := _add(options, console)))
        told = dict.fromkeys(map(console.say.show, lacking))
        warnings[library.path_of(options.name).stem] = list(told)
    elif options.action == "remove":
        library.remove(options.name)
    elif options.action == "export":
        carrying.export(options.name, options.folder)
    elif options.action == "import":
        console.warn(*carrying.take(options.folder))
    listed = [_describe(name, console) for name in library.names()]
    lines = [f"{each['name']}: {each['about']}" for each in listed]
    console.json_or_lines(
        [each | {"warnings": warnings.get(each["name"], [])} for each in listed],
        *(lines or [console.say("There are no saved regions.")]),
    )
    return 0


def _describe(name: str, console: Console) -> dict[str, str]:
    try:
        about = read_about(library.path_of(name))
    except InputError as error:
        return {"name": name, "about": console.say.show(error.message)}
    text = console.say.show(
        plural(
            "It has {count:0} hospital or clinic. {credit}",
            "It has {count:0} hospitals and clinics. {credit}",
            count=len(about.facilities),
            credit="; ".join(about.credits),
        )
    )
    return {"name": name, "about": text}


def _add(options: argparse.Namespace, console: Console) -> list[Message]:
    """Add the region that the flags describe, and return notes on its area and on what it lacks."""
    library.path_of(options.name)  # refuse a bad name before any long work
    if options.postcodes:
        postcodes.keep(load(options.postcodes, postcodes.read_postcodes))
    credit = options.credit or credit_for(options.addresses.name if options.addresses else "")
    area, notes = _area(options)
    console.warn(*notes)
    order = Order(options.name, area, options.roads, options.addresses, credit, options.offline)
    return [*notes, *adding.add(order, lambda _, status: console.warn(status)).lacking]


def _area(options: argparse.Namespace) -> tuple[Area | None, list[Message]]:
    """Return the area that the flags ask for, and notes on how they were understood.

    The area is None when all of a local extract is to be used.
    """
    if options.covering:
        return _covering(options)
    if options.centre:
        radius = naming.USUAL_RADIUS_KM if options.radius is None else options.radius
        return Area.around(tuple(options.centre), radius), []
    if not (text := options.place or (None if options.roads else options.name)):
        return None, []
    place = adding.find(text, options.roads, offline=options.offline)
    return place.area(options.radius), [naming.taken_as(text, place)]


def _covering(options: argparse.Namespace) -> tuple[Area, list[Message]]:
    """Return the area that the request file of `--covering` needs, and warnings about it."""

    def reader(content: bytes) -> Reading:
        return read_requests(read_table(content, REQUEST_COLUMNS, options.sheet))

    reading = load(options.covering, reader, MAX_FILE)
    facilities = load(options.facilities, read_facilities, MAX_FILE) if options.facilities else ()
    table, lacking = postcodes.ensure(may_download=not options.offline)
    if not (proposals := propose(reading, facilities, table)):
        raise InputError(NOTHING_KNOWN, tuple(lacking))
    return proposals[0].area, proposals[0].warnings
