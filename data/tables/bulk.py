"""Large machine-made tables: distance matrices and address registers."""

import gzip
import io
import warnings
import zipfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain
from typing import IO, TYPE_CHECKING, cast

import pandas as pd

from data.storage import DAMAGE, MAX_UNPACKED, MEGABYTE, require_size
from data.text import decode_blocks, tidy, words
from solver.model.errors import InputError
from solver.model.messages import msg

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

ROWS_AT_A_TIME = 100_000


def read_bulk(
    file: IO[bytes],
    columns: Mapping[str, Sequence[str]],
    required: Sequence[str],
    numeric: Sequence[str],
    *,
    keep: Callable[[pd.DataFrame], pd.DataFrame] = lambda rows: rows,
    most_bytes: int = MAX_UNPACKED,
) -> pd.DataFrame:
    """Read the named columns of a CSV file, plain, gzipped or zipped, indexed by row number.

    `columns` gives each column's possible headers. The file is read as a stream, and only what
    `keep` leaves of each part stays in memory. Numbers that cannot be read become NaN, and optional
    columns that are missing are empty.
    """
    try:
        _require_size(_unpacked(file), most_bytes)
        with warnings.catch_warnings(action="error", category=pd.errors.ParserWarning):
            parts = _parts(decode_blocks(_unpacked(file)), columns, required)
            return pd.concat([_tidied(keep(_with_numbers(e, numeric)), numeric) for e in parts])
    except InputError:
        raise
    except (*DAMAGE, pd.errors.ParserWarning) as error:
        raise InputError(
            msg("The table cannot be read ({why}). Export it again as CSV.", why=str(error).strip())
        ) from None


def _require_size(stream: IO[bytes], most_bytes: int) -> None:
    """Refuse a stream that is too long, by reading it through before any row is kept."""
    size = 0
    while block := stream.read(MEGABYTE):
        require_size(size := size + len(block), most_bytes)


def _unpacked(file: IO[bytes]) -> IO[bytes]:
    """Return a stream of the file's table from its start. In a zip, that is the largest CSV."""
    file.seek(0)
    start = file.read(4)
    file.seek(0)
    if start.startswith(b"\x1f\x8b"):
        return cast("IO[bytes]", gzip.GzipFile(fileobj=file))
    if start == b"PK\x03\x04":
        archive = zipfile.ZipFile(file)
        tables = [each for each in archive.infolist() if each.filename.lower().endswith(".csv")]
        return archive.open(max(tables or archive.infolist(), key=lambda each: each.file_size))
    return file


def _parts(
    blocks: Iterator[str], columns: Mapping[str, Sequence[str]], required: Sequence[str]
) -> Iterator[pd.DataFrame]:
    """Find the header and the separator, and yield the wanted columns some rows at a time."""
    field_of = {synonym: field for field, synonyms in columns.items() for synonym in synonyms}
    head = next(blocks, "")
    for skipped, line in enumerate(head[:20_000].splitlines()[:20]):  # noqa: B007 - used below
        separator = max(",;\t|", key=line.count)
        fields = [field_of.get(words(cell)) for cell in line.split(separator)]
        if set(required) <= set(fields):
            break
    else:
        raise InputError(
            msg("The table needs a header row with the columns {names}.", names=", ".join(required))
        )
    with pd.read_csv(
        io.BufferedReader(_Blocks(chain([head], blocks))),
        sep=separator,
        skiprows=skipped,
        dtype=str,
        index_col=False,
        na_filter=False,
        skip_blank_lines=False,
        chunksize=ROWS_AT_A_TIME,
    ) as reader:
        for part in reader:
            part.index += skipped + 2
            yield pd.DataFrame(
                {
                    name: part.iloc[:, fields.index(name)].str.strip() if name in fields else ""
                    for name in columns
                }
            )


def _with_numbers(part: pd.DataFrame, numeric: Sequence[str]) -> pd.DataFrame:
    """Drop the empty rows, and turn the numeric columns into numbers."""
    part = part[(part != "").any(axis=1)]
    for name in numeric:
        plain = part[name].str.replace(",", ".").str.replace("−", "-")
        part[name] = pd.to_numeric(plain, errors="coerce")
    return part


def _tidied(part: pd.DataFrame, numeric: Sequence[str]) -> pd.DataFrame:
    for name in part.columns.difference(numeric):
        codes, texts = pd.factorize(part[name])
        part[name] = pd.array(list(map(tidy, texts.tolist())), dtype="str").take(codes)
    return part


class _Blocks(io.RawIOBase):
    """Blocks of decoded text, offered to pandas as a file of UTF-8."""

    def __init__(self, blocks: Iterator[str]) -> None:
        self._blocks, self._block = filter(None, blocks), io.BytesIO()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer", /) -> int:
        if not (size := self._block.readinto(buffer)):
            self._block = io.BytesIO(next(self._blocks, "").encode())
            size = self._block.readinto(buffer)
        return size
