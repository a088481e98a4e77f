"""Checking blocks of documents, and matching them to a model's columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy.sparse

from .._model import TopicModel
from .._utils.limits import MAX_DOCUMENT_CELLS, MAX_TOKENS, check_limit, check_memory
from .._utils.typing import Flags, Integers
from .blocks import Block, read_blocks


@dataclass(frozen=True)
class Chunk:
    """Consecutive documents as whole counts in a model's columns."""

    counts: Any  #: A CSR array of int64, without zeros or duplicates.
    n_unknown: Integers
    by_word: bool  #: Whether the documents came with words, and not with ids alone.
    first_unknown: str | None = None  #: A dropped word or id, and its row, for messages.
    n_past_range: int = 0  #: Dropped tokens whose ids are beyond the last word.
    #: If it was asked for: where each row starts, and each token's column in order, or -1.
    sequence: tuple[Integers, Integers] | None = None

    @property
    def n_tokens(self) -> Integers:
        """Each document's length."""
        return np.asarray(self.counts.sum(axis=1), np.int64)


def check_counts(block: Block, first_row: int) -> None:
    """Refuse anything but whole numbers, at least 0, as counts and ids."""

    def refuse(bad: Flags, values: np.ndarray, message: str) -> None:
        if bad.any():
            entry = int(bad.argmax())
            row = first_row + int(np.searchsorted(block.starts, entry, side="right")) - 1
            raise ValueError(message.format(row=row, value=values[entry]))

    counts, ids = block.counts, block.ids
    refuse(
        ~np.isfinite(counts),
        counts,
        "Counts cannot be NaN or infinite, but row {row} has {value}. Fill gaps with 0.",
    )
    hashing = "from HashingVectorizer with norm=None and alternate_sign=False"
    source = (
        "from doc2bow, without a TfidfModel, or from CountVectorizer"
        if block.width is None
        else f"from CountVectorizer, or {hashing}"
    )
    refuse(
        counts < 0,
        counts,
        f"Negative values in data: row {{row}} has the count {{value:g}}. Use the counts {source}.",
    )
    if counts.dtype.kind == "f":
        refuse(
            counts != np.floor(counts),
            counts,
            "Counts must be whole numbers, but row {row} has the fraction {value}. TF-IDF and "
            f"other weights have no likelihood: use the raw counts {source}.",
        )
    refuse(
        counts.astype(np.float64) > 2**53,
        counts,
        "The count {value:g} in row {row} is past any limit.",
    )
    refuse(
        ~np.isfinite(ids) | (ids < 0) | (ids != np.floor(ids)),
        ids,
        "Word ids are whole numbers from 0, but row {row} has the id {value:g}.",
    )


def checked_blocks(X: Any, row: int = 0) -> Iterator[tuple[int, Block]]:
    """Read and check documents, giving each block with the number of its first row."""
    for block in read_blocks(X):
        check_counts(block, row)
        yield row, block
        row += len(block.starts) - 1


def check_matrix(X: Any) -> None:
    """Refuse a matrix that holds anything but counts."""
    for _ in checked_blocks(X):
        pass


def match(X: Any, model: TopicModel, words: Sequence[str] | None, row: int = 0) -> Iterator[Chunk]:
    """Read documents, from this row on, whose ids stand for ``words`` if they name none."""
    named: Sequence[str] | None = None
    columns = None
    for first_row, block in checked_blocks(X, row):
        labels = words if block.words is None else block.words
        if model.vocabulary is None:
            refuse_words_without_columns(block)
            labels = None
        _check_width(block, model, labels)
        if labels is not named:
            named, columns = labels, None if labels is None else model._index.find(labels)
        chunk = to_columns(block, model.n_words, labels, columns, first_row)
        _check_size(chunk, model, first_row)
        yield chunk


def refuse_words_without_columns(block: Block) -> None:
    """Refuse words for a model that has none, unless they head the columns of a table."""
    if block.words and block.width is None:
        raise ValueError(
            "The documents are words, but the model has no vocabulary. Pass vocabulary= with the "
            "word of each of its columns, or pass the Pipeline that holds the vectorizer."
        )


def _check_width(block: Block, model: TopicModel, labels: Sequence[str] | None) -> None:
    if block.width == 2 and (model.n_words if labels is None else len(labels)) != 2:
        raise ValueError(
            f"X has 2 columns, but the model has {model.n_words} words. If X is one bag of words, "
            "put it in a list: X is a collection of documents."
        )
    if labels is None and block.width not in (None, model.n_words):
        raise ValueError(
            f"X has {block.width} columns, but the model has {model.n_words} words. Documents are "
            "rows: count them with the model's own vectorizer, or give both sides a vocabulary."
        )
    if labels is not None and block.width not in (None, len(labels)):
        raise ValueError(
            f"X has {block.width} columns, but the vocabulary has {len(labels)} words. Pass the "
            "word of each column of X."
        )


def to_columns(
    block: Block, n_words: int, labels: Sequence[str] | None, columns: Integers | None, row: int
) -> Chunk:
    """Move a block, which starts at this row, to the ``columns`` that its ``labels`` have."""
    n_rows, counts = len(block.starts) - 1, block.counts.astype(np.int64)
    rows = np.repeat(np.arange(n_rows), np.diff(block.starts))
    past = block.ids >= (n_words if labels is None else len(labels))
    ids = np.full(len(counts), -1)
    ids[~past] = block.ids[~past] if columns is None else columns[block.ids[~past].astype(np.int64)]
    known, lost = (ids >= 0) & (counts > 0), (ids < 0) & (counts > 0)
    example = None
    if lost.any():
        entry = int(lost.argmax())
        word_id = int(block.ids[entry])
        name = f"id {word_id}" if labels is None or past[entry] else repr(str(labels[word_id]))
        example = f"{name} in row {row + rows[entry]}"
    matrix = scipy.sparse.csr_array((counts[known], (rows[known], ids[known])), (n_rows, n_words))
    matrix.sum_duplicates()  # SciPy 1.13.0's constructor does not.
    return Chunk(
        matrix,
        np.bincount(rows[lost], counts[lost], n_rows).astype(np.int64),
        labels is not None,
        example,
        int(counts[past].sum()),
    )


def _check_size(chunk: Chunk, model: TopicModel, first_row: int) -> None:
    advice = "Split the document."
    lengths, n_distinct = chunk.counts.astype(np.float64).sum(axis=1), np.diff(chunk.counts.indptr)
    check_limit(lengths.max(), MAX_TOKENS, f"tokens in row {first_row + lengths.argmax()}", advice)
    cells = f"distinct words times topics in row {first_row + n_distinct.argmax()}"
    check_limit(int(n_distinct.max()) * model.n_topics, MAX_DOCUMENT_CELLS, cells, advice)
    check_memory(30 * int(n_distinct.max()) * model.n_topics, f"the {cells}", advice)
