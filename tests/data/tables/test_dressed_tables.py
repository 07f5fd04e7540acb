"""A clean table, dressed in any mix of the forms that people use, gives the same requests."""

import random
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from itertools import groupby

import pytest

from tests.support import workbooks
from tests.support.files import as_csv, reading_of
from tests.support.workbooks import Cell, Page

SEEDS = range(40)
WEEKDAYS = "Segunda Terça Quarta Quinta Sexta Sábado Domingo".split()
MONTHS = "janeiro fevereiro março abril maio junho julho agosto setembro outubro".split()
DITTOS = ('"', "idem", "〃", "''", "Idem")
FIELDS = "id municipality date time duration_min stretcher oxygen isolation".split()

pytestmark = pytest.mark.usefixtures("_in_this_process")


def clean_rows(chance):
    first = date(2027, 1, 4) + timedelta(chance.randrange(280))
    return [
        {
            "id": f"{number:06}",
            "municipality": chance.choice(("Serpa", "Serpa", "Mértola")),
            "date": first + timedelta(offset),
            "time": time(chance.choice((8, 8, 14, 22)), chance.choice((0, 0, 30, 45))),
            "duration_min": chance.choice((60, 60, 90, 225, 240)),
            **{need: "x" * (chance.random() < 0.3) for need in FIELDS[5:]},
        }
        for offset in range(chance.randint(1, 3))
        for number in chance.sample(range(1, 9), chance.randint(1, 4))
    ]


