"""Seconds to read 10,000 requests in each format, beside the baseline."""

import random
import subprocess
import sys
from datetime import date, time
from pathlib import Path

from benchmarks.harness import ROOT, SCRATCH, baseline, header, row
from tests.support import workbooks
from tests.support.workbooks import Cell, Page

ROWS, RUNS = 10_000, 5
HEADER = (
    "Utente Nome Morada Concelho Destino Data Hora Duração Acompanhantes Mobilidade Obs".split()
)
# It runs in the baseline's tree too, where these modules have other places.
TIMED = """
import sys, time
from pathlib import Path
from importlib import import_module
folder = "rows" if Path("data/rows").exists() else "files"
finder = "layout" if Path(f"data/{folder}/layout.py").exists() else "table"
REQUEST_COLUMNS = import_module(f"data.{folder}.columns").REQUEST_COLUMNS
read_requests = import_module(f"data.{folder}.requests").read_requests
read_tables = import_module(f"data.{folder}.{finder}").read_tables
content, began = Path(sys.argv[1]).read_bytes(), time.perf_counter()
reading = read_requests(read_tables(content, REQUEST_COLUMNS)[0])
print(len(reading.entries), time.perf_counter() - began)
"""


def requests() -> Page:
    chance, rows = random.Random(0), [HEADER]
    for number in range(ROWS):
        day = date(2027, 3, chance.randint(1, 31))
        clock, minutes = (
            time(chance.randint(8, 18), chance.randrange(0, 60, 5)),
            chance.choice((30, 60, 240)),
        )
        rows.append(
            [
                f"U{number}",
                f"Fictício {number}",
                f"Rua Inventada {chance.randrange(900)}, {number % 99}, 7800-{number % 999:03}",
                chance.choice(("Beja", "Serpa", "Mértola")),
                "Hospital Imaginário",
                Cell(f"{day:%d/%m/%Y}", day, "dd/mm/yyyy"),
                Cell(f"{clock:%H:%M}", clock, "hh:mm"),
                Cell(str(minutes), minutes),
                chance.choice(("0", "0", "1")),
                chance.choice(("sentado", "sentado", "cadeira de rodas", "maca")),
                f"Telefonar para o {chance.randrange(10**9)}" * (chance.random() < 0.3),
            ]
        )
    return Page(rows)


def seconds(tree: Path, file: Path) -> float | None:
    """None if that tree refuses the format."""
    command = [sys.executable, "-c", TIMED, file]
    done = subprocess.run(command, cwd=tree, capture_output=True, text=True, check=False)
    if done.returncode:
        return None
    count, taken = done.stdout.split()
    assert int(count) == ROWS
    return float(taken)


def main() -> None:
    page, trees = requests(), (ROOT, baseline())
    header("Format", "Seconds, best of five", "Baseline", "Ratio")
    for write in workbooks.ALL:
        (file := SCRATCH / "requests").write_bytes(write(page))
        runs = [[seconds(tree, file) for tree in trees] for _ in range(RUNS)]
        now, then = (min(filter(None, each), default=0.0) for each in zip(*runs, strict=True))
        row(write.__name__, now, then or "refused", now / then if then else "")


if __name__ == "__main__":
    main()
