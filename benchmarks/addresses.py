"""The geocoder beside the baseline's, and the road matrix beside networkx."""

import csv
from pathlib import Path

import networkx as nx
import numpy as np

from benchmarks.accuracy import accuracy, errors_km, typed_addresses
from benchmarks.harness import (
    BASELINE,
    BEJA,
    REGISTER,
    ROOT,
    SCRATCH,
    SHARED,
    baseline,
    boleia,
    header,
    row,
    timed,
)
from benchmarks.registers import STATES, outdated, write_register
from data.addresses.location import Location
from data.addresses.register import open_register
from data.addresses.spots import Spots
from data.regions import adding, library
from data.roads.distances import RoadDistances
from data.roads.network import Network
from solver.model.messages import Message
from solver.model.places import Point

NATIONAL = SHARED / "addresses" / "pt_addresses.csv.zip"


def compare(title: str, case: str, extract: Path, doors: Spots | None) -> None:
    """The whole `locate` command, in each release."""
    folder = SHARED / "cases" / case
    flags = ["--roads", extract, "--postcodes", SHARED / "addresses" / "PT.zip"]
    if doors is not None:
        flags += ["--addresses", write_register(doors, SCRATCH / "register.csv")]
    _, truth = typed_addresses(folder)
    for release, tree in (("now", ROOT), (BASELINE, baseline())):
        rows = boleia("locate", folder / "requests.csv", *flags, tree=tree).json
        found = [
            Location(
                None if each["lat"] is None else (each["lat"], each["lon"]),
                each["precision"],
                doubt=Message("") if each["needs_review"] else None,
            )
            for each in rows
        ]
        stated = np.array([each.get("uncertainty_km") or np.nan for each in rows])
        held = 100 * (errors_km(truth, found) <= stated).mean()
        shares = [f"{each:.1f}%" for each in accuracy(truth, found)]
        row(title, release, *shares, f"{held:.0f}%" if held else "")


def placing() -> None:
    titles = (
        "Within 250 m",
        "1 km",
        "2 km",
        "Marked",
        "Over 2 km, unmarked",
        "Within its uncertainty",
    )
    header("Typed by people", "Release", *titles)
    alentejo, porto = (SHARED / "maps" / f"{e}.osm.pbf" for e in ("alentejo_2024", "porto_2022"))
    compare(
        "Alentejo, with the register", "typed-alentejo", alentejo, open_register(NATIONAL, None)
    )
    compare("Alentejo, without", "typed-alentejo", alentejo, None)
    compare("Porto, without", "typed-porto", porto, None)
    header("Respelled; the register is", "Release", *titles)
    doors, (_, truth) = (
        open_register(REGISTER, None),
        typed_addresses(SHARED / "cases" / "beja-typed"),
    )
    for state in STATES:
        compare(state, "beja-typed", BEJA, outdated(doors, truth, state))


def with_networkx(network: Network, points: list[Point]) -> float:
    """Seconds for the km alone, from the nearest junctions."""
    graph = nx.MultiDiGraph()
    for tail, head, km, forward, backward in network.stretches[
        ["tail", "head", "km", "forward", "backward"]
    ].tolist():
        graph.add_edges_from([(tail, head)] * forward + [(head, tail)] * backward, km=km)
    junctions = network.stretches["head"][network.snap(points).stretch].tolist()
    return sum(
        timed(nx.single_source_dijkstra_path_length, graph, each, weight="km")[1]
        for each in junctions
    )


def speed() -> None:
    header("Work", "Boleia, s", "Baseline", "Baseline, s")
    _, converting = timed(adding.add, adding.Order("Beja", None, BEJA, REGISTER, offline=True))
    region, opening = timed(library.open_region, "Beja")
    row("Open the saved Beja region", opening, "convert the extract", converting)
    rows = csv.DictReader(
        (SHARED / "cases/beja-1000/requests.csv").read_text("cp1252").splitlines()
    )
    points = [(float(each["lat"]), float(each["lon"])) for each in rows]
    RoadDistances(region.network).between(points[:2])  # loads the compiled code
    fresh = library.open_region("Beja").network
    _, ours = timed(lambda: RoadDistances(fresh).between(points))
    row("Snap and measure 1,000 × 1,000", ours, "networkx, km only", with_networkx(fresh, points))


if __name__ == "__main__":
    placing()
    speed()