class Dresser:
    def __init__(self, chance, write):
        self.chance, self.has_looks, self.withdrawn = chance, write is not workbooks.csv, 0
        self.layout = chance.choice(("one table", "stacked", "sheets"))
        self.has_date = self.layout == "one table" or chance.random() < 0.3
        self.dotted = chance.random() < 0.3
        self.tidy = chance.random() < 0.5

    def pages(self, rows):
        days = [list(own) for _, own in groupby(rows, lambda row: row["date"])]
        if self.layout == "one table":
            return [self.add(Page([]), rows, self.columns())]
        if self.layout == "sheets":
            names = (f"{own[0]['date']:%d-%m-%Y}" for own in days)
            return [
                self.add(Page([], n), own, self.columns())
                for n, own in zip(names, days, strict=True)
            ]
        page, columns = Page([]), self.columns()
        for own in days:
            day = own[0]["date"]
            titles = (
                f"{WEEKDAYS[day.weekday()]}, {day:%d/%m/%Y}",
                f"Transportes de {day.day} de {MONTHS[day.month - 1]} de 2027",
                Cell(f"{day:%d/%m/%Y}", day, "dd/mm/yyyy"),
            )
            page.rows += [(), (self.chance.choice(titles),)]
            page.merges += [(len(page.rows) - 1, 0, len(page.rows) - 1, 2)] * self.tidy
            self.add(page, own, columns)
        return [page]

    def clock(self, moment):
        if self.dotted:
            return Cell(f"{moment.hour}.{moment:%M}", moment.hour + moment.minute / 100, "0.00")
        spellings = (
            f"{moment.hour}h{moment:%M}",
            f"{moment:%H:%M:%S}",
            Cell(f"{moment:%H:%M}", moment, "hh:mm"),
        )
        return self.chance.choice(spellings)

    def columns(self):
        """Each is the heading above, its own name, and how it writes a row."""
        choice = self.chance.choice

        def start(row):
            return datetime.combine(row["date"], row["time"])

        def day(row):
            return choice(
                (Cell(f"{row['date']:%d/%m/%Y}", row["date"], "dd/mm/yyyy"), str(row["date"]))
            )

        def both(row):
            typed = Cell(f"{start(row):%d/%m/%Y %H:%M}", start(row), "dd/mm/yyyy hh:mm")
            return choice((typed, f"{start(row):%d-%m-%y às %Hh%M}", start(row).isoformat()))

        def hours(row):
            whole, minutes = divmod(row["duration_min"], 60)
            decimal = Cell(f"{row['duration_min'] / 60:g}", row["duration_min"] / 60)
            return (
                Cell(f"{whole}.{minutes:02}", whole + minutes / 100, "0.00")
                if self.dotted
                else decimal
            )

        def end(row):
            return self.clock((start(row) + timedelta(minutes=row["duration_min"])).time())

        def at(row):
            return self.clock(row["time"])

        asked = [("Pedido", "Data", lambda _: "15/12/2026"), ("Pedido", "Hora", lambda _: "11:02")]
        whens = [
            [("", "Data", day), ("", choice(("Hora", "Hora início")), at)],
            [("", choice(("Data", "Data/Hora")), both)],
            [*asked, ("Consulta", "Data da consulta", day), ("Consulta", "Hora da consulta", at)],
        ]
        lengths = [
            ("", "Duração", lambda row: Cell(str(row["duration_min"]), row["duration_min"])),
            ("", "Duração", lambda row: "{}h{:02}".format(*divmod(row["duration_min"], 60))),
            ("", "Duração (horas)", hours),
            ("", "Hora fim", end),
        ]
        needs = zip(("Maca", "Oxigénio", "Isolamento"), FIELDS[5:], strict=True)
        groups = [
            [("", "Concelho", lambda row: row["municipality"])],
            choice(whens) if self.has_date else [("", "Hora", at)],
            [choice(lengths)],
            [("Necessidades", name, lambda row, key=key: row[key]) for name, key in needs],
            [("", "Estado", lambda row: row.get("status", "Aprovado"))],
        ]
        self.chance.shuffle(groups)
        key = ("", "Utente", lambda row: Cell(row["id"], int(row["id"]), "000000"))
        return [key, *(column for group in groups for column in group)]

    def add(self, page, rows, columns):
        self.add_header(page, columns)
        above = None
        for row in rows:
            if self.chance.random() < 0.2:
                self.add_withdrawn(page, row, columns)
                above = None
            cells, number = [write(row) for *_, write in columns], len(page.rows)
            written = list(cells)
            for at, cell in enumerate(cells):
                if above and cell and cell == above[at] and self.chance.random() < 0.6:
                    written[at] = self.chance.choice(DITTOS)
                    if self.tidy and self.has_looks:
                        self.merge_down(page, number, at)
            page.rows.append(written)
            above = cells
        return page

    def add_header(self, page, columns):
        top = len(page.rows)
        if self.chance.random() < 0.5:
            page.rows.append([name for _, name, _ in columns])
            return
        upper, lower = [], []
        for heading, own in groupby(columns, lambda column: column[0]):
            names, left = [name for _, name, _ in own], len(upper)
            if heading:
                upper += [heading, *[""] * (len(names) - 1)]
                lower += [name.removesuffix(" da consulta") for name in names]
                page.merges += [(top, left, top, len(upper) - 1)] * self.tidy
            else:
                upper, lower = upper + names, lower + [""] * len(names)
                page.merges += [
                    (top, at, top + 1, at) for at in range(left, len(upper))
                ] * self.tidy
        page.rows += [upper, lower]

    def add_withdrawn(self, page, row, columns):
        how = self.chance.choice(("status", "hidden", "struck")) if self.has_looks else "status"
        cells = [
            write(row | {"status": "Anulado"} if how == "status" else row) for *_, write in columns
        ]
        if how == "struck":
            cells = [replace(e if isinstance(e, Cell) else Cell(e), struck=True) for e in cells]
        page.hidden_rows |= {len(page.rows)} if how == "hidden" else set()
        page.rows.append(cells)
        self.withdrawn += 1

    @staticmethod
    def merge_down(page, row, at):
        top = next((t for t, left, b, _ in page.merges if (left, b) == (at, row - 1)), row - 1)
        page.merges = [each for each in page.merges if each[:2] != (top, at)] + [(top, at, row, at)]


def requests(reading):
    assert [str(each.message) for each in reading.problems] == []
    return [(each.request, each.days) for each in reading.entries]


@pytest.mark.parametrize("write", workbooks.ALL)
def test_any_dress_gives_the_same_requests(write):
    for seed in SEEDS:
        chance = random.Random(f"{write.__name__} {seed}")
        rows, dresser = clean_rows(chance), Dresser(chance, write)
        clean = reading_of(as_csv([FIELDS, *([row[key] for key in FIELDS] for row in rows)]))
        dressed = reading_of(write(*dresser.pages(rows)))
        assert requests(dressed) == requests(clean), seed
        assert (len(dressed.entries), len(dressed.withdrawn)) == (len(rows), dresser.withdrawn)
