"""A result that is given back as a request file is told for what it is."""

import io

import openpyxl
import pytest

from dashboard.outputs.request_files import template
from dashboard.outputs.workbook import booking_list, plan_workbook
from dashboard.text.language import Language
from solver import InputError
from tests.support.files import as_csv, as_xlsx, reading_of

pytestmark = pytest.mark.parametrize("say", [Language("en"), Language("pt")], ids=["en", "pt"])


def sheets_of(content):
    return {each.title: list(each.values) for each in openpyxl.load_workbook(io.BytesIO(content))}


def test_a_result_is_refused_whole_or_sheet_by_sheet(demo, say):
    for content in (plan_workbook(demo, say), booking_list(demo, [], say)):
        sheets = sheets_of(content)
        sheets.pop(say("Notes"), None)
        for each in (content, *map(as_csv, sheets.values())):
            with pytest.raises(InputError, match=r"result that Boleia wrote\. Use the original"):
                reading_of(each)
    with pytest.raises(InputError, match="result that Boleia wrote"):
        reading_of(plan_workbook(demo, say), say("Patients"))


def test_requests_are_read_beside_a_result(demo, say):
    (requests,) = sheets_of(template(say)).values()
    reading = reading_of(as_xlsx(**sheets_of(plan_workbook(demo, say)), Lista=requests))
    assert [each.request.id for each in reading.entries] == ["001", "002"]
