"""What a web page's form controls and pictures show, as text."""

import re
from dataclasses import dataclass

from .grid import PICTURE, TICKED, UNTICKED

_NO_VALUE = frozenset("hidden submit button reset file password".split())
_DRAWN = frozenset("img svg object embed canvas".split())
_ICON_SETS = frozenset("fa fas far bi glyphicon icon icons ico icone mdi pi img sprite".split())
_TRIMMINGS = _ICON_SETS | frozenset("ui solid lg fw text success green verde mark".split())
_TICKS = frozenset("check checked checkmark tick ticked ok visto sim yes true".split())
_MARKS = _ICON_SETS | _TICKS | {"checkbox", "radio"}
_SPACERS = frozenset("spacer blank pixel px transparent shim".split())
_NO_SIZE = re.compile(r"(?<![-\w])(width|height)\s*:\s*[01](px|\s|;|$)")
_DRAWS = re.compile(
    r"(?<![-\w])content\s*:\s*(url|[\"'][^\"'\s])|url\(.*no-repeat|no-repeat.*url\("
)


@dataclass(frozen=True)
class Picture:
    """Something that is read only where its cell has no text: the text that it then stands for."""

    text: str


def value_of(tag: str, given: dict[str, str]) -> str:
    """Return the text of an input or of a box that is drawn by a script, or "" if it is neither."""
    kind = given.get("type", "text").strip().lower() if tag == "input" else ""
    if kind in ("checkbox", "radio"):
        return TICKED if "checked" in given else UNTICKED
    if state := given.get("aria-checked"):
        return {"true": TICKED, "false": UNTICKED}.get(state.lower(), PICTURE)
    return "" if kind in ("", "image", *_NO_VALUE) else given.get("value", "")


def picture_of(tag: str, given: dict[str, str], style: str) -> Picture | None:
    """Return the picture that an element draws, or None if it draws none that means anything.

    A picture stands for its description, or for a tick if it is plainly named as one. Any other is
    marked, so that it never passes for an empty cell.
    """
    if tag in ("tr", "td", "th") and "url" not in style and "content" not in style:
        return None  # the usual element
    if tag == "img" or (tag == "input" and given.get("type", "").lower() == "image"):
        source = given.get("src", "")
        file = "" if source.startswith("data:") else re.split(r"[/\\]", source.split("?")[0])[-1]
        name, is_named = _words(file.rsplit(".", 1)[0]), True
        sizes = {given.get(each, "").removesuffix("px") for each in ("width", "height")}
        if sizes & {"0", "1"} or _NO_SIZE.search(style) or _is_a_spacer(name):
            return None
    else:
        name = _words(given.get("class", ""))
        is_named = not _ICON_SETS.isdisjoint(name)
        is_drawn = tag in _DRAWN or given.get("role") == "img" or _DRAWS.search(style)
        if not (is_drawn or _is_an_icon(tag, given, name)):
            return None
    told = next(
        filter(None, (given.get(e, "").strip() for e in ("alt", "title", "aria-label"))), ""
    )
    if _is_a_tick(_words(told)) if told else is_named and _is_a_tick(name):
        return Picture(TICKED)
    return Picture(told or f"{PICTURE} {' '.join(name)[:60]}")


def _is_an_icon(tag: str, given: dict[str, str], name: list[str]) -> bool:
    """Whether an element with no text of its own would be drawn by a style sheet that is not here.

    A table's cell never is: its class may only say what its column is for.
    """
    if tag not in ("i", "span", "div", "em", "b", "a") or not name:
        return False
    classes = given["class"].split()
    is_of_a_set = any(each.startswith(f"{classes[0]}-") for each in classes)  # as in “la la-bed”
    is_marked = "icon" in "".join(name) or not _MARKS.isdisjoint(name)
    return tag == "i" or is_of_a_set or is_marked or "title" in given or "aria-hidden" in given


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower())


def _is_a_spacer(name: list[str]) -> bool:
    return bool(name) and _SPACERS.issuperset(name)


def _is_a_tick(name: list[str]) -> bool:
    telling = set(name) - _TRIMMINGS
    return bool(telling) and telling <= _TICKS
