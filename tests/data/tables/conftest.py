import json

import msgspec
import pytest

from data.tables import sheets
from data.tables.workbooks.formats import read_grids


@pytest.fixture
def _in_this_process(monkeypatch):
    """The same readers, less a process for each of hundreds of files."""

    def read(content):
        seen = json.dumps([grid.as_seen() for grid in read_grids(content)])
        return list(map(sheets._tidied, msgspec.json.decode(seen, type=list[sheets.Sheet])))

    monkeypatch.setattr(sheets, "_workbook", read)
