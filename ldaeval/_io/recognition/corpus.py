"""The format of a corpus."""

import re
from dataclasses import replace
from pathlib import Path

from ..._utils.limits import MAX_DOCUMENTS
from ..._utils.rounding import listed
from ..._utils.warnings import warn
from ..decoding import TextFile, read_text
from ..files import FileProblem, first_bytes, plain_name, problem
from ..grids import excel, old_excel, opendocument
from ..grids.base import Grid
from ..grids.delimited import DelimitedGrid
from ..grids.parquet import ParquetGrid
from ..grids.sheets import Sheet
from . import foreign
from .cells import columns, common_shape, find_name, folded, is_prose
from .dialect import DELIMITERS, find_dialect, with_quoting
from .layouts import CorpusLayout, Hints, Table
from .numbers import find_numbers, is_surely_counts, refuse_strays, refuse_words_as_rows
from .records import describe_json, starts_as_json
from .text import find_text

#: Each format, and the endings of file names that mean it.
FORMATS = {
    "matrix-market": (".mm", ".mtx"),
    "uci": (".uci",),
    "lda-c": (".ldac", ".lda-c", ".blei"),
    "svmlight": (".svm", ".svmlight", ".libsvm"),
    "npz": (".npz",),
    "csv": (".csv",),
    "tsv": (".tsv", ".tab"),
    "xlsx": (".xlsx", ".xlsm"),
    "xls": (),  # Many a file that is named so is text, so only its contents count.
    "ods": (".ods",),
    "parquet": (".parquet", ".pq"),
    "dtm": (),
    "jsonl": (".jsonl", ".ndjson"),
    "json": (".json",),
    "mallet": (),
    "gibbslda": (),
    "text": (),
}
_WORKBOOKS = {
    "xlsx": excel.open_sheets,
    "xls": old_excel.open_sheets,
    "ods": opendocument.open_sheets,
}
_WITH_COLUMNS = (None, "csv", "tsv", *_WORKBOOKS, "parquet", "jsonl", "json")
_PAIR = re.compile(r"(\d+|qid):[\d.eE+-]+")


def describe_corpus(path: Path, hints: Hints) -> CorpusLayout:
    """Work out how a file or folder of documents is to be read."""
    if hints.text_column is not None and not hints.columns:
        raise ValueError("text_column is an empty list. Name a column, or leave it out.")
    if path.is_dir():
        return CorpusLayout("folder", path)
    named = next((kind for kind, ends in FORMATS.items() if plain_name(path).endswith(ends)), None)
    kind = _binary_format(path) or hints.format or named
    if hints.text_column is not None and kind not in _WITH_COLUMNS:
        raise problem(path, None, f"the {kind} format has no columns. Leave out text_column.")
    if hints.sheet is not None and kind not in _WORKBOOKS:
        raise problem(path, None, "only a workbook has sheets. Leave out sheet.")
    if kind == "npz":
        return CorpusLayout(kind, path)
    if kind in _WORKBOOKS:
        return CorpusLayout(kind, path, table=_best_sheet(path, _WORKBOOKS[kind](path), hints))
    if kind == "parquet":
        return CorpusLayout(kind, path, table=_describe_table(ParquetGrid(path), hints))
    file = read_text(path, hints.encoding)
    if kind in ("json", "jsonl") or (kind is None and starts_as_json(file)):
        return describe_json(file, kind, hints)
    if kind is None:
        return _describe_unnamed(file, hints)
    if kind in ("csv", "tsv", "dtm"):
        return _delimited(
            find_dialect(file, "\t" if named == "tsv" or kind == "tsv" else ",", hints), hints
        )
    return CorpusLayout(kind, path, file, is_split=kind == "gibbslda")


def _binary_format(path: Path) -> str | None:
    start = first_bytes(path)
    if workbook := foreign.workbook_format(path, start):
        return workbook
    foreign.refuse_binary(path, start)
    foreign.refuse_pickle(path, start, "For a corpus, pass text or a file of counts.")
    if plain_name(path).endswith(".tassign"):
        raise problem(
            path, None, "this is a GibbsLDA++ model, not a corpus. The model comes first."
        )
    if start.startswith(b"PK\x03\x04"):
        return foreign.zip_format(path)
    return "parquet" if re.match(rb"PAR1[\x00-\x1f]", start) else None


