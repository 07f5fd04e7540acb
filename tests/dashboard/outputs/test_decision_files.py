"""The booking guide's page, and the decisions in the report and the list of moves."""

import io
import re
from copy import copy
from dataclasses import replace

import openpyxl
import pytest

from dashboard.outputs.bundle import makers
from dashboard.study import advice, decisions
from dashboard.study.questions import adopted
from dashboard.text.action_sentences import advice_rows
from dashboard.text.language import Language
from solver import Stop
from solver.what_if.rebooking.moves import Terms
from tests.support import reports
from tests.support.week import CLINIC, PHYSIOTHERAPY, week


@pytest.fixture(scope="module")
def result():
    found, stop = week().scenario.result, Stop(generations=1)
    terms = Terms(service=PHYSIOTHERAPY, growth=100)
    for answer in (
        advice.advise(found, terms, stop),
        decisions.ask_guide(found, Terms(), stop),
        decisions.ask_rebooking(found, terms, stop, question="relocation"),
    ):
        found.answers[answer.question], answer.ticked = answer, True
    return found


def pages(result, name, code="en"):
    return reports.pages(makers(result, "", [], Language(code))[name]())


@pytest.mark.parametrize("code", ["en", "pt"])
def test_the_guide_is_one_page_that_names_every_concelho_and_no_patient(result, code):
    (page,) = pages(result, "guide.pdf", code)
    assert all(each.concelho in page for each in result.answers["advice"].guide)
    assert not re.search(r"U\d{3}", page)


def test_the_report_shows_each_ticked_answers_table_and_no_patient(result):
    first, *others = pages(result, "report.pdf")
    assert "All together" in first
    assert all(each in " ".join(others) for each in ("Who must do what", "morning (09:00)"))
    assert "What would another clinic save?" in " ".join(others)
    assert CLINIC not in " ".join(others)  # it has one or two patients
    assert not re.search(r"U\d{3}", " ".join((first, *others)))


def test_the_report_leaves_out_a_line_of_the_guide_that_has_too_few_patients(result):
    answer = copy(result.answers["guide"])
    answer.guide += (replace(answer.guide[0], concelho="Ermida"),)
    other = replace(result, answers={"guide": answer})
    assert "Ermida" in pages(other, "guide.pdf")[0]
    assert "Ermida" not in " ".join(pages(other, "report.pdf"))


def test_the_actions_add_up_as_they_are_shown(result):
    _, *rows = advice_rows(result, result.answers["advice"], Language())
    for column in 1, 2:
        *parts, total = (int(re.sub(r"[^\d-]", "", e[column].replace("−", "-"))) for e in rows)
        assert sum(parts) == total


def test_the_list_of_moves_has_the_new_days_and_the_new_clinic(result):
    answer = result.answers["advice"]
    content = makers(adopted(result, answer, answer.option), "", [], Language())["moves.xlsx"]()
    header, *rows = openpyxl.load_workbook(io.BytesIO(content)).active.values
    moves = [dict(zip(header, row, strict=True)) for row in rows]
    assert CLINIC in [each["New destination"] for each in moves]
    assert ("Mon Wed Fri", "Tue Thu Sat") in [(e["Booked days"], e["New days"]) for e in moves]
