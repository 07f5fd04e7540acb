"""Text for people, kept apart from its values so that it can be translated late."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field

_FIELD = re.compile(r"\{(\w+)(?::(\w+))?\}")


@dataclass(frozen=True)
class Message:
    """An English template and its values.

    `{km:1}` has one decimal, `{cost:euro}` is money, and `{cost:about}` an estimate of it.
    """

    template: str
    values: dict[str, str | int | float | Message] = field(default_factory=dict)

    def render(
        self, translate: Callable[[str], str], show: Callable[[str | float, str], str]
    ) -> str:
        """Return the text, with the template translated and each value formatted by `show`."""

        # Not str.format: a template can come from a stored file, and must not reach attributes.
        def fill(match: re.Match[str]) -> str:
            value = self.values.get(match[1], match[0])
            if isinstance(value, Message):
                return value.render(translate, show)
            return show(value, match[2] or "")

        return _FIELD.sub(fill, translate(self.template))

    def with_values(self, **values: str | float | Message) -> Message:
        """Return a copy with further values, for those that are known only later."""
        return Message(self.template, {**self.values, **values})

    def __str__(self) -> str:
        return self.render(str, _show_plainly)


def msg(template: str, /, **values: str | float | Message) -> Message:
    """Make a message from a template and its values.

    The translation catalogue is checked against these calls.
    """
    return Message(template, values)


def plural(one: str, many: str, /, **values: str | float | Message) -> Message:
    """Make a message whose words agree with its `count`, from its singular and plural templates.

    A count that is not known yet is given later, to `with_values`. The form is chosen as soon as
    it is known, which is sound while every language counts as English does.
    """
    return _Uncounted(many, singular=one).with_values(**values)


@dataclass(frozen=True)
class _Uncounted(Message):
    """A plural message that has yet to be given its count."""

    singular: str = ""

    def with_values(self, **values: str | float | Message) -> Message:
        values = {**self.values, **values}
        if "count" not in values:
            return _Uncounted(self.template, values, self.singular)
        return Message(self.singular if values["count"] == 1 else self.template, values)


def _show_plainly(value: str | float, style: str) -> str:
    if isinstance(value, str):
        return value
    if style in ("euro", "about"):
        return f"€{value:.{2 * (style == 'euro')}f}"
    return f"{value:.{style}f}" if style.isdigit() else f"{value:.10g}"
