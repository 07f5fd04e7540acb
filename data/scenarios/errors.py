"""What is wrong with a scenario file, in words for whoever wrote it."""

import difflib
import re
from dataclasses import MISSING, fields, is_dataclass
from types import NoneType, UnionType
from typing import Any, Literal, get_args, get_origin, get_type_hints

from solver.model.errors import InputError
from solver.model.messages import Message, msg

_KINDS = {
    bool: msg("Write true or false, in small letters and without quotation marks."),
    int: msg("Write a whole number, such as 2, without quotation marks."),
    float: msg("Write a number, such as 7.5, without quotation marks or a unit."),
    str: msg('Write it between quotation marks, as in "text".'),
}


def of_syntax(text: str, error: Exception) -> InputError:
    """Turn a TOML syntax error into one that quotes the line and says how to mend it."""
    found, lines = re.search(r"line (\d+)", str(error)), text.split("\n")
    number = min(int(found[1]), len(lines)) if found else len(text.rstrip().split("\n"))
    line = lines[number - 1].strip()
    if re.search(r"overwrite|twice", str(error)):
        cure = msg("That setting or section is given twice. Keep one.")
    elif re.search(r"=\s*-?\d+,\d", line):
        cure = msg("Write decimals with a point, as in 7.5.")
    else:
        cure = msg('Write one setting a line, as in detour_km = 7.5 or name = "text".')
    return InputError(
        msg("Line {line} cannot be read: {text}. {cure}", line=number, text=line[:80], cure=cure)
    )


def checked(document: dict[str, Any], shape: type, section: str = "") -> dict[str, Any]:
    """Check a document against the dataclass `shape`, and return it ready to be converted.

    A setting that is unknown, missing or of the wrong kind raises an error, which names `section`.
    """
    hints = get_type_hints(shape)
    for key in (each for each in document if each not in hints):
        raise InputError(
            msg(
                "The scenario has an unknown setting “{name}”. Did you mean: {known}?",
                name=key,
                known=", ".join(difflib.get_close_matches(key, hints) or hints),
            )
        )
    for each in fields(shape):
        if each.name not in document and each.default is each.default_factory is MISSING:
            raise _wrong(each.name, section, msg("It is missing. Add it."))
    return {key: _value(value, hints[key], key, section) for key, value in document.items()}


def _value(value: Any, hint: Any, key: str, section: str) -> Any:  # noqa: ANN401 - any TOML value
    """Check one setting's value against its type hint, and return it."""
    if get_origin(hint) is tuple:
        return _items(value, get_args(hint)[0], key, section)
    if isinstance(hint, type) and is_dataclass(hint):
        if not isinstance(value, dict):
            cure = msg(
                "It is a section. Write [{name}], and its settings on the lines below.", name=key
            )
            raise _wrong(key, section, cure)
        return checked(value, hint, section or key)
    options = get_args(hint) if isinstance(hint, UnionType) else (hint,)
    kind = options[0]
    if kind is int and isinstance(value, float) and value.is_integer():
        return int(value)
    if get_origin(kind) is Literal:
        if str(value) in get_args(kind):
            return str(value)
        cure = msg(
            "Write one of these: {words}.", words=", ".join(f'"{e}"' for e in get_args(kind))
        )
    elif type(value) is kind or (kind is float and type(value) is int):
        return value
    else:
        cure = _KINDS[kind]
    if NoneType in options:
        cure = msg("{cure} To leave it unset, delete the line.", cure=cure)
    written = str(value).lower() if isinstance(value, bool) else str(value)
    raise _wrong(key, section, msg("It is “{value}”. {cure}", value=written[:60], cure=cure))


def _items(value: Any, hint: Any, key: str, section: str) -> list[Any]:  # noqa: ANN401
    """Check a setting that is a list, of texts or of sections, and return it."""
    if hint is str:
        if isinstance(value, list) and all(isinstance(each, str) for each in value):
            return value
        raise _wrong(key, section, msg('Write a list, as in ["one", "other"].'))
    if not (isinstance(value, list) and all(isinstance(each, dict) for each in value)):
        cure = msg("Begin each one with the line [[{name}]], in double brackets.", name=key)
        raise _wrong(key, section, cure)
    return [
        checked(each, hint, f"{key}: {each.get('name', number)}")
        for number, each in enumerate(value, 1)
    ]


def _wrong(key: str, section: str, why: Message) -> InputError:
    name = f"“{key}” ({section})" if section else f"“{key}”"
    return InputError(msg("The setting {name} is not right. {why}", name=name, why=why))
