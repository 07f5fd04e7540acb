"""The regulation's bill: plans against their references, assumed carriers, and driving times."""

import json
import runpy
import sys
from pathlib import Path

import numpy as np

from benchmarks.harness import BEJA, SCRATCH, SHARED, above, boleia, header, row
from data.case.case import USUAL_TRAFFIC_MARGIN
from tests.support.command import with_matrix
from tests.support.osrm import minutes_over_osrms

SECONDS = {"sns-beja-40": 10, "sns-beja-100": 15, "sns-porto-100": 15, "sns-beja-300": 20}
MAPS = {"sns-beja-300": BEJA, "sns-porto-100": SHARED / "maps" / "porto_2022.osm.pbf"}
SEEDS = range(3)


def reference_of(case: Path) -> dict[str, float]:
    return json.loads((case / "reference.json").read_text())


def plans() -> None:
    sys.path.append(str(SHARED))  # one referee imports the other
    referee = runpy.run_path(str(SHARED / "referee_sns.py"))["SnsCase"]
    header(
        "Case",
        "Seconds",
        "Alone €",
        "First come €",
        "Against its reference",
        "Best known €",
        "Boleia, best and worst of 3",
        "Bound",
        "Extra minutes: plan, first come",
    )
    for name, seconds in SECONDS.items():
        case = SHARED / "cases" / name
        inputs = *with_matrix(case), "--carriers", case / "carriers.csv", "--seconds", seconds
        found = [boleia("plan", *inputs, "--seed", seed).json for seed in SEEDS]
        costs, faults = zip(*map(referee(case).judge, found), strict=True)
        assert not any(faults), faults
        first, reference = found[0], reference_of(case)
        gaps = [each["plan_cost"] / (each["lower_bound"] or np.nan) - 1 for each in found]
        row(
            name,
            seconds,
            first["individual_cost"],
            first["first_come_cost"],
            above(first["first_come_cost"], reference["first_come_cost"]),
            reference["best_known"],
            ", ".join(above(each(costs), reference["best_known"]) for each in (min, max)),
            "proven" if all(each["optimal"] for each in found) else f"within {np.max(gaps):.2%}",
            f"{first['extra_minutes_mean']:.0f}, {first['today_extra_minutes_mean']:.0f}",
        )


def starts() -> None:
    case = SHARED / "cases" / "sns-beja-100"
    (SCRATCH / "facility.toml").write_text('starts_from = "facility"')
    header("sns-beja-100 on the map, starting from", "Alone €", "Against the reference")
    for name, flags in {
        "The case's carriers": ("--carriers", case / "carriers.csv"),
        "The seats of concelhos": ("--postcodes", SHARED / "addresses" / "PT.zip"),
        "The facility": ("--scenario", SCRATCH / "facility.toml"),
    }.items():
        run = boleia("plan", *with_matrix(case)[:3], "--roads", BEJA, *flags, "--generations", 0)
        alone = run.json["individual_cost"]
        row(name, alone, above(alone, reference_of(case)["individual_cost"]))


def driving_times() -> None:
    header(
        "Homes",
        "Minutes against OSRM's: 10th percentile",
        "Median",
        "90th",
        "Median with the usual margin",
    )
    for name, extract in MAPS.items():
        ratios = minutes_over_osrms(SHARED / "cases" / name, extract)
        low, median, high = np.percentile(ratios, (10, 50, 90)).tolist()
        row(name, low, median, high, median * (1 + USUAL_TRAFFIC_MARGIN))


if __name__ == "__main__":
    boleia("plan", "--generations", 3)  # compiled before any clock starts
    plans()
    starts()
    driving_times()