def _delimited(grid: DelimitedGrid, hints: Hints) -> CorpusLayout:
    grid.file.check_n_lines(10 * MAX_DOCUMENTS, "lines")
    kind = "tsv" if grid.delimiter == "\t" else "csv"
    return CorpusLayout(kind, grid.path, table=_describe_table(grid, hints))


def _describe_table(grid: Grid, hints: Hints) -> Table:
    """Tell a table of texts from one of counts."""
    rows = grid.sample()
    if not rows:
        raise grid.problem(None, "it is empty.")
    if hints.text_column is not None:
        return find_text(grid, rows, hints)
    names = set(map(folded, rows[0][1])) - {""}
    if len(names) == 3 and names & {"term", "word"} and names & {"count", "n", "freq"}:
        raise grid.problem(
            None,
            "this is a tidy table, with a row for each document and word. Pivot it to a "
            "row for each document and a column for each word.",
        )
    matrix = grid.with_labels_first()
    sample = rows if matrix is grid else matrix.sample()
    counts = find_numbers(matrix, sample, hints.header)
    if counts and hints.format != "dtm":
        refuse_words_as_rows(counts, sample)
    if counts and (hints.format == "dtm" or is_surely_counts(counts, sample)):
        refuse_strays(counts, sample)
        return counts
    if hints.format == "dtm":
        raise grid.problem(None, "a document-term table holds only counts, after one label column.")
    try:
        return find_text(grid, rows, hints)
    except FileProblem as error:
        other = " If its columns are words with their counts, pass format='dtm' (--format dtm)."
        raise FileProblem(f"{error}{other if counts else ''}") from None


def _best_sheet(path: Path, every: list[Sheet], hints: Hints) -> Table:
    """Take the sheet that is named, or the only visible one that can be read."""
    wanted = (
        s for s in every if (not s.is_hidden if hints.sheet is None else s.name == hints.sheet)
    )
    sheets = [sheet for sheet in wanted if sheet.sample()]
    if len(sheets) == 1:
        return _describe_table(sheets[0], hints)
    tables, errors = [], []
    for sheet in sheets:
        try:
            tables.append(_describe_table(sheet, hints))
        except FileProblem as error:
            errors.append(f" In {sheet.name!r}: {str(error).partition(': ')[2]}")
    sure = [t for t in tables if t.names and (hints.columns or find_name(t.names, None))]
    # One column under some other heading is usually a sheet of notes.
    if len(sure) == 1 and all(t in sure or (t.names and t.width == 1) for t in tables):
        return sure[0]
    fault = "more than one sheet could be" if len(tables) > 1 else "no sheet is surely"
    names = listed([f"{s.name!r}{' (hidden)' * s.is_hidden}" for s in every] or ["none"])
    raise problem(
        path,
        None,
        f"{fault} the corpus, among {names}. Name one with sheet= (--sheet).{''.join(errors[:1])}",
    )


def _describe_unnamed(file: TextFile, hints: Hints) -> CorpusLayout:
    """Tell the format from the lines, for names such as corpus.txt and ap.dat."""
    if (hints.text_column, hints.header, hints.delimiter) != (None, None, None):
        return _delimited(find_dialect(file, "\t", hints), hints)
    lines = [line for _, line in file.sample()]
    foreign.refuse_markup(file, lines, " To take each line for a document, pass format='text'.")
    if kind := _counts_format(file, lines):
        return CorpusLayout(kind, file.path, file)
    if (
        len(lines) > 1
        and re.fullmatch(r"[0-9]{1,9}", lines[0])
        and _has_lines(file, int(lines[0]) + 1)
    ):
        return CorpusLayout("gibbslda", file.path, file, is_split=True)
    return _hidden_table(file, lines, hints) or _lines_of_text(file, lines)


