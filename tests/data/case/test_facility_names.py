import pytest

from data import read_case
from data.case.facility_names import Known, best_match, likeliest
from solver import InputError
from tests.support import town
from tests.support.files import as_csv

FACILITIES = [
    Known("Clínica Fingida", "clinic", "Urbe"),
    Known("Hospital Doutor José Inventado Fernandes", "hospital", "Urbe"),
    Known("Hospital de São Ninguém", "hospital", "Vila Nenhuma"),
    Known("Hospital Particular do Nada", "hospital", "Vila Nenhuma"),
    Known("Centro de Saúde de Urbe", "clinic", "Urbe"),
    Known("Unidade de Saúde Familiar Andorinha", "doctors", "Aldeola, Poente"),
    Known("NephroCare Urbe", "clinic", "Urbe"),
    Known("Rins do Sul (39.001, -8.000)", "dialysis", "Vila Nenhuma"),
    Known("Mexe-te", "physiotherapist", "Aldeola, Poente"),
]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Hosp. J. Inventado Fernandes", 1),
        ("H. José Inventdo Fernandes, EPE", 1),
        ("HJIF", 1),
        ("Hospital de Urbe - Consulta externa", 1),
        ("Hospital S. NinguÃ©m", 2),
        ("CS Urbe", 4),
        ("C. Saúde Urbe", 4),
        ("C.S. de Urbe", 4),
        ("USF Andorinha", 5),
        ("Centro de Saúde de Aldeola", 5),
        ("Hemodiálise Urbe", 6),
        ("Clínica de diálise de Vila Nenhuma", 7),
        ("Fisioterapia Poente", 8),
        ("Clinica Fingid", 0),
        ("Hospital de Vila Nenhuma", None),
        ("Hospital de Outra Terra", None),
        ("Hospital Andorinha", None),
        ("Diálise Aldeola", None),
        ("Hospital", None),
        ("Urbe", None),
        ("Hospital P", None),
    ],
)
def test_only_a_name_that_fits_one_facility_is_taken_for_it(text, expected):
    assert best_match(text, FACILITIES) == (None if expected is None else FACILITIES[expected])


def test_a_town_alone_does_not_make_two_kinds_of_care_one():
    assert best_match("Centro de Saúde de Urbe", [Known("HJIF", town="Urbe")]) is None


def test_the_likeliest_are_offered_first():
    assert likeliest("Hospital de Vila Nenhuma", FACILITIES)[:2] == FACILITIES[2:4]
    assert likeliest("", FACILITIES)[:3] == FACILITIES[1:4]


def test_a_guess_is_planned_and_said(district, tmp_path):
    def read(destination):
        titles, first, *_ = town.PATIENTS
        (tmp_path / "r.csv").write_bytes(as_csv([titles, (*first[:3], destination, "9h")]))
        return read_case(tmp_path / "r.csv", roads=district / "roads.osm").demand

    demand = read("Hospital de Vale Fingido")
    assert demand.requests[0].facility == "Hospital Imaginário"
    assert "“Hospital de Vale Fingido” is taken as Hospital Imaginário" in str(demand.notes[-1])
    with pytest.raises(InputError, match="No destination is known"):
        read("Centro de Saúde de Vale Fingido")
