"""A column of text in a CSV or TSV file, as spreadsheets and people save them."""

import csv
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from .columns import ask_for_column, find_column
from .decoding import FileProblem, TextFile
from .reader import Reader

_ROWS_SEARCHED = 50
_LONGEST_FIELD = 2**31 - 1


class TableReader(Reader):
    """The header is the first row that names the column. Rows above it are a title."""

    is_text = True

    def __init__(self, file: TextFile, delimiter: str, text_column: str | None) -> None:
        self._file = file
        csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_FIELD))  # It starts at 128 kB.
        self._quoting: Any = csv.QUOTE_MINIMAL
        self._delimiter, self._header_line, self._names = self._find_header(delimiter, text_column)
        found = find_column(self._names, text_column)
        if len(found) != 1:
            raise file.problem(self._header_line, ask_for_column(self._names, text_column, found))
        self._column = found[0]
        try:
            self._count()
        except FileProblem as error:
            # Many programs write TSV without quoting, and then a quote is part of the text.
            if self._delimiter != "\t" or "expected after" not in str(error):
                raise
            self._quoting = csv.QUOTE_NONE
            self._count()

    def documents(self) -> Iterator[tuple[int, Any]]:
        """Give the column's text in each row that is not blank."""
        width = _filled_width(self._names)
        for number, row in self._rows(self._delimiter):
            # A lone pair of quotes is how a one-column table writes an empty document.
            if number <= self._header_line or not (
                _filled_width(row) or (row == [""] and width == 1)
            ):
                continue
            if len(row) < width or _filled_width(row) > len(self._names):
                sizes = f"it has {len(row)} fields, and the header has {len(self._names)}"
                raise self._file.problem(
                    number, f"{sizes}. Is it truncated, or is a quote missing?"
                )
            yield number, row[self._column]

    def _rows(self, delimiter: str, strict: bool = True) -> Iterator[tuple[int, list[str]]]:
        with self._file.open(newline="") as stream:
            lines = (line.rstrip("\x1a") for line in stream)
            options = {"quoting": self._quoting, "skipinitialspace": True, "strict": strict}
            reader, number = csv.reader(lines, delimiter=delimiter, **options), 1
            try:
                for row in reader:
                    yield number, row
                    number = reader.line_num + 1
            except csv.Error as error:
                fault = f"a quote is broken ({error}). Is the file truncated?"
                raise self._file.problem(number, fault) from None

    def _find_header(self, usual: str, text_column: str | None) -> tuple[str, int, list[str]]:
        """Find the first row that names the column, under the delimiter that keeps rows even."""
        candidates = []
        for rank, delimiter in enumerate(dict.fromkeys([usual, ",", ";", "\t", "|"])):
            rows: list[tuple[int, list[str]]] = []
            with suppress(FileProblem):
                filled = (
                    entry for entry in self._rows(delimiter, False) if _filled_width(entry[1])
                )
                rows.extend(islice(filled, _ROWS_SEARCHED))
            for place, (number, row) in enumerate(rows):
                named = bool(find_column(row, text_column))
                uneven = any(len(later) != len(row) for _, later in rows[place + 1 :])
                # A title can be the column's very name. A wider header just below outranks it.
                wide = len(row) > 1 and not uneven and place + 1 < len(rows)
                # With no match at all, the message shows the likeliest header.
                order = (not named, 0 if named else -len(row), place - 1.5 * wide, uneven, rank)
                candidates.append((order, (delimiter, number, row)))
        if not candidates:
            raise self._file.problem(None, "it is empty.")
        return min(candidates)[1]


def _filled_width(row: list[str]) -> int:
    """Count the fields up to the last that holds anything."""
    return max((place for place, cell in enumerate(row, 1) if cell.strip()), default=0)
