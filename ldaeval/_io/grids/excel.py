"""The sheets of an Excel workbook, through openpyxl."""

import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..._utils.limits import MAX_CELL, check_limit, check_memory
from ..._utils.optional import require
from ..decoding import BLOCK
from ..files import naming, open_bytes
from .base import Grid, Row

_MOST_ROWS = 1_048_576  # Excel's own limit.
_MOST_ROW_BYTES = 10_000_000  # The parser holds a row whole, at up to 50 times its size.
_MOST_HELD_BYTES = 1_000_000_000
_ROW_START, _FORMULA = re.compile(rb"<(?:\w+:)?row[ >/]"), re.compile(rb"<(?:\w+:)?f[ >/]")
_ESCAPE = re.compile(r"_x(00[01][0-9A-F]|005F)_")  # How a workbook spells control characters.


@dataclass
class SheetGrid(Grid):
    """One sheet, read a row at a time."""

    path: Path
    name: str
    has_formulas: bool
    is_ragged = True

    def rows(self, columns: Sequence[int] = ()) -> Iterator[Row]:
        """Give each row's cells as text."""
        with ExitStack() as stack:
            views = [True, False] if self.has_formulas and columns else [True]
            sheets = [stack.enter_context(_workbook(self.path, v))[self.name] for v in views]
            for sheet in sheets:
                sheet.reset_dimensions()  # Some writers state a size that is too small.
            both = zip(*(sheet.iter_rows(values_only=True) for sheet in sheets), strict=True)
            for number, (values, *formulas) in enumerate(both, 1):
                check_limit(number, _MOST_ROWS, "rows", "Is the file damaged?")
                wanted = [place for place in columns if formulas and place < len(values)]
                if any(values[i] is None and formulas[0][i] is not None for i in wanted):
                    raise self.problem(
                        number,
                        "the cell is a formula with no saved value. Save the workbook from a "
                        "spreadsheet program, or write it as CSV.",
                    )
                yield number, list(map(_as_text, values))


def open_sheets(path: Path) -> list[SheetGrid]:
    """Check a workbook's sizes, and list its sheets."""
    with open_bytes(path) as stream, naming(path, archive=True), zipfile.ZipFile(stream) as archive:
        parts = [part for part in archive.infolist() if part.filename.endswith((".xml", ".rels"))]
        sheets = [part for part in parts if re.search(r"worksheets/[^/]+$", part.filename)]
        held = sum(part.file_size for part in parts if part not in sheets)
        advice = "Save the sheet as CSV, which streams."
        check_limit(held, _MOST_HELD_BYTES, "bytes of strings and styles", advice)
        check_memory(10 * held, "its strings and styles", advice)
        has_formulas = [_check_rows(archive, part) for part in sheets]
    with _workbook(path, True) as book:
        return [SheetGrid(path, sheet.title, any(has_formulas)) for sheet in book.worksheets]


def _check_rows(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bool:
    """Refuse a sheet with too many rows or too large a one. Say whether it has formulas."""
    n_rows, run, has_formulas = 0, 0, False
    with archive.open(part) as stream:
        for block in iter(lambda: stream.read(BLOCK), b""):
            found = len(_ROW_START.findall(block))
            n_rows, run = n_rows + found, 0 if found else run + len(block)
            check_limit(n_rows, _MOST_ROWS, "rows", "Is the file damaged?")
            check_limit(run, min(_MOST_ROW_BYTES, MAX_CELL), "bytes in one row", "Split the row.")
            has_formulas = has_formulas or bool(_FORMULA.search(block))
    return has_formulas


@contextmanager
def _workbook(path: Path, values: bool) -> Iterator[Any]:
    openpyxl = require("openpyxl", f"{path}: an Excel workbook")
    with open_bytes(path) as stream, naming(path, archive=True):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # Of styles and extensions that it drops.
            book = openpyxl.load_workbook(
                stream, read_only=True, data_only=values, keep_links=False
            )
        with closing(book):
            yield book


def _as_text(value: object) -> str:
    if isinstance(value, str):
        return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), value)
    return "" if value is None else str(value)
