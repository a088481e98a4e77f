"""What every grid provides."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..files import FileProblem, problem

Row = tuple[int, list[str]]  #: A line's number, and its cells.
_SAMPLE_ROWS, _SAMPLE_SIZE = 1000, 1 << 20


class Grid(ABC):
    """Rows of cells, which can be read as often as asked."""

    path: Path
    is_ragged = False  #: Whether a row may leave out empty cells at its end.
    has_schema = False  #: Whether the first row is known to be the header, and no row is padding.

    @abstractmethod
    def rows(self, column: int | None = None) -> Iterator[tuple[int, list[Any]]]:
        """Give each row with its number. If one ``column`` is wanted, others may be left empty."""

    def sample(self) -> list[Row]:
        """Give the first rows that hold anything."""
        return take_sample(self.rows())

    def problem(self, line: int | None, message: str) -> FileProblem:
        """Make the error for a row."""
        return problem(self.path, line, message)


def filled_width(row: list[Any]) -> int:
    """Count the cells up to the last that holds anything."""
    for place in range(len(row), 0, -1):
        if not isinstance(row[place - 1], str) or row[place - 1].strip():
            return place
    return 0


def take_sample(rows: Iterator[Row]) -> list[Row]:
    """Take up to a thousand rows that hold anything: fewer if they are large, but at least 20."""
    found, size = [], 0
    for number, row in rows:
        if filled_width(row):
            found.append((number, [cell[:10_000] for cell in row]))
            size += len(row) + sum(map(len, row))
        enough = _SAMPLE_SIZE * (1 if len(found) >= 20 else 10)
        if len(found) == _SAMPLE_ROWS or (size > enough and len(found) > 1):
            break
    return found
