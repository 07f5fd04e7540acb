"""A register of national size, and a region of a million doors. Both are the sample, enlarged."""

import csv
import statistics

from benchmarks.accuracy import typed_addresses
from benchmarks.harness import (
    BASELINE,
    BEJA,
    ROOT,
    SCRATCH,
    SHARED,
    baseline,
    boleia,
    header,
    row,
    timed,
)
from benchmarks.registers import enlarged, write_register
from data.addresses.postcodes import read_postcodes
from data.addresses.register import open_register
from data.case.locator import Locator, Query
from data.regions import library

ALENTEJO = SHARED / "maps" / "alentejo_2024.osm.pbf"
POSTCODES = SHARED / "addresses" / "PT.zip"
DOORS = open_register(SHARED / "addresses" / "pt_addresses.csv.zip", None)
RUNS = 5


def cropping() -> None:
    header("Add a region, with 5.9 million rows", "Seconds", "Peak MB")
    doors = enlarged(DOORS, 5_900_000)
    national = doors.rename(columns={"number": "house", "locality": "city"}).assign(
        floor="", unit=""
    )
    columns = ["street", "house", "floor", "unit", "postcode", "city", "lon", "lat"]
    zipped = SCRATCH / "pt_addresses.csv.zip"
    national[columns].to_csv(
        zipped, index_label="id", compression={"method": "zip", "compresslevel": 1}
    )
    flags = "region", "add", "Large", "--roads", BEJA, "--addresses"
    now = boleia(*flags, zipped, "--offline")
    row(f"Now: {len(library.open_region('Large').spots):,} rows kept", now.seconds, now.megabytes)
    then = boleia(
        *flags, zipped, "--offline", tree=baseline(), BOLEIA_HOME=str(SCRATCH / "earlier")
    )
    row(BASELINE, then.seconds, then.megabytes)


def placing() -> None:
    header("1,000 addresses, a million doors", "Seconds")
    region, table = library.converted(ALENTEJO), read_postcodes(POSTCODES.read_bytes())
    near = DOORS[region.network.area.mask(DOORS[["lat", "lon"]].to_numpy())]
    doors = enlarged(near, 1_000_000)
    addresses, _ = typed_addresses(SHARED / "cases" / "typed-alentejo")
    listed = doors[doors["street"] != ""].sample(1000 - len(addresses), random_state=0)
    addresses += [
        f"{e.street.title()} {e.number}, {e.postcode} {e.locality}" for e in listed.itertuples()
    ]
    indexing, matching = [], []
    for _ in range(RUNS):
        locator = Locator(region, doors, table)
        indexing.append(timed(locator.locate, [Query("Beja")])[1])
        matching.append(timed(locator.locate, list(map(Query, addresses)))[1])
    both = list(map(sum, zip(indexing, matching, strict=True)))
    for title, seconds in (
        ("Index the region, once", indexing),
        ("Place", matching),
        ("Both", both),
    ):
        row(title, f"{statistics.median(seconds):.1f} ({min(seconds):.1f} to {max(seconds):.1f})")
    with (requests := SCRATCH / "requests.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("id", "address"), *enumerate(addresses)])
    flags = "--postcodes", POSTCODES, "--addresses", write_register(doors, SCRATCH / "doors.csv")
    for title, tree in (("now", ROOT), (BASELINE, baseline())):
        home = {"BOLEIA_HOME": str(SCRATCH / title)}
        boleia(
            "region", "add", "Million", "--roads", ALENTEJO, *flags, "--offline", tree=tree, **home
        )
        run = boleia("locate", requests, "--region", "Million", tree=tree, **home)
        row(f"The whole `locate` command, {title}", f"{run.seconds:.1f}")


if __name__ == "__main__":
    cropping()
    placing()
