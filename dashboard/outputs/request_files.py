"""Request files that Boleia writes: the template, and the user's own file with coordinates."""

from collections.abc import Mapping

from dashboard.outputs.workbook import of_grids
from dashboard.text.language import Language
from dashboard.text.tables import Grid, Kind
from data.addresses.location import ROUGH_KM, Location
from data.tables.table import Table


def template(say: Language) -> bytes:
    """Return a workbook of requests to fill in, with two fictional patients as examples.

    Its headers are synonyms that the reader knows, in either language.
    """
    headers = (
        say("Id"), say("Name"), say("Address"), say("Concelho"), say("Destination"), say("Date"),
        say("Time"), say("Duration (min)"), say("Companions"), say("Mobility"), say("Journey"),
        say("Oxygen"), say("Individual transport"), say("Weekdays"), say("Until"), say("Group"),
        say("Order"), say("Carrier"), say("Service"), say("Fixed time"), say("Floor"),
        say("Telephone"), say("Remarks"),
    )  # fmt: skip
    name, no, hospital = say("Fictional patient"), say("no"), "Hospital de Beja"
    once = (
        "001", f"{name} A", "Rua Nova 1, 7830 Serpa", "Serpa", hospital, "04/01/2027", "09:00",
        "60", "0", say("seated"), say("round trip"), no, no, "", "", "", "", "", "", no,
        "2.º Esq", "910000001", say("No lift"),
    )  # fmt: skip
    recurring = (
        "002", f"{name} B", "Largo da Igreja 2, 7860 Moura", "Moura", hospital, "04/01/2027",
        "09:30", "240", "1", say("wheelchair"), say("round trip"), no, no, say("Mon, Wed, Fri"),
        "08/01/2027", "", "", "", say("dialysis"), no, "", "910000002", "",
    )  # fmt: skip
    return of_grids({say("Patients"): Grid(dict.fromkeys(headers, "text"), [once, recurring])})


def with_coordinates(table: Table, homes: Mapping[int, Location], say: Language) -> bytes:
    """Return the user's own table as a workbook, with each home's latitude and longitude added.

    Doubtful and rough rows get no new ones: next time they would pass for certain. Formatting is
    not copied, so a row that was withdrawn by its formatting gets a status in words.
    """
    replaced = {table.columns.get(field) for field in ("lat", "lon", "coordinates")}
    kept = [at for at in range(len(table.header)) if at not in replaced]
    columns: dict[str, Kind] = {}
    left_out = table.marked.keys() - table.restored
    status = [say("Withdrawn in the file")] if left_out else []
    for title in (*(table.header[at] for at in kept), "Latitude", "Longitude", *status):
        unique = title
        while unique in columns:
            unique += " "
        columns[unique] = "text"
    rows = []
    for number, cells in table.rows.items():
        home = homes.get(number)
        if home and home.point and not home.doubt and (home.uncertainty_km or 0) < ROUGH_KM:
            point = [f"{degrees:.6f}" for degrees in home.point]
        else:
            point = [
                table.cell(number, "lat") or table.cell(number, "coordinates"),
                table.cell(number, "lon"),
            ]
        withdrawn = [say("Cancelled")] if number in left_out else [""] * len(status)
        rows.append((*(cells[at] if at < len(cells) else "" for at in kept), *point, *withdrawn))
    return of_grids({say("Patients"): Grid(columns, rows)})
