"""The period's flags, and what the command says of the night and of duplicates."""

import openpyxl
import pypdf

from tests.support import village

STANDING = "id;Serviço;Hora;Data início;Dias\nA;Fisioterapia;9h;14/05/2021;seg a qua"


def test_the_period_and_a_holiday_are_flags(tmp_path):
    flags = "--from", "1/3/2027", "--to", "2027-03-08", "--holiday", "2/3"
    found = village.plan(tmp_path, STANDING, *flags).json
    assert found["period"] == {"from": "2027-03-01", "to": "2027-03-08"}
    assert [trip["date"][-2:] for trip in found["trips"]] == ["01", "03", "08"]
    assert village.plan(tmp_path, "id;Hora\nA;9h").json["period"] is None


def test_a_period_that_cannot_be_planned_is_refused(tmp_path):
    for flags, cause in (
        (("--from", "amanhã"), "“amanhã” is not a date"),
        (("--from", "2/3/2027", "--to", "1/3/2027"), "ends before it starts"),
        (("--from", "4/3/2027", "--to", "5/3/2027"), "no journey from 04/03/2027 to 05/03/2027"),
    ):
        run = village.plan(tmp_path, STANDING, *flags)
        assert (run.code, cause in run.err) == (2, True)


def test_an_unread_frequency_names_its_flags(tmp_path):
    rows = "id;Hora;Data;Dias;Até;Ritmo\nA;9h;2/3/2027;ter;31/3/2027;Quinzenal"
    assert '--column "Ritmo=frequency"' in village.plan(tmp_path, rows).err
    assert len(village.plan(tmp_path, rows, "--column", "Ritmo=frequency").json["trips"]) == 3


def test_a_night_pick_up_is_warned_of_and_every_file_shows_its_day(tmp_path):
    found = village.plan(tmp_path, "id;Data;Hora\nA;1/3/2027;8h", "--out", tmp_path, km=270).json
    (trip,) = found["trips"]
    pick_up = trip["rides"][0]["pick_up"]
    assert (trip["leaves"][-4:], pick_up[:2]) == ("(-1)", "03")
    assert any(each.startswith("1 pick-up is at night") for each in found["warnings"])
    header, row = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Trips"].values
    assert row[header.index("Leaves")] == trip["leaves"]
    sheet = pypdf.PdfReader(tmp_path / "manifests.pdf").pages[0].extract_text()
    assert f"A is collected at night, at {pick_up}" in sheet
    assert "(-1) is the day before" in sheet
    by_day = village.plan(tmp_path, "id;Data;Hora\nA;1/3/2027;8h").json
    assert not any("night" in each for each in by_day["warnings"])


def test_the_boards_report_warns_of_a_duplicate_and_names_nobody(tmp_path):
    rows = "id;Nome;Morada;Hora\nA;Ana Fictícia Alfa;Rua A 1;9h\nB;Ana Alfa;Rua A;9h"
    assert village.plan(tmp_path, rows, "--out", tmp_path).json["saving"] > 0
    text = pypdf.PdfReader(tmp_path / "report.pdf").pages[0].extract_text()
    assert ("may be a duplicate" in text, "Alfa" in text) == (True, False)
