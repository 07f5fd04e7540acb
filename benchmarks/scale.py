"""Large days from file to plan: `mixed`, `month` or `country`, each beside a baseline."""

import csv
import sys
from pathlib import Path

import numpy as np

from benchmarks import workloads
from benchmarks.harness import BEJA, SCRATCH, SHARED, Run, above, boleia, header, row
from dashboard.study.search_time import thorough_seconds
from data.geometry import km_from
from data.regions import library

CARRIERS = "--postcodes", SHARED / "addresses" / "PT.zip"
TITLES = "Run", "Seconds in all", "Peak MB", "Cost €", "Against the first"


def compare(inputs: tuple[object, ...], runs: dict[str, tuple[object, ...]]) -> None:
    first, inputs = None, (*inputs, *CARRIERS)
    for name, flags in runs.items():
        run = boleia("plan", *inputs, *flags)
        check(run, inputs)
        cost = run.json["plan_cost"]
        first = first or cost
        row(name, f"{run.seconds:.0f}", f"{run.megabytes:.0f}", cost, above(cost, first))


def check(run: Run, inputs: tuple[object, ...]) -> None:
    """Hand the plan back as the unit's own grouping, to be audited from the files."""
    places = {
        patient: (number, order)
        for number, trip in enumerate(run.json["trips"])
        for order, patient in enumerate(trip["patients"])
    }
    titles, *rows = csv.reader(Path(str(inputs[0])).read_text().splitlines())
    with (SCRATCH / "grouped.csv").open("w", newline="") as file:
        grouped = ([*each, *places.get(each[0], ())] for each in rows)
        csv.writer(file).writerows([[*titles, "group", "order"], *grouped])
    audited = boleia("check", SCRATCH / "grouped.csv", *inputs[1:]).json
    assert audited["plan_cost"] == run.json["plan_cost"]


def mixed() -> None:
    sites = [workloads.HOSPITAL, (38.0205, -7.8610), (38.0080, -7.8560)]
    files = workloads.write(library.converted(BEJA), sites, 300)
    (SCRATCH / "mix.toml").write_text("[rules]\nmix_facilities = true\n")
    for name, scenario in (("apart", ()), ("mixed", ("--scenario", SCRATCH / "mix.toml"))):
        runs = {f"Facilities {name}, {each} s": ("--seconds", each) for each in (15, 150)}
        compare((*files, "--roads", BEJA, *scenario), runs)


def month() -> None:
    files = workloads.write(library.converted(BEJA), [workloads.HOSPITAL], 300, days=22)
    runs = {"Month, default time": (), "Month, constructive": ("--algorithm", "constructive")}
    compare((*files, "--roads", BEJA), runs)


def country() -> None:
    """The first run converts the extract too."""
    extract = SHARED / "maps" / "alentejo_2024.osm.pbf"
    region = library.add("sampled", extract=extract)
    sites = []
    for home in np.random.default_rng(0).permutation(workloads.homes_in(region)):
        if len(sites) < 20 and all(km_from(each, home) > 15 for each in sites):
            sites.append(tuple(home))
    longer = 10 * thorough_seconds(10_000)
    runs = {"Country, default time": (), f"Country, {longer:.0f} s": ("--seconds", longer)}
    compare((*workloads.write(region, sites, 10_000), "--roads", extract), runs)


if __name__ == "__main__":
    boleia("plan", "--generations", 3)  # compiled before any clock starts
    header(*TITLES)
    for name in sys.argv[1:]:
        {"mixed": mixed, "month": month, "country": country}[name]()
