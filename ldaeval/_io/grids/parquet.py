"""Parquet files, a batch of rows at a time, through pyarrow."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ..._utils.limits import MAX_CELL, MAX_DOCUMENTS, MAX_TOKENS, check_limit, check_memory
from ..._utils.optional import require
from ..decoding import BLOCK
from ..files import naming, open_bytes
from .base import Grid, Row, take_sample

_MOST_ROWS_AT_ONCE = 1024
_SPLIT = "Split the document."


class ParquetGrid(Grid):
    """The header is row 0. A cell is text, or a list of tokens."""

    has_schema = True

    def __init__(self, path: Path) -> None:
        self.path = path
        with self._open() as file:
            check_limit(file.metadata.num_rows, MAX_DOCUMENTS, "documents", "Use a part.")
            schema = file.schema_arrow
            index = (schema.pandas_metadata or {}).get("index_columns", [])
            # As in pandas' CSV, the index comes first, and has no name unless it was given one.
            self._names = sorted(schema.names, key=lambda name: name not in index)
            self._header = ["" if n.startswith("__index_level_") else n for n in self._names]

    def rows(self, column: int | None = None) -> Iterator[tuple[int, list[Any]]]:
        """Give the header, and then the rows."""
        yield 0, self._header
        places = range(len(self._names)) if column is None else [column]
        names, number = [self._names[place] for place in places], 0
        with self._open() as file:
            for group in range(file.num_row_groups):
                size = _batch_size(file.metadata.row_group(group), names)
                for batch in file.iter_batches(size, [group], names, use_threads=False):
                    for cells in zip(*(_cells(batch.column(name)) for name in names), strict=True):
                        row: list[Any] = [""] * len(self._names)
                        for place, cell in zip(places, cells, strict=True):
                            row[place] = cell
                        yield (number := number + 1), row

    def sample(self) -> list[Row]:
        """Give the first rows, with lists of tokens joined up."""
        return take_sample(
            (n, [c if isinstance(c, str) else " ".join(map(str, c[:1000])) for c in row])
            for n, row in self.rows()
        )

    @contextmanager
    def _open(self) -> Iterator[Any]:
        parquet = require("pyarrow.parquet", f"{self.path}: a Parquet file")
        with open_bytes(self.path) as stream, naming(self.path, archive=True):
            # Kept as a dictionary, one huge value is not copied into every row that has it.
            found = parquet.ParquetFile(stream).metadata
            packed = [
                chunk.path_in_schema
                for chunk in _chunks(found.row_group(0) if found.num_row_groups else None)
                if chunk.has_dictionary_page and _is_tightly_packed(chunk)
            ]
            options = {"read_dictionary": packed, "buffer_size": BLOCK, "pre_buffer": False}
            yield parquet.ParquetFile(stream, metadata=found, **options)


def _chunks(group: Any) -> list[Any]:
    return [group.column(place) for place in range(group.num_columns)] if group else []


def _is_tightly_packed(chunk: Any) -> bool:
    """Say whether a column unpacks to far more than real text would, and so may be one value."""
    size = max(chunk.total_uncompressed_size, 8 * chunk.num_values)
    return bool(size > 15 * chunk.total_compressed_size + BLOCK)


def _batch_size(group: Any, names: list[str]) -> int:
    """Refuse what the metadata shows to be too large, and size batches at about a megabyte."""
    wanted, size, n_rows = set(names), 0, max(group.num_rows, 1)
    for chunk in _chunks(group):
        if wanted & {chunk.path_in_schema, chunk.path_in_schema.partition(".")[0]}:
            check_limit(chunk.num_values / n_rows, MAX_TOKENS, "tokens in a row", _SPLIT)
            check_limit(chunk.total_uncompressed_size / n_rows, MAX_CELL, "bytes in a row", _SPLIT)
            own = chunk.total_uncompressed_size + 8 * max(chunk.num_values - n_rows, 0)
            if _is_tightly_packed(chunk):
                check_memory(
                    4 * own, f"the column {chunk.path_in_schema}", "Use smaller row groups."
                )
            size += own
    return max(1, min(_MOST_ROWS_AT_ONCE, BLOCK * n_rows // (size + n_rows * len(names))))


def _cells(array: Any) -> list[Any]:
    import pyarrow.compute

    if hasattr(array, "dictionary") and array.dictionary.nbytes > MAX_CELL:
        _check_lengths(array.dictionary)
    if hasattr(array, "dictionary"):
        used = pyarrow.compute.unique(array.indices).drop_null()
        cells = dict(zip(used.to_pylist(), _cells(array.dictionary.take(used)), strict=True))
        return [cells.get(index, "") for index in array.indices.to_pylist()]
    _check_lengths(array)
    return list(map(_as_cell, array.to_pylist()))


def _check_lengths(array: Any) -> None:
    from pyarrow import compute

    if array.nbytes > MAX_TOKENS and hasattr(array, "value_lengths"):
        check_limit(
            compute.max(array.value_lengths()).as_py(), MAX_TOKENS, "tokens in a row", _SPLIT
        )
    elif array.nbytes > MAX_CELL and str(array.type).endswith(("string", "binary")):
        longest = compute.max(compute.binary_length(array)).as_py()
        check_limit(longest, MAX_CELL, "bytes in a row", _SPLIT)


def _as_cell(value: object) -> object:
    if isinstance(value, bytes):
        return value.decode("utf-8", "replace")
    return value if isinstance(value, str | list) else "" if value is None else str(value)
