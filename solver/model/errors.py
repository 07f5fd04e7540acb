"""The one error that users can mend, and the checks on settings that raise it."""

from functools import cache
from typing import Literal, get_args, get_origin, get_type_hints

from solver.model.messages import Message, msg


class InputError(ValueError):
    """An error in the user's input, whose message gives the cause and the cure."""

    def __init__(self, message: Message, details: tuple[Message, ...] = ()) -> None:
        super().__init__("\n".join(map(str, (message, *details))))
        self.message, self.details = message, details


def require_between(settings: object, low: float, high: float, *names: str) -> None:
    """Refuse any of the named attributes that is set and lies outside the range."""
    for name in names:
        value = getattr(settings, name)
        if value is not None and not low <= value <= high:
            raise InputError(
                msg(
                    "The setting “{name}” is {value}. Give a value from {low} to {high}.",
                    name=name,
                    value=str(value),
                    low=low,
                    high=high,
                )
            )


def require_known_words(settings: object) -> None:
    """Refuse any field of a dataclass that is none of the words that its type allows."""
    kind: type = type(settings)
    for name, words in _words_of(kind).items():
        if (value := getattr(settings, name)) not in words:
            raise InputError(
                msg(
                    "The setting “{name}” is “{value}”. Give one of these: {words}.",
                    name=name,
                    value=str(value),
                    words=", ".join(words),
                )
            )


@cache
def _words_of(kind: type) -> dict[str, tuple[str, ...]]:
    """Return the words allowed in each `Literal` field of a class."""
    hints = get_type_hints(kind).items()
    return {name: get_args(hint) for name, hint in hints if get_origin(hint) is Literal}
