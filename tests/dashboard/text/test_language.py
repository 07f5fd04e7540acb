import ast
import io
import re
from datetime import date
from pathlib import Path

import pytest
from babel import Locale, dates, numbers
from babel.messages.pofile import read_po
from hypothesis import example, given
from hypothesis import strategies as st

from dashboard.text.language import LOCALES, Language, catalogue, clock

ROOT = Path(__file__).parents[3]
TREES = {
    path: ast.parse(path.read_text("utf-8"))
    for package in ("dashboard", "data", "solver")
    for path in (ROOT / package).rglob("*.py")
}
FIELD = re.compile(r"\{(\w+)(:\w+)?\}")
SHOWING = set(
    "button download_button selectbox text_input number_input toggle checkbox slider pills "
    "segmented_control file_uploader expander header subheader markdown caption write info "
    "warning error success metric spinner form_submit_button InputError download upload "
    "go_button tabs heading".split()
)


def calls(*names):
    return [
        node
        for tree in TREES.values()
        for node in ast.walk(tree)
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", getattr(node.func, "attr", "")) in names
    ]


MESSAGES = calls("msg", "say", "plural")


def test_every_message_is_translated_and_no_translation_is_left_over():
    content = (ROOT / "dashboard/text/locales/pt/retired.po").read_bytes()
    retired = {each.id for each in read_po(io.BytesIO(content)) if each.id}
    used = {each.value for call in MESSAGES for each in call.args}
    assert used == set(catalogue("pt")) - retired


def test_a_plural_has_one_entry_with_both_forms_and_the_language_counts_as_english_does():
    entries = [
        each.id
        for path in (ROOT / "dashboard/text/locales/pt").glob("*.po")
        for each in read_po(io.BytesIO(path.read_bytes()))
        if each.id
    ]
    assert len(entries) == len(set(entries))
    pairs = {tuple(each.value for each in call.args) for call in calls("plural")}
    assert pairs == {each for each in entries if isinstance(each, tuple)}
    for locale in map(Locale.parse, LOCALES.values()):
        assert [count for count in range(2000) if locale.plural_form(count) == "one"] == [1]


def test_no_message_counts_as_a_log_does():
    logged = re.compile(r": \{count(:0)?\}|\w\((s|ns|es)\)")
    for template in {each.value for call in MESSAGES for each in call.args}:
        assert not logged.search(f"{template} {catalogue('pt')[template]}"), template


def test_a_translation_has_the_fields_of_its_message():
    for english, portuguese in catalogue("pt").items():
        assert set(FIELD.findall(english)) == set(FIELD.findall(portuguese)), english


def test_a_message_is_given_all_its_values():
    added_later = (
        set(),
        {"amount", "limit", "over"},
        {"count", "rows"},
        {"count"},
        {"count", "rows", "days"},
        {"column"},
    )
    for call in MESSAGES:
        wanted = {name for each in call.args for name, _ in FIELD.findall(each.value)}
        wanted |= {"count"} if len(call.args) == 2 else set()
        given = {keyword.arg for keyword in call.keywords if keyword.arg}
        if any(not e.arg and ast.unparse(e.value).endswith(".bounds") for e in call.keywords):
            given |= {"first", "last"}
        assert any(wanted == given | each for each in added_later), call.args[0].value


def test_no_words_are_shown_without_passing_through_the_catalogue():
    bare = {
        each.value
        for call in calls(*SHOWING)
        if not ast.unparse(call.func).startswith("_log.")
        for each in (
            *call.args[:1],
            *(k.value for k in call.keywords if k.arg in ("help", "placeholder")),
        )
        if isinstance(each, ast.Constant) and each.value
    }
    assert bare == {"### :primary[Boleia]"}


@pytest.mark.parametrize(
    ("locale", "euros", "km"),
    [
        ("pt-PT", "12\xa0345,60\xa0€", "1,5"),
        ("pt-BR", "12\xa0345,60\xa0€", "1,5"),
        ("de", "€12,345.60", "1.5"),
        (None, "€12,345.60", "1.5"),
    ],
)
def test_formats_follow_the_browser(locale, euros, km):
    say = Language.of_browser(locale)
    assert (say.euros(1234560), say.number(1.5), say.date(date(2027, 1, 4))) == (
        euros,
        km,
        "04/01/2027",
    )


@pytest.mark.parametrize("code", LOCALES)
@given(value=st.floats(-1e9, 1e9) | st.integers(-(10**9), 10**9), day=st.dates())
@example(value=-0.00001, day=date(2027, 1, 4))
@example(value=-1234.5, day=date(2027, 12, 31))
def test_numbers_and_dates_are_written_as_the_locale_has_them(code, value, day):
    say, locale = Language(code), LOCALES[code]
    for decimals, pattern in (None, "0.####"), (0, "#,##0"), (1, "#,##0.0"), (2, "#,##0.00"):
        rounded = round(value, 4 if decimals is None else decimals) + 0
        assert say.number(value, decimals) == numbers.format_decimal(rounded, pattern, locale)
    assert say.value(value, "euro") == numbers.format_currency(rounded, "EUR", locale=locale)
    assert say.date(day) == dates.format_date(day, "dd/MM/yyyy", locale)


def test_a_clock_never_rounds_a_pick_up_later():
    assert [clock(each) for each in (465.9, -30, 1445, None)] == [
        "07:45",
        "23:30 (-1)",
        "00:05 (+1)",
        "—",
    ]


def march(*days):
    return [date(2027, 3, day) for day in days]


@pytest.mark.parametrize(
    ("days", "english", "portuguese"),
    [
        ([], "", ""),
        (march(3), "Wed 3 March", "Qua 3 de março"),
        (
            march(3, 5, 8, 10, 12, 15, 17, 19, 22, 24, 26, 29, 31),
            "Mon, Wed, Fri, 3 to 31 March",
            "Seg, Qua, Sex, 3 a 31 de março",
        ),
        (
            [*march(5, 12, 19), date(2027, 4, 2)],
            "Fri, 5 March to 2 April, except 26 March",
            "Sex, 5 de março a 2 de abril, exceto 26 de março",
        ),
        (march(1, 11, 30), "1, 11 and 30 March", "1, 11 e 30 de março"),
        (
            [date(2026, 12, 30), date(2027, 1, 6)],
            "30 December 2026 and 6 January 2027",
            "30 de dezembro de 2026 e 6 de janeiro de 2027",
        ),
    ],
)
def test_days_are_told_briefly_and_exactly(days, english, portuguese):
    assert (Language("en").days(days), Language("pt").days(days)) == (english, portuguese)


def test_an_estimate_has_three_figures_and_no_cents():
    shown = [Language().about(each) for each in (21127434, 1308202, 31557, 4260, -125600, 0)]
    assert shown == ["€211,000", "€13,100", "€316", "€43", "-€1,260", "€0"]
