import pypdf
import pytest

from tests.support import village

MONTH = "id;Nome;Hora;Data;Dias;Até\nA;{};9h;1/3/2027;seg qua;31/3/2027"


def written(folder, name):
    return " ".join(page.extract_text() for page in pypdf.PdfReader(folder / name).pages)


@pytest.mark.parametrize(
    ("flags", "days", "others"),
    [
        ((), "the days from 01/03/2027 to 07/03/2027", 8),
        (("--sheets-from", "10/3/2027"), "the days from 10/03/2027 to 14/03/2027", 9),
        (("--sheets-to", "2027-03-17"), "the days from 15/03/2027 to 17/03/2027", 8),
        (("--sheets-from", "8/3/2027", "--sheets-to", "8/3/2027"), "the day 08/03/2027", 9),
    ],
)
def test_the_sheets_are_for_the_days_asked_for_and_the_rest_are_warned_of(
    tmp_path, flags, days, others
):
    run = village.plan(tmp_path, MONTH.format("Ana"), "--out", tmp_path, *flags)
    warning = f"only for {days}. There are trips on {others} other days"
    assert warning in run.err
    assert warning in run.json["warnings"][0]
    assert days in " ".join(written(tmp_path, "manifests.pdf").split())


def test_the_whole_period_can_be_printed_and_the_report_names_the_unit(tmp_path):
    flags = "--sheets-from", "1/3/2027", "--sheets-to", "31/3/2027", "--unit", "ULS <Fictícia>"
    run = village.plan(tmp_path, MONTH.format("Ana"), "--out", tmp_path, *flags)
    assert "other days" not in run.err
    assert "Mon, Wed, 1 to 31 March" in written(tmp_path, "manifests.pdf")
    assert "ULS <Fictícia>" in written(tmp_path, "report.pdf")


def test_a_name_that_cannot_be_printed_is_warned_of_only_if_sheets_are_written(tmp_path):
    rows = "id;Nome;Hora\nA;王测试;9h"
    assert "print" in village.plan(tmp_path, rows, "--out", tmp_path).json["warnings"][0]
    assert "print" not in village.plan(tmp_path, rows).err


def test_a_bad_day_is_refused_before_the_search(tmp_path):
    run = village.plan(tmp_path, MONTH.format("Ana"), "--out", tmp_path, "--sheets-from", "logo")
    assert (run.code, run.out, "“logo” is not a date" in run.err) == (2, "", True)
