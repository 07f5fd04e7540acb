"""Time and memory of each stage, for 300 and for 3,000 requests to one facility."""

import tracemalloc
from collections.abc import Callable, Iterator
from dataclasses import replace

from benchmarks import workloads
from benchmarks.harness import BEJA, header, row, timed
from dashboard.outputs.bundle import makers
from dashboard.outputs.summary import as_json
from dashboard.study.result import Result
from dashboard.study.stored_form import write_study
from dashboard.study.study import Study
from dashboard.text.language import Language
from data import preset
from data.case.locator import Locator
from data.regions import library
from data.rows.columns import REQUEST_COLUMNS
from data.rows.facilities import read_facilities
from data.rows.layout import read_tables
from solver import Group, Stop, audit, solve

REGION = library.converted(BEJA)


def stages(count: int) -> Iterator[tuple[str, Callable[[], object]]]:
    requests, _, facilities = workloads.write(REGION, [workloads.HOSPITAL], count)
    study, scenario, say = Study(region=REGION), preset(), Language()
    study.facilities, plans = read_facilities(facilities.read_bytes()), []

    def read() -> object:
        study.set_table(read_tables(requests.read_bytes(), REQUEST_COLUMNS)[0])
        return study.reading

    yield "Read the file", read
    yield "Place the rows", lambda: study.place(Locator(REGION))
    yield "Distances", lambda: study.case.problem(scenario).legs_for(study.case.demand.requests)
    problem = study.case.problem(scenario)
    yield "Search, first generation", lambda: plans.append(solve(problem, Stop(generations=1)))
    yield "Audit", lambda: audit(problem, map(Group.of, plans[0].trips))
    result = Result(study.case, scenario, plans[0])
    yield "First come", lambda: result.first_come
    yield "Explanations and JSON", lambda: as_json(result, say)
    yield from makers(result, "", [], say).items()
    study.scenarios = [replace(study.scenario, result=result)]
    yield "Save the study", lambda: write_study(study)


def peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


def main() -> None:
    for _, work in stages(30):
        work()
    # Tracing slows Python down, so time and memory are measured in separate passes.
    seconds = [{name: timed(work)[1] for name, work in stages(n)} for n in (300, 3000)]
    memory = [{name: peak_megabytes(work) for name, work in stages(n)} for n in (300, 3000)]
    header("Stage", "300: s", "3,000: s", "×", "300: MB", "3,000: MB", "×")
    for name in seconds[0]:
        pairs = [(small[name], large[name]) for small, large in (seconds, memory)]
        row(name, *(cell for a, b in pairs for cell in (a, b, f"{b / a:.0f}")))


if __name__ == "__main__":
    main()
