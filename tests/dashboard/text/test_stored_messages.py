"""Messages that agree with their count, and that still translate after a study has kept them."""

import json
import zipfile
from datetime import date
from pathlib import Path

import msgspec
import pytest

from dashboard.text.language import Language, catalogue
from data.rows.row_notes import RowNotes
from solver.model.messages import Message, plural
from tests.support.files import table_of

STUDIES = sorted((Path(__file__).parents[2] / "samples").glob("*.boleia"))
CANCELLED = plural(
    "The series in row {rows} is cancelled on {days}.",
    "{count:0} series (rows {rows}) have sessions cancelled on {days}.",
)


@pytest.mark.parametrize("path", STUDIES, ids=lambda path: path.stem)
def test_every_message_of_a_saved_study_is_translated(path):
    templates = set()
    with zipfile.ZipFile(path) as study:
        json.loads(study.read("study.json"), object_hook=lambda e: templates.add(e.get("template")))
    templates.discard(None)
    assert templates
    assert templates - set(catalogue("pt")) == set()


@pytest.mark.parametrize(
    ("rows", "days", "english", "portuguese"),
    [
        (
            [2],
            [3],
            "The series in row 2 is cancelled on 03/03/2027.",
            "A série da linha 2 está cancelada em 03/03/2027.",
        ),
        (
            [3, 2],
            range(1, 21),
            (
                "2 series (rows 2, 3) have sessions cancelled on 20 days between 01/03/2027 and "
                "20/03/2027."
            ),
            (
                "Há 2 séries (linhas 2, 3) com sessões canceladas em 20 dias entre 01/03/2027 e "
                "20/03/2027."
            ),
        ),
    ],
)
def test_a_note_agrees_with_the_rows_that_come_later(rows, days, english, portuguese):
    notes = RowNotes(table_of(b"id;morada\na;Rua A\nb;Rua B\n"))
    for row in rows:
        notes.add(CANCELLED, row, [date(2027, 3, day) for day in days])
    (note,) = notes.messages()
    assert msgspec.json.decode(msgspec.json.encode(note), type=Message) == note
    assert (Language("en").show(note), Language("pt").show(note)) == (english, portuguese)
