from datetime import date

from dashboard.study.result import Result
from dashboard.text.language import Language
from dashboard.text.rota_week import rotas
from data import preset
from solver.model.plan import Plan
from solver.what_if.rebooking.moves import Move
from tests.support import village

ROWS = (
    "id;Serviço;Hora;Duração;Data;Até;Dias\n"
    "A;Hemodiálise;8h;240;1/3/2027;17/3/2027;seg qua sex\n"
    "B;Hemodiálise;8h;240;1/3/2027;17/3/2027;ter qui sáb\n"
    "C;Hemodiálise;14h;240;1/3/2027;17/3/2027;seg qua sex\n"
    "D;Hemodiálise;14h;240;1/3/2027;17/3/2027;ter qui sáb"
)


def test_the_days_after_the_last_whole_week_invent_no_shift(tmp_path):
    result = Result(village.case_of(tmp_path, ROWS), preset(), Plan(()))
    own = {
        label: [
            e for e in result.as_booked.requests if e.label == label and e.day < date(2027, 3, 15)
        ]
        for label in "AB"
    }
    moves = [
        Move(tuple(e.id for e in own[one]), 480, 480, days=tuple(e.day for e in own[other]))
        for one, other in ("AB", "BA")
    ]
    (rota,) = rotas(result, moves)
    shifts = {name: [e.label for e in each] for name, each in rota.shifts(Language()).items()}
    assert shifts == {
        "Mon Wed Fri 08:00": ["B"],
        "Mon Wed Fri 14:00": ["C"],
        "Tue Thu Sat 08:00": ["A"],
        "Tue Thu Sat 14:00": ["D"],
    }
