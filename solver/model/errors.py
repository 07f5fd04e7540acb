"""The one error that users can mend."""

from solver.model.messages import Message, msg


class InputError(ValueError):
    """Bad input. The message gives the cause and the cure."""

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
