"""Large machine-made tables: distance matrices and address registers."""

import gzip
import io
import warnings
from collections.abc import Mapping, Sequence

import pandas as pd

from data.storage import DAMAGE, MAX_UNPACKED, require_size
from data.text import decode, tidy, words
from solver.model.errors import InputError
from solver.model.messages import msg


def read_bulk(
    content: bytes,
    columns: Mapping[str, Sequence[str]],
    required: Sequence[str],
    numeric: Sequence[str],
) -> pd.DataFrame:
    """The named columns of a CSV file, gzipped or not, indexed by row number.

    Numbers that cannot be read become NaN, and optional columns that are missing are empty.
    """
    try:
        if content.startswith(b"\x1f\x8b"):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_UNPACKED + 1)
        require_size(len(content), MAX_UNPACKED)
        table = _parse(decode(content), columns, required)
    except InputError:
        raise
    except (*DAMAGE, pd.errors.ParserWarning) as error:
        raise InputError(
            msg("The table cannot be read ({why}). Export it again as CSV.", why=str(error).strip())
        ) from None
    table = table[(table != "").any(axis=1)]
    for name in numeric:
        plain = table[name].str.replace(",", ".").str.replace("−", "-")
        table[name] = pd.to_numeric(plain, errors="coerce")
    for name in columns.keys() - set(numeric):
        codes, texts = pd.factorize(table[name])
        table[name] = pd.array(list(map(tidy, texts)), dtype="str").take(codes)
    return table


def _parse(
    text: str, columns: Mapping[str, Sequence[str]], required: Sequence[str]
) -> pd.DataFrame:
    field_of = {synonym: field for field, synonyms in columns.items() for synonym in synonyms}
    for skipped, line in enumerate(text[:20_000].splitlines()[:20]):  # noqa: B007 - used below
        separator = max(",;\t|", key=line.count)
        fields = [field_of.get(words(cell)) for cell in line.split(separator)]
        if set(required) <= set(fields):
            break
    else:
        raise InputError(
            msg("The table needs a header row with the columns {names}.", names=", ".join(required))
        )
    with warnings.catch_warnings(action="error", category=pd.errors.ParserWarning):
        whole = pd.read_csv(
            io.BytesIO(text.encode()),
            sep=separator,
            skiprows=skipped,
            dtype=str,
            index_col=False,
            na_filter=False,
            skip_blank_lines=False,
        )
    whole.index += skipped + 2
    return pd.DataFrame(
        {
            name: whole.iloc[:, fields.index(name)].str.strip() if name in fields else ""
            for name in columns
        }
    )
