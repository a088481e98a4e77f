"""Choosing the reader for a recognised corpus, and saying what was chosen."""

from collections.abc import Callable

from .decoding import TextFile
from .folders import FolderReader
from .grids.delimited import DelimitedGrid
from .grids.excel import SheetGrid
from .matrices import read_matrix_market, read_npz, read_uci
from .pairs import LdaCReader, SvmLightReader
from .raw_text import GibbsLdaReader, JsonReader, LineReader, MalletLineReader
from .reader import Reader
from .recognition.layouts import CorpusLayout, NumberTable, TextTable
from .tables import CountTableReader, TextColumnReader

_WITHOUT_LINES = ("xlsx", "parquet", "json", "npz", "matrix-market", "uci")


def open_reader(layout: CorpusLayout, encoding: str | None, zero_based: bool | None) -> Reader:
    """Make the reader, which checks the whole file."""
    kind, file, table = layout.format, layout.file, layout.table
    if isinstance(table, TextTable):
        return TextColumnReader(table)
    if isinstance(table, NumberTable):
        return CountTableReader(table)
    if file is None:
        return read_npz(layout.path) if kind == "npz" else FolderReader(layout.path, encoding)
    if kind in ("json", "jsonl"):
        return JsonReader(file, kind == "json", layout.field)
    if kind == "svmlight":
        return SvmLightReader(file, zero_based)
    return _LINE_READERS[kind](file)


_LINE_READERS: dict[str, Callable[[TextFile], Reader]] = {
    "matrix-market": read_matrix_market,
    "uci": read_uci,
    "lda-c": LdaCReader,
    "mallet": MalletLineReader,
    "gibbslda": GibbsLdaReader,
    "text": LineReader,
}


def describe_choices(layout: CorpusLayout, reader: Reader) -> list[str]:
    """Name the format, and the sheet, column or field that was read."""
    parts, table = [layout.format], layout.table
    if table and isinstance(table.grid, SheetGrid):
        parts.append(f"sheet {table.grid.name!r}")
    if table and isinstance(table.grid, DelimitedGrid) and table.grid.delimiter not in ",\t":
        parts.append(f"delimiter {table.grid.delimiter!r}")
    if isinstance(table, TextTable):
        named = table.names and f"column {table.names[table.column].strip()!r}"
        parts.append(named or f"column {table.column + 1}, no header")
    if isinstance(table, NumberTable):
        parts.append(f"counts of {reader.n_words:,} words")
    if layout.field is not None:
        parts.append(f"field {layout.field!r}")
    return parts


def source_unit(layout: CorpusLayout) -> str:
    """Say what the number that locates a document counts."""
    return "row" if layout.format in _WITHOUT_LINES else "line"
