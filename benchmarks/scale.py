"""Large days from file to plan: `mixed`, `month` or `country`, each beside the baseline."""

import csv
import sys
from pathlib import Path

import numpy as np

from benchmarks import workloads
from benchmarks.harness import (
    BEJA,
    ROOT,
    SCRATCH,
    SHARED,
    Run,
    above,
    baseline,
    boleia,
    header,
    row,
)
from data.geometry import km_from
from data.regions import adding, library

CARRIERS = "--postcodes", SHARED / "addresses" / "PT.zip"
TITLES = "Run", "Seconds in all", "Peak MB", "Cost €", "Against the first", "Gap"


def compare(name: str, inputs: tuple[object, ...]) -> None:
    inputs, first = (*inputs, *CARRIERS), None
    for title, tree in ((name, ROOT), (f"{name}, baseline", baseline())):
        run = boleia("plan", *inputs, tree=tree)
        if tree == ROOT:
            check(run, inputs)
        cost, bound = run.json["plan_cost"], run.json["lower_bound"]
        first, gap = first or cost, f"{cost / bound - 1:.2%}" if bound else "none"
        row(title, f"{run.seconds:.0f}", f"{run.megabytes:.0f}", cost, above(cost, first), gap)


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
    facilities = [workloads.HOSPITAL, (38.0205, -7.8610), (38.0080, -7.8560)]
    files = workloads.write(library.converted(BEJA), facilities, 300)
    (SCRATCH / "mix.toml").write_text("[rules]\nmix_facilities = true\n")
    for name, scenario in (("apart", ()), ("mixed", ("--scenario", SCRATCH / "mix.toml"))):
        compare(f"Facilities {name}", (*files, "--roads", BEJA, *scenario))


def month() -> None:
    files = workloads.write(library.converted(BEJA), [workloads.HOSPITAL], 300, days=22)
    compare("Month", (*files, "--roads", BEJA))


def country() -> None:
    extract = SHARED / "maps" / "alentejo_2024.osm.pbf"
    region = adding.add(adding.Order("sampled", extract=extract, offline=True)).region
    facilities = []
    for home in np.random.default_rng(0).permutation(workloads.homes_in(region)):
        if len(facilities) < 20 and all(km_from(each, home) > 15 for each in facilities):
            facilities.append(tuple(home))
    library.converted(extract)
    compare("Country", (*workloads.write(region, facilities, 10_000), "--roads", extract))


if __name__ == "__main__":
    boleia("plan", "--generations", 3)  # compiled before any clock starts
    header(*TITLES)
    for name in sys.argv[1:]:
        {"mixed": mixed, "month": month, "country": country}[name]()
