"""English and European Portuguese, with their number and date formats."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cache
from importlib import resources

from babel import dates, lists
from babel.messages.pofile import read_po

from solver.model.errors import InputError
from solver.model.messages import Message, msg
from solver.model.requests import MINUTES_A_DAY

LOCALES = {"pt": "pt_PT", "en": "en_IE"}
# Numbers are written here and not by Babel, which takes most of the time of a month's tables.
_PORTUGUESE_MARKS = str.maketrans({",": "\xa0", ".": ","})
_DAY_AND_MONTH, _DAY_MONTH_AND_YEAR = msg("d MMMM"), msg("d MMMM y")  # Babel's patterns
Day = date  # inside `Language`, "date" is a method
_A_MONDAY = date(2024, 1, 1)
VEHICLES = {"van": msg("van (VDTD)"), "ambulance": msg("ambulance"), "vehicle": msg("vehicle")}


@cache
def catalogue(code: str) -> dict[str, str]:
    """Return a language's translations by their English template; empty for English."""
    if code == "en":
        return {}
    found: dict[str, str] = {}
    for part in (resources.files("dashboard.text") / "locales" / code).iterdir():
        if part.name.endswith(".po"):
            with part.open("rb") as file:
                for each in filter(lambda entry: entry.id and entry.string, read_po(file)):
                    forms = zip(each.id, each.string or (), strict=False)
                    found |= forms if each.pluralizable else {str(each.id): str(each.string)}
    return found