def _has_lines(file: TextFile, count: int) -> bool:
    return file.n_lines == count or (file.n_lines > count == sum(1 for _ in file.lines()))


def _counts_format(file: TextFile, lines: list[str]) -> str | None:
    if lines and lines[0][:14].lower() == "%%matrixmarket":
        return "matrix-market"
    triples = [bool(re.fullmatch(r"\d+\s+\d+\s+[\d.]+", line)) for line in lines[3:]]
    sizes_first = len(lines) >= 3 and all(line.isdecimal() for line in lines[:3])
    if plain_name(file.path).startswith("docword.") or (
        sizes_first and 2 * sum(triples) >= len(triples)
    ):
        return "uci"
    rows = [fields for line in lines if (fields := line.partition("#")[0].split())]
    long_rows = [row for row in rows if len(row) > 1]
    paired = [
        row for row in long_rows if _PAIR.fullmatch(row[1]) and all(":" in f for f in row[1:])
    ]
    if not paired or len(paired) <= len(long_rows) / 2:
        return None
    # One line may be the damaged one, which the reader should then report.
    counted = sum(row[0] == str(len(row) - 1) for row in paired)
    return "lda-c" if counted > len(paired) / 2 or counted == len(paired) - 1 > 0 else "svmlight"


def _hidden_table(file: TextFile, lines: list[str], hints: Hints) -> CorpusLayout | None:
    """Find a table in a file that is not named as one: by its header, or by tabs and ids."""
    for delimiter in DELIMITERS:
        grid = DelimitedGrid(file, delimiter, quoted=delimiter != "\t")
        rows = grid.sample()
        width = len(rows[0][1]) if rows else 0
        if len(rows) < 2 or width < 2:
            continue
        named = bool(find_name(rows[0][1], None)) and all(len(c.split()) < 4 for c in rows[0][1])
        named = named and (len(rows) > 2 or f"{delimiter} " not in lines[0])  # As prose has.
        if not any(
            all(len(row) == width for _, row in found)
            for found in (rows, replace(grid, quoted=True).sample() if named else rows)
        ):
            continue
        cells = columns(rows, width)
        prose = [place for place, column in enumerate(cells) if is_prose(column)]
        if (
            delimiter == "\t"
            and prose == [width - 1]
            and width <= 3
            and not named
            and _are_ids(cells[0])
        ):
            hints = replace(hints, text_column=width)
        elif not (named and (prose or common_shape(cells[0][1:]))):
            if delimiter == "\t" and prose:
                warn(
                    f"{file.path}: every line has {width} cells between tabs, and each is read "
                    "whole, as a document. To read one column, pass text_column= (--text-column) "
                    "with its name or number. To confirm the lines, pass format='text'."
                )
                return CorpusLayout("text", file.path, file)
            continue
        try:
            return _delimited(with_quoting(grid, hints.quoted), hints)
        except FileProblem as error:
            raise FileProblem(f"{error} Or take whole lines, with format='text'.") from None
    return None


def _are_ids(cells: list[str]) -> bool:
    return len(set(cells)) == len(cells) and common_shape(cells) is not None


def _lines_of_text(file: TextFile, lines: list[str]) -> CorpusLayout:
    """Look for MALLET's ``name label text`` with spaces between, which prose can also fit."""
    starts = [line.split(maxsplit=2)[:2] for line in lines]
    if starts and all(start[1:] == ["__unknown__"] for start in starts):  # As gensim writes it.
        return CorpusLayout("mallet", file.path, file, is_split=True)
    labels = {start[1] for start in starts if len(start) == 2}
    few_labels = len(labels) <= max(1, len(lines) / 2) and all(len(start) == 2 for start in starts)
    if len(lines) > 1 and few_labels and _are_ids([start[0] for start in starts]):
        warn(
            f"{file.path}: every line starts with an id and a label, as MALLET's import lines do, "
            "and these are read as words. To leave them out, pass format='mallet' (--format "
            "mallet). To confirm them, pass format='text'."
        )
    return CorpusLayout("text", file.path, file)
