"""Tables of numbers: whether a table is one, and what its axes are."""

import re
from collections.abc import Sequence

from ..grids.base import Grid, Row, filled_width
from .cells import common_shape, folded, is_number, n_words
from .header import first_row, usual_width
from .layouts import NumberTable
from .text import stated_header

_LABEL_NAME = re.compile(
    r"|unnamed: \d+|index|row(_?names?)?|(doc|document|topic|file|text)?[_. ]?(id|name)"
    r"|docs?|document|topics?"
)
#: The names that pandas, R and people give to columns or rows that have none of their own.
_NUMBERING = re.compile(r"(|v|x|col|column|topic|t|k|doc|document|d|text)[ _.#-]*0(\.txt)?")


def find_numbers(grid: Grid, rows: list[Row], header: int | None = None) -> NumberTable | None:
    """Describe the table as a matrix, or give None if its cells are not numbers."""
    place = first_row(rows, grid) if header is None else stated_header(grid, rows, header)
    width = usual_width(rows[place:], grid)
    # R's write.table leaves out the cell over the row names.
    if place and header is None and len(rows[place - 1][1]) == width - 1 > 1 and not grid.is_ragged:
        place -= 1
    (number, first), below = rows[place], [row[:width] for _, row in rows[place + 1 :]]
    first = [""] * (len(first) == width - 1 and not grid.is_ragged) + first[:width]
    if not all(is_number(cell) or _is_gap(cell) for row in below for cell in row[1:]):
        return None
    has_header = bool(header) if header is not None else grid.has_schema or _is_header(first)
    body = below if has_header else [first, *below]
    if not body or not any(is_number(cell) for row in body for cell in row[width > 1 :]):
        return None
    labels = [row[0] for row in body]
    labelled = not all(map(is_number, labels)) or (has_header and _names_rows(first[0], labels))
    comma = any("," in cell for row in body for cell in row[labelled:])
    names = tuple(first + [""] * (width - len(first))) if has_header else None
    return NumberTable(grid, number + has_header, width, names, int(labelled), comma)


def is_surely_counts(table: NumberTable, rows: list[Row]) -> bool:
    """Tell word counts from a table of texts, or of anything else, that has numbers in it."""
    body = [row for number, row in rows if number >= table.first_line]
    cells = [cell for row in body for cell in row[table.n_labels : filled_width(row)]]
    if table.width - table.n_labels < 2:
        return False
    if table.n_labels and table.names and not table.names[0].strip():
        return True
    is_text = table.n_labels and n_words([row[0] for row in body]) > 1
    named_text = (
        table.n_labels
        and table.names
        and folded(table.names[0]) in ("text", "body", "content", "tokens")
    )
    zeros = sum(not cell.strip("0.,e+ ") for cell in cells)
    return not is_text and not named_text and (zeros > 0 or table.names is None)


def is_numbering(names: Sequence[str] | None) -> bool:
    """Say whether names are only a running number, as in 0, 1, 2 or "Topic 1", "Topic 2"."""
    if not names:
        return True
    if not _NUMBERING.fullmatch((common_shape(names) or "?").lower()):
        return False
    numbers = [int(re.findall(r"\d+", name)[0]) if name.strip() else -2 for name in names]
    return sorted(numbers) in (list(range(len(names))), list(range(1, len(names) + 1)))


def _is_gap(cell: str) -> bool:
    return cell.strip().lower() in ("", "na", "nan")


def _is_header(row: list[str]) -> bool:
    counting = [cell.strip() for cell in row] == list(map(str, range(len(row))))
    return not row[0].strip() or not all(map(is_number, row[1:] or row)) or counting


def _names_rows(name: str, cells: list[str]) -> bool:
    """Tell a first column of numbers that names the rows from the counts of a word like "id"."""
    if not name.strip():
        return True
    distinct = len(set(cells)) == len(cells)
    return (
        distinct
        and bool(_LABEL_NAME.fullmatch(folded(name)))
        and (len(cells) > 2 or is_numbering(cells))
    )
