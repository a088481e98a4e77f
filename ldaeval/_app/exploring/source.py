"""The documents to explore, from a file or from memory, and the columns that come with them."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self, TypeAlias

import numpy as np
import pandas as pd
import scipy.sparse
from numpy.typing import ArrayLike

from ..._base.typing import Integers
from ..._base.warnings import warn
from ..._files.corpora.corpus import Corpus
from ..._files.corpora.loading import corpus_of
from ..._files.grids.frames import FrameGrid
from ..._files.recognition.layouts import CorpusLayout, Hints, TextTable
from ..._files.recognition.tables import describe_table
from ..._models.adapters.kinds import is_a
from ..._topics.prevalence.cells import read_cells
from ..tables.documents import document_numbers
from ..tables.prevalence import Grouping
from .opening import Opening, cut_for_exploring

#: A column's name, or its number from 1.
Column: TypeAlias = str | int
_ONLY_FOR_FILES = ("format", "header", "delimiter", "quoted", "sheet", "vocabulary", "zero_based")
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,14}")


@dataclass(frozen=True, eq=False)
class Source:
    """A corpus, and the DataFrame that it came from if it is not in a file."""

    corpus: Corpus
    frame: pd.DataFrame | None = None
    text_places: tuple[int, ...] = ()  #: Of the frame's columns that make up the documents.

    @property
    def path(self) -> Path | None:
        """The file or folder, if there is one."""
        return self.corpus.path if self.frame is None else None

    def in_passages(self, passages: int | None) -> Self:
        """Cut the documents as the caller says, or else if they are too long or too few."""
        return replace(self, corpus=cut_for_exploring(self.corpus, passages))

    @property
    def parents(self) -> Integers:
        """For each row of the corpus, the number of its document."""
        return np.asarray(document_numbers(self.corpus))

    @cached_property
    def other_columns(self) -> pd.DataFrame:
        """The columns that are no part of the documents."""
        if self.frame is not None:
            places = range(self.frame.shape[1])
            return self.frame.iloc[self.parents, [i for i in places if i not in self.text_places]]
        try:
            columns = self.corpus.reader.other_columns()
        except ValueError as error:
            warn(f"The other columns are left out of the table of documents. {error}")
            columns = []
        cells = {place: _typed(cells) for place, (_, cells) in enumerate(columns)}
        table = pd.DataFrame(cells, pd.RangeIndex(len(self.corpus)))
        return table.set_axis([name for name, _ in columns], axis="columns")

    def values(self, given: Column | ArrayLike, option: str) -> pd.Series:
        """Give a value for each row of the corpus: those of a named column, or the caller's own."""
        if not isinstance(given, str | int):
            return self._checked(given, option)
        if self.frame is not None and list(self.frame.columns).count(given) == 1:
            return _with_dates_read(self.frame[given].iloc[self.parents].reset_index(drop=True))
        if given == "source" and self.corpus.path.is_dir() and self.other_columns.empty:
            return pd.Series([name for name, _ in self.corpus.reader.documents()], name=given)
        cells = self.corpus.reader.column(str(given), option)
        texts = [None if cell is None else str(cell) for cell in cells]
        return read_cells(texts, str(given))

    def grouping(self, by: Column | ArrayLike | None, groups: pd.Series | None) -> Grouping | None:
        """Say how to compare the documents, if ``by`` asks for that."""
        return None if by is None else Grouping(self.values(by, "`by=`"), groups)

    def _checked(self, given: Any, option: str) -> pd.Series:
        values = as_series(given)
        n_documents = int(self.parents[-1]) + 1
        if len(values) != n_documents:
            raise ValueError(
                f"{option} has {len(values):,} values, but there are {n_documents:,} "
                "documents. Pass one for each, the empty ones too, or the name of a column."
            )
        if self.frame is not None and isinstance(given, pd.Series):
            index = self.frame.index
            if not index.equals(given.index) and set(index) == set(given.index):
                raise ValueError(
                    f"{option} has the documents' index in another order, but rows are paired by "
                    "position. Put it in their order with .loc, or pass an array."
                )
        return values.iloc[self.parents].reset_index(drop=True)


