"""English and European Portuguese, with their number and date formats."""

import math
from dataclasses import dataclass
from datetime import date
from functools import cache
from importlib import resources

from babel import dates
from babel.messages.pofile import read_po

from solver.model.errors import InputError
from solver.model.messages import Message, msg
from solver.model.requests import MINUTES_A_DAY

LOCALES = {"pt": "pt_PT", "en": "en_IE"}
# Numbers are written here and not by Babel, which takes most of the time of a month's tables.
_PORTUGUESE_MARKS = str.maketrans({",": "\xa0", ".": ","})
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
        digits = self.number(cents / 100, 0)
        return f"{digits}\xa0€" if self.code == "pt" else f"€{digits}"

    def percent(self, share: float, decimals: int = 1) -> str:
        return f"{self.number(100 * share, decimals)}%"

    def euros_and_share(self, cents: int, share: float) -> str:
        return f"{self.euros(cents)} ({self.percent(share)})"

    def date(self, day: date | None, pattern: str = "") -> str:
        """Format a day as 04/01/2027, or by one of Babel's patterns."""
        if day and pattern:
            return dates.format_date(day, pattern, LOCALES[self.code])
        return f"{day.day:02}/{day.month:02}/{day.year:04}" if day else ""

    def vehicle(self, name: str) -> str:
        """Translate a built-in vehicle type's name, and leave any other as it is."""
        return self.show(VEHICLES[name]) if name in VEHICLES else name

    def _money(self, euros: float) -> str:
        digits = self.number(euros, 2)
        return f"{digits}\xa0€" if self.code == "pt" else f"€{digits}".replace("€-", "-€")


def whole_minute(minutes: float) -> int:
    """Round a time down to the minute, so that a printed pick-up is never after the real one."""
    return math.floor(minutes + 1e-6)


def clock(minutes: float | None) -> str:
    """Format minutes after midnight as `07:45`, adding `(-1)` or `(+1)` for another day."""
    if minutes is None:
        return "—"
    days, minute = divmod(whole_minute(minutes), MINUTES_A_DAY)
    return f"{minute // 60:02}:{minute % 60:02}" + (f" ({days:+})" if days else "")