@dataclass(frozen=True)
class Language:
    """A translator and formatter for one language, usually named `say`.

    Call it with a template and its values, as in `say("Row {row}", row=3)`, or give `show` a
    message.
    """

    code: str = "en"

    def __post_init__(self) -> None:
        if self.code not in LOCALES:
            raise InputError(msg("There is no language “{code}”. Choose en or pt.", code=self.code))

    @classmethod
    def of_browser(cls, locale: str | None) -> "Language":
        """Return Portuguese for a browser's Portuguese locale, and English for any other."""
        return cls("pt" if (locale or "").lower().startswith("pt") else "en")

    def __call__(self, template: str, /, **values: str | float | Message) -> str:
        return self.show(Message(template, values)) if values else self.translate(template)

    def show(self, message: Message) -> str:
        """Return a message as text in this language."""
        return message.render(self.translate, self.value)

    def translate(self, template: str) -> str:
        return catalogue(self.code).get(template, template)

    def value(self, value: str | float, style: str) -> str:
        """Format one value of a template in its field's style, such as "euro" in `{cost:euro}`."""
        if isinstance(value, str):
            if style == "vehicle":
                return self.vehicle(value)
            return self.date(date.fromisoformat(value)) if style == "date" else value
        if style == "euro":
            return self._money(value)
        if style == "about":
            return self.about(100 * value)
        return self.number(value, int(style) if style.isdigit() else None)

    def number(self, value: float, decimals: int | None = None) -> str:
        """Format a number with so many decimals or, with None, with as many as it needs up to 4."""
        if not math.isfinite(value):
            return "∞"
        if decimals is None:
            digits = f"{round(value, 4):z.4f}".rstrip("0").rstrip(".")
        else:
            digits = f"{round(value, decimals):z,.{decimals}f}"
        return digits.translate(_PORTUGUESE_MARKS) if self.code == "pt" else digits

    def euros(self, cents: int) -> str:
        return self._money(cents / 100)

    def whole_euros(self, cents: float) -> str:
        """Format an estimate in whole euros, as cents would make it look more exact than it is."""
        return self._money(cents / 100, 0)

    def about(self, cents: float) -> str:
        """Format an estimate in euros, to three significant figures at most."""
        return self.whole_euros(estimate(cents))

    def percent(self, share: float, decimals: int = 1) -> str:
        return f"{self.number(100 * share, decimals)}%"

    def euros_and_share(self, cents: int, share: float) -> str:
        return f"{self.euros(cents)} ({self.percent(share)})"

    def date(self, day: date | None, pattern: str = "") -> str:
        """Format a day as 04/01/2027, or by one of Babel's patterns."""
        if day and pattern:
            return dates.format_date(day, pattern, LOCALES[self.code])
        return f"{day.day:02}/{day.month:02}/{day.year:04}" if day else ""

    def weekday(self, number: int) -> str:
        """Return a weekday's short name. Monday is 0."""
        return self.date(_A_MONDAY + timedelta(number), "EEE")[:3].capitalize()

    def span(self, first: Day, last: Day, *, year: bool = False) -> str:
        """Format the days from one to another, as in "3 to 31 March"."""
        day_and_month = self.translate(_DAY_AND_MONTH.template)
        has_year = year or first.year != last.year
        in_full = self.translate(_DAY_MONTH_AND_YEAR.template) if has_year else day_and_month
        if first == last:
            return self.date(last, in_full)
        start = in_full if first.year != last.year else day_and_month
        if (first.year, first.month) == (last.year, last.month):
            start = "d"
        words = msg(
            "{first} to {last}", first=self.date(first, start), last=self.date(last, in_full)
        )
        return self.show(words)

    def days(self, days: Iterable[Day]) -> str:
        """Describe some days briefly and exactly, as in "Mon, Wed, Fri, 3 to 31 March".

        Days that keep to no weekly pattern are listed.
        """
        own = sorted(set(days))
        if len(own) < 2:
            return "".join(f"{self.weekday(e.weekday())} {self.span(e, e)}" for e in own)
        weekdays = sorted({each.weekday() for each in own})
        between = (own[0] + timedelta(at) for at in range((own[-1] - own[0]).days))
        missed = sorted({each for each in between if each.weekday() in weekdays}.difference(own))
        if len(own) == 2 or 3 * len(missed) > len(own):
            return self._each_of(own)
        pattern = ", ".join([*map(self.weekday, weekdays), self.span(own[0], own[-1])])
        if not missed:
            return pattern
        return self.show(msg("{days}, except {dates}", days=pattern, dates=self._each_of(missed)))

    def _each_of(self, days: Sequence[Day]) -> str:
        """List some days in order, naming each month once, as in "3, 10 and 24 March"."""
        has_years = days[0].year != days[-1].year
        return self.listed(
            self.span(day, day, year=has_years)
            if not after or (after.year, after.month) != (day.year, day.month)
            else str(day.day)
            for day, after in zip(days, [*days[1:], None], strict=True)
        )

    def listed(self, items: Iterable[str]) -> str:
        """Join some words as a sentence does: "Beja, Cuba and Serpa"."""
        return lists.format_list(list(items), locale=LOCALES[self.code])

    def vehicle(self, name: str) -> str:
        """Translate a built-in vehicle type's name, and leave any other as it is."""
        return self.show(VEHICLES[name]) if name in VEHICLES else name

    def _money(self, euros: float, decimals: int = 2) -> str:
        digits = self.number(euros, decimals)
        return f"{digits}\xa0€" if self.code == "pt" else f"€{digits}".replace("€-", "-€")


def estimate(cents: float, of: float = 0) -> float:
    """Round an estimate to three significant figures, and to no less than a whole euro.

    Given a larger amount that it is part `of`, it is rounded as that is, so that parts add up.
    """
    digits = len(f"{max(abs(cents), abs(of)):.0f}")
    return round(cents, min(-2, 3 - digits))


def whole_minute(minutes: float) -> int:
    """Round a time down to the minute, so that a printed pick-up is never after the real one."""
    return math.floor(minutes + 1e-6)


def clock(minutes: float | None) -> str:
    """Format minutes after midnight as `07:45`, adding `(-1)` or `(+1)` for another day."""
    if minutes is None:
        return "—"
    days, minute = divmod(whole_minute(minutes), MINUTES_A_DAY)
    return f"{minute // 60:02}:{minute % 60:02}" + (f" ({days:+})" if days else "")
