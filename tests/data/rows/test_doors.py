"""A column headed only “Número” is the door or the id, by its neighbours and its cells."""

import pytest

from data.rows.facilities import read_facilities
from tests.support.files import as_csv, reading_of

OTHERS = {
    "Nome": ("Ana", "Rui"),
    "Utente": ("A", "B"),
    "Rua": ("Rua 5 de Outubro", "Rua Nova"),
    "Morada": ("Rua Velha 3", "Rua Nova 4"),
    "CP": ("7800-001", "7800-002"),
    "Localidade": ("Beja", "Beja"),
}


@pytest.mark.parametrize(
    ("header", "numbers", "field", "is_noted"),
    [
        ("Nome Rua N.º CP", ("1", "2"), "door", False),
        ("Nome Rua CP Número Localidade", ("12", "12"), "door", False),
        ("Nome Rua CP Número Localidade", ("1", "2"), "door", True),
        ("Nome Rua CP Localidade Nº", ("12", "45"), "door", True),
        ("Nome Rua CP Localidade Nº", ("1", "1"), "door", True),
        ("Utente Rua CP Nº", ("12", "45"), "door", True),
        ("Nome Número Rua", ("12", "45"), "door", True),
        ("Número Nome Rua", ("12", "12"), "door", True),
        ("Número Rua", ("12", "12"), "door", True),
        ("Número Nome Rua", ("12", "s/n"), "door", True),
        ("Número Nome Rua", ("12", "45"), "id", True),
        ("Número Nome Rua", ("1", "2"), "id", False),
        ("Nome Rua CP Número", ("1", "2"), "id", True),
        ("Nome Rua CP Número", ("123456789", "987654321"), "id", False),
        ("Nome Rua Número", ("123456789", "987654321"), "id", True),
        ("Número Nome Morada", ("12", "45"), "id", False),
        ("Nome Morada Número", ("1", "2"), "id", True),
        ("Nome Morada CP Número", ("12", "45"), "id", True),
    ],
)
def test_a_bare_number(header, numbers, field, is_noted):
    columns = [(name, *OTHERS.get(name, numbers)) for name in header.split()]
    reading = reading_of(as_csv(zip(*columns, strict=True), ";"))
    requests = [each.request for each in reading.entries]
    doors = [n in e.address.split(", ") for n, e in zip(numbers, requests, strict=True)]
    assert doors == [field == "door"] * 2
    assert (tuple(each.id for each in requests) == numbers) == (field == "id")
    assert any("was read as" in str(each) for each in reading.notes) == is_noted


def test_one_for_the_row_and_one_for_the_door():
    (entry,) = reading_of("N.º;Rua;CP;N.º\n1;Rua Nova;7800-001;12").entries
    assert (entry.request.id, entry.request.address) == ("1", "Rua Nova, 12, 7800-001")


def test_a_facilitys_door():
    (facility,) = read_facilities("Nome;Rua;CP;N.º\nH;Rua Nova;7800-001;12".encode())
    assert facility.address == "Rua Nova, 12, 7800-001"
