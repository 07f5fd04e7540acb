"""Helpers that read XML by local names, since each program writes its own namespaces."""

from collections.abc import Iterator
from functools import cache
from typing import IO
from xml.etree import ElementTree
from xml.etree.ElementTree import Element


@cache
def local(name: str) -> str:
    """Return a tag's or an attribute's name without its namespace."""
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    return {local(name): value for name, value in element.items()}


def properties_of(style: Element) -> dict[str, str]:
    """Return a style's properties, which it keeps as its children's attributes."""
    return {name: value for each in style for name, value in attributes(each).items()}


def events(source: IO[bytes] | IO[str], *kinds: str) -> Iterator[tuple[str, Element]]:
    # Expat limits the growth of entities, and fetches none.
    return ElementTree.iterparse(source, kinds)  # type: ignore[arg-type]  # noqa: S314


def elements(source: IO[bytes], *names: str) -> Iterator[tuple[str, Element]]:
    """Yield each whole element with one of these names, then clear it to save memory."""
    for _, element in events(source, "end"):
        if (name := local(element.tag)) in names:
            yield name, element
            element.clear()


def is_true(value: str | None) -> bool:
    return value is not None and value.strip().lower() in ("1", "true", "on")
