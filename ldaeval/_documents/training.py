"""Documents as one count matrix, for training, when there is no model to match them to."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy.sparse

from .._model import TopicModel
from .._utils.limits import MAX_WORDS, check_limit, check_model_size
from .blocks import Block, reusable
from .counts import checked_blocks
from .reading import DocumentSource, read


def count_matrix(
    X: Any, words: Sequence[str] | None, n_topics: int = 1
) -> tuple[Any, Sequence[str] | None]:
    """Give a CSR array and the words of its columns, learning these if they are not given.

    A width at which ``n_topics`` could not be trained is refused first.
    """
    X = reusable(X)
    if words is None and isinstance(X, DocumentSource):
        words = X.vocabulary
    width = 0
    if words is None:
        words, width = _survey(X)
    n_words = width if words is None else len(words)
    check_limit(n_words, MAX_WORDS, "words", "Are the word ids right?")
    check_training_size(n_topics, n_words)
    matrix = None
    if n_words:
        chunks = read(TopicModel(np.ones((1, n_words)), 1, words), X).chunks
        matrix = scipy.sparse.vstack([chunk.counts for chunk in chunks], format="csr")
    if matrix is None or not matrix.nnz:
        raise ValueError("There are no tokens to train on: X has no documents, or only empty ones.")
    return matrix, words


def check_training_size(n_topics: int, n_words: int) -> None:
    """Refuse a model that is too large to train. Trainers hold it several times over."""
    check_model_size(n_topics, n_words, copies=4)


def _survey(X: Any) -> tuple[Sequence[str] | None, int]:
    """Find the words, in order, or, where there are none, the number of ids."""
    seen: dict[str, None] = {}
    width = (X._n_words or 0) if isinstance(X, DocumentSource) else 0
    for _, block in checked_blocks(X):
        seen.update(dict.fromkeys(_in_order(block)))
        width = max(width, block.width or 0, int(block.ids.max(initial=-1)) + 1)
    return list(seen) or None, width


def _in_order(block: Block) -> Sequence[str]:
    """Keep columns in place. Number tokens as gensim does: by first document, then spelling."""
    if not block.words or block.width is not None:
        return block.words or ()
    first_entries = np.unique(block.ids, return_index=True)[1]
    first_rows = np.searchsorted(block.starts, first_entries, side="right").tolist()
    return [word for _, word in sorted(zip(first_rows, block.words, strict=True))]