def open_source(source: object, opening: Opening) -> Source:
    """Open a caller's path, table or texts. The column of prose is found if none is named."""
    if isinstance(source, str | os.PathLike):
        return Source(opening.open(source, find_prose=True))
    if isinstance(source, Corpus):
        if replace(opening, min_df=None) != Opening():
            raise ValueError(
                "A corpus from load_corpus is used as it is. Give the options for reading and "
                "cleaning to load_corpus, or pass the file's path to explore."
            )
        return Source(source)
    for name in _ONLY_FOR_FILES:
        if getattr(opening, name) is not None:
            raise ValueError(f"`{name}=` is for a file, but these documents are in memory.")
    opened = _open_in_memory(source, opening.text_column)
    return replace(opened, corpus=opening.as_words(opened.corpus))


def _open_in_memory(source: object, text_column: Column | Sequence[Column] | None) -> Source:
    hints = Hints(text_column=text_column, find_prose=True)
    if is_a(source, "polars", "DataFrame"):
        source = pd.DataFrame({column.name: as_series(column) for column in source.iter_columns()})  # type: ignore[attr-defined]
    if isinstance(source, pd.DataFrame):
        return _in_memory(source, "DataFrame", _by_label(hints, source))
    _check_texts(source, text_column)
    texts = as_series(source)
    return _in_memory(texts.to_frame("text"), type(source).__name__, Hints(text_column="text"))


def as_series(values: Any) -> pd.Series:
    """Take a column of pandas or polars, or any other sequence."""
    if isinstance(values, pd.Series):
        return values
    if is_a(values, "polars", "Series"):
        if is_a(values.dtype, "polars", "Enum"):
            categories = values.dtype.categories.to_list()
            return pd.Series(pd.Categorical(values.to_list(), categories), name=values.name)
        return pd.Series(values.to_list(), name=values.name)
    return pd.Series(values if isinstance(values, pd.Categorical) else list(values))


def _in_memory(frame: pd.DataFrame, description: str, hints: Hints) -> Source:
    if frame.empty:
        raise ValueError(f"The {description} is empty, so there are no documents to explore.")
    grid = FrameGrid(frame, description)
    corpus = corpus_of(CorpusLayout("in memory", grid.path, table=describe_table(grid, hints)))
    table = corpus.layout.table
    if isinstance(table, TextTable):
        return Source(corpus, frame.iloc[table.n_subheads :], table.columns)
    n_labels = frame.shape[1] - (corpus.n_columns or 0)
    return Source(corpus, frame, tuple(range(n_labels, frame.shape[1])))


def _by_label(hints: Hints, frame: pd.DataFrame) -> Hints:
    """Take a number for a column's label where it is one, as pandas does."""
    if hints.text_column is None:
        return hints
    if not hints.columns:
        raise ValueError("text_column is an empty list. Name a column, or leave it out.")
    wanted = [str(column) if column in frame.columns else column for column in hints.columns]
    return replace(hints, text_column=wanted)


def _check_texts(source: object, text_column: object) -> None:
    is_matrix = scipy.sparse.issparse(source) or getattr(source, "ndim", 1) != 1
    if is_matrix or not isinstance(source, Iterable) or isinstance(source, Mapping | Set | bytes):
        raise TypeError(
            "source must be a path, a DataFrame, a Series or a list of texts, not this "
            f"{type(source).__name__}. For a matrix of counts, use select_n_topics."
        )
    if text_column is not None:
        raise ValueError(f"A {type(source).__name__} has no columns. Leave out text_column.")


def _with_dates_read(column: pd.Series) -> pd.Series:
    """Read a column of dates as it would be read from a file. ``read_csv`` leaves them as text."""
    if pd.api.types.infer_dtype(column, skipna=True) != "string":
        return column
    cells = read_cells(column.fillna(""), column.name)
    return cells if cells.dtype.kind == "M" else column


def _typed(cells: list[Any]) -> pd.Series:
    """Make a file's cells whole numbers if all of them are, so that a code like 007 stays text."""
    filled = [cell for cell in cells if cell != ""]
    if filled and all(isinstance(cell, str) and _INTEGER.fullmatch(cell) for cell in filled):
        return pd.Series([int(cell) if cell else None for cell in cells], dtype="Int64")
    return pd.Series([None if cell == "" else cell for cell in cells], dtype=object)
