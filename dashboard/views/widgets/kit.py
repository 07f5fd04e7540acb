"""Small pieces that every page uses."""

import contextlib
import re
from collections.abc import Callable, Collection, Container, Iterable, Iterator
from typing import Any, TypeVar

import pandas as pd
import streamlit as st

from dashboard.study.result import Result
from dashboard.text.tables import Grid, formatter
from dashboard.views.session import visit
from dashboard.views.session.session import Session
from dashboard.views.session.view import Step
from solver.model.errors import InputError
from solver.model.messages import Message

_Value = TypeVar("_Value")
_PUNCTUATION = re.compile(r"([!-/:-@\[-`{-~])")
# Streamlit turns these into icons, arrows, dashes and links even when they are escaped.
_REWRITTEN = re.compile(r":(?=[A-Za-z_+/-]|\d+:)|-(?=[->])|<(?=[-=])|[>~](?==)|(?<=www)\.|(?<=\w)@")
_MOST_STYLED_CELLS = 40_000
MOST_LISTED = 30
SPREADSHEETS = ["csv", "txt", "tsv", "xlsx", "xls", "xlsm", "ods", "xml", "html", "htm"]


def session() -> Session:
    current: Session = st.session_state.session
    return current


def key(*parts: object) -> str:
    """Return a widget's key, which changes with each `Session.refresh` so that it is reloaded."""
    return "-".join(map(str, (*parts, session().revision)))


def once(result: Result, name: object, make: Callable[[], _Value]) -> _Value:
    """Make a map or a table once for each result and language."""
    made, slot = session().derived.setdefault(result, {}), (name, session().say)
    if slot not in made:
        made[slot] = make()
    value: _Value = made[slot]
    return value


def literal(text: str) -> str:
    """Escape text, so that it shows as it is wherever Streamlit reads Markdown."""
    return _PUNCTUATION.sub(r"\\\1", _REWRITTEN.sub("\\g<0>\u2060", text))


def md(message: Message) -> str:
    """Return a message in the session's language, escaped for Markdown."""
    return literal(session().say.show(message))


def list_of(messages: Iterable[Message]) -> str:
    """Return messages as Markdown, one to a line, cut short after `MOST_LISTED`."""
    lines = [md(message) for message in messages]
    return "  \n".join(lines[:MOST_LISTED] + ["…"] * (len(lines) > MOST_LISTED))


def banner(box: Callable[..., object], messages: Collection[Message], icon: str) -> None:
    """Show some messages in `st.info`, `st.warning` or `st.error`, unless there are none."""
    if messages:
        box(list_of(messages), icon=f":material/{icon}:")


def caution(messages: Iterable[Message]) -> None:
    """Add some warnings, the gravest first, to the page's one line of what needs attention."""
    session().alerts.cautions += messages


@contextlib.contextmanager
def errors_shown() -> Iterator[None]:
    """Catch an `InputError` in the block, and show it at this place on the page."""
    try:
        yield
    except InputError as error:
        banner(st.error, (error.message, *error.details), "error")


def guarded(action: Callable[..., object]) -> Callable[..., None]:
    """Wrap a callback so that its errors are reported, and it runs only if this tab has the work.

    Every callback needs this: one that raises would leave a page with no way back, and a page whose
    work has moved to another tab must not change it.
    """

    def run(*arguments: object) -> None:
        try:
            if visit.has_the_work():
                action(*arguments)
        except Exception as error:
            session().alerts.report(error)

    return run


def upload(
    label: str, name: str, types: list[str], megabytes: int, use: Callable[[bytes], object]
) -> None:
    """Show a file chooser, and pass a file's content to `use` once, when it arrives."""
    widget = key("upload", name)

    def arrived() -> None:
        if file := st.session_state[widget]:
            use(file.getvalue())

    st.file_uploader(
        label, types, key=widget, max_upload_size=megabytes, on_change=guarded(arrived)
    )


def download(label: str, name: str, make: Callable[[], bytes], **options: Any) -> None:  # noqa: ANN401
    """Show a download button, whose file is made only on a click, which reruns nothing."""
    st.download_button(label, make, name, on_click="ignore", icon=":material/download:", **options)


def tabs(label: str, titles: dict[str, str], current: str) -> str:
    """Show a row of tabs, and return the key of the open one.

    The caller shows only that part, whereas Streamlit's own tabs work out all of them.
    """
    chosen = st.pills(
        label,
        list(titles),
        default=current,
        required=True,
        format_func=titles.__getitem__,
        key=key("tabs", label),
        label_visibility="collapsed",
    )
    return chosen or current


def go_button(label: str, step: Step, **options: Any) -> None:  # noqa: ANN401
    """Show a button that opens another step."""
    st.button(label, type="primary", on_click=guarded(session().go), args=(step,), **options)


def grid(
    table: Grid,
    widths: dict[str, int] | None = None,
    **options: Any,  # noqa: ANN401
) -> None:
    """Show a table whose cells are in the app's language and sort by their true values.

    `widths` are in pixels, by title.
    """
    say = session().say
    frame = pd.DataFrame(table.rows, columns=list(table.columns))
    formats = {
        title: formatter(kind, say)
        for title, kind in table.columns.items()
        if kind not in ("text", "count")
    }
    textual = [title for title, kind in table.columns.items() if kind in ("clock", "date")]
    if frame.size > _MOST_STYLED_CELLS:
        textual = list(formats)
    for title in textual:
        at, show = list(table.columns).index(title), formats.pop(title)
        frame[title] = [show(row[at]) for row in table.rows]
    config = {
        title: st.column_config.Column(width=width) for title, width in (widths or {}).items()
    }
    styled = frame.style.format(formats) if formats else None
    st.dataframe(
        styled if styled and frame.size <= _MOST_STYLED_CELLS else frame,
        hide_index=True,
        column_config=config,
        **options,
    )


def plain_table(
    rows: list[list[str]], *, bold: Container[int] = (), marked: Container[int] = ()
) -> None:
    """Show a short table that wraps its text, with the first row as its header.

    `bold` and `marked` are row numbers, the header's being 0. A marked row is highlighted with ≠.
    A cell of several lines has its first in bold.
    """

    def styled(number: int, column: int, text: str) -> str:
        if text and number in marked:
            return f":orange-background[{'≠ ' * (column == 0)}{literal(text)}]"
        if "\n" in text:
            first, *others = map(literal, text.split("\n"))
            return "  \n".join((f"**{first}**", *others))
        return f"**{literal(text)}**" if text and number in bold else literal(text)

    cells = [
        [styled(number, at, text) for at, text in enumerate(row)] for number, row in enumerate(rows)
    ]
    header = [
        cell + " " * (at + 1) for at, cell in enumerate(cells[0])
    ]  # columns need distinct names
    st.table(pd.DataFrame(cells[1:], columns=header), border="horizontal", hide_index=True)
