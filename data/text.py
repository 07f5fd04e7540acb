"""Decoding of bytes to text, and plain forms of text that can be compared."""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from itertools import chain
from typing import IO

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp850", "cp860", "mac_roman")
_PORTUGUESE = frozenset("áàâãçéêíóôõúÁÀÂÃÇÉÊÍÓÔÕÚºª€–’“”\xa0")
_BLOCK = 2**22
_TWICE_ENCODED = re.compile(
    "ï¿½|[ÂÃ][\x80-\xbf{}]".format(bytes(range(0x80, 0xA0)).decode("cp1252", "ignore"))
)
_LOST = "[ý?\ufffd]"
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\x7f\u200b-\u200f\u202a-\u202e\u2060\ufeff\xad]")


def decode(content: bytes) -> str:
    """Decode bytes of an unknown encoding.

    A byte-order mark is followed. Without one they are UTF-16 or UTF-8 if that fits, and else the
    likeliest code page.
    """
    if encoding := _stated_encoding(content):
        return content.decode(encoding, errors="replace")
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        return "".join(_legacy_lines(content))


def decode_blocks(stream: IO[bytes]) -> Iterator[str]:
    """Decode a stream as `decode` does, a few megabytes at a time."""
    block = stream.read(_BLOCK)
    if encoding := _stated_encoding(block):
        blocks = chain([block], iter(lambda: stream.read(_BLOCK), b""))
        yield from codecs.iterdecode(blocks, encoding, "replace")
        return
    while more := stream.read(_BLOCK):
        end = max(block.rfind(b"\n"), block.rfind(b"\r")) + 1 or len(block)
        yield decode(block[:end])
        block = block[end:] + more
    yield decode(block)


def _stated_encoding(content: bytes) -> str | None:
    """Return the encoding that a byte-order mark, or UTF-16's many zero bytes, give away."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:2000]
    if head.count(0) > len(head) / 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return None


def _legacy_lines(content: bytes) -> list[str]:
    """Decode each line with the code page that gives the most Portuguese letters.

    Files pasted together can mix encodings, so lines that are mostly UTF-8 stay UTF-8.
    """
    unusual = bytes(byte for byte in content[:1_000_000] if byte > 127)
    # General-purpose detectors mistake short Portuguese texts for Central European ones.
    page = max(
        _CODE_PAGES,
        key=lambda page: sum(each in _PORTUGUESE for each in unusual.decode(page, "replace")),
    )
    return [_line(line, page) for line in content.splitlines(keepends=True)]


def _line(line: bytes, page: str) -> str:
    text = line.decode("utf-8", errors="replace")
    mostly_utf_8 = sum(each in _PORTUGUESE for each in text) >= text.count("\ufffd")
    return text if mostly_utf_8 else line.decode(page, errors="replace")


def tidy(text: str) -> str:
    """Return text as one line with single spaces, composed accents and nothing invisible."""
    if not (text.isascii() and text.isprintable()):
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def fold(text: str) -> str:
    """Return text in lower case and without accents."""
    if text.isascii():
        return text.lower()
    decomposed = unicodedata.normalize("NFKD", text.casefold())
    for mark in filter(unicodedata.combining, set(decomposed)):
        decomposed = decomposed.replace(mark, "")
    return decomposed


def words(text: str) -> str:
    """Return text's folded letters and digits, with one space between words.

    For example, “R. São João, 12” becomes “r sao joao 12”.
    """
    return " ".join(re.findall(r"[^\W_]+", fold(text)))


def may_be_one_name(one: str, other: str) -> bool:
    """Whether two names could be one person's: all the words of one are in the other.

    People leave out middle names, or the whole name.
    """
    shorter, longer = sorted((set(words(each).split()) for each in (one, other)), key=len)
    return shorter <= longer


def may_be_one_service(one: str, other: str) -> bool:
    """Whether two services could be one: a name is within the other, as “Diálise” is, or empty."""
    shorter, longer = sorted((words(one), words(other)), key=len)
    return shorter in (longer, "") or (len(shorter) > 4 and shorter.isalpha() and shorter in longer)


def ungarble(text: str) -> str:
    """Undo UTF-8 that was read as Windows-1252, and guess at the accents that were lost."""
    if text.isascii() and "?" not in text:
        return text
    mended = _TWICE_ENCODED.sub(lambda found: _as_utf_8(found[0]), text)
    mended = re.sub(rf"(?<=\w){_LOST}{{2}}(?=o\b|es\b)", "ça", mended, flags=re.IGNORECASE)
    return re.sub(rf"(?<=\w){_LOST}|{_LOST}(?=\w)", "a", mended, flags=re.IGNORECASE)


def _as_utf_8(pair: str) -> str:
    raw = b"".join(each.encode("cp1252", "ignore") or each.encode("latin-1") for each in pair)
    return raw.decode("utf-8", "replace")
