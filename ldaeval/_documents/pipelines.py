"""Taking documents through the steps of a Pipeline."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice
from typing import Any

import numpy as np

from .._adapters.kinds import is_a
from .._model import TopicModel
from .._utils.typing import Integers
from .blocks import check_collection, is_frame, is_matrix
from .counts import Chunk, match

_ROWS_AT_ONCE = 2000


def is_vectorizer(step: Any) -> bool:
    """Recognise a step that splits text into words."""
    return is_a(step, "sklearn", "CountVectorizer", "HashingVectorizer")


def peek(X: Any) -> tuple[Any, Any]:
    """Give the first document that is not empty, and X with nothing used up."""
    if is_matrix(X) or is_frame(X):
        return None, X
    check_collection(X)
    rows, seen = iter(X), []
    for row in rows:
        seen.append(row)
        if not isinstance(row, list | tuple) or row:
            break
    return seen[-1] if seen else None, chain(seen, rows) if rows is X else X


def needs_steps(X: Any, first: Any, steps: list[Any]) -> bool:
    """Say whether the documents are the steps' input, and not already counts or tokens."""
    if not steps:
        return False
    if is_matrix(X):
        return not any(
            is_vectorizer(step) or is_a(step, "sklearn", "DictVectorizer") for step in steps
        )
    if not isinstance(first, list | tuple) or not is_vectorizer(steps[0]):
        return True
    # A vectorizer with its own analyzer may be meant for lists of tokens.
    try:
        return all(
            isinstance(token, str) for token in chain(first, steps[0].build_analyzer()(first))
        )
    except (AttributeError, TypeError):
        return False


def match_through(X: Any, steps: list[Any], model: TopicModel) -> Iterator[Chunk]:
    """Transform the documents, counting the words that a vectorizer drops in silence."""
    row = 0
    for part in _parts(X):
        dropped, example = None, None
        for step in steps:
            if is_vectorizer(step):
                part = _as_texts(part, row)
                dropped, example = _count_dropped(step, part, model, row)
            part = step.transform(part)
        start = row
        for chunk in match(part, model, None, row):
            span = slice(row - start, row - start + len(chunk.n_unknown))
            row += len(chunk.n_unknown)
            if dropped is not None:
                chunk = replace(chunk, n_unknown=dropped[span], first_unknown=example)
            yield replace(chunk, by_word=model.vocabulary is not None and not is_matrix(X))


def _parts(X: Any) -> Iterator[Any]:
    if hasattr(X, "shape") or isinstance(X, Sequence):
        yield from [X] if (X.shape[0] if hasattr(X, "shape") else len(X)) else []
        return
    rows = iter(X)
    while part := list(islice(rows, _ROWS_AT_ONCE)):
        yield part


def _as_texts(part: Any, first_row: int) -> list[Any]:
    if is_frame(part):
        raise TypeError("The vectorizer would read this DataFrame's column names. Pass one column.")
    texts = list(part)
    for row, text in enumerate(texts, first_row):
        if text is None or isinstance(text, float) or is_a(text, "pandas", "NAType"):
            raise ValueError(f"Row {row} is {text}, not text. Drop it, or fill it with ''.")
    return texts


def _count_dropped(
    vectorizer: Any, texts: list[Any], model: TopicModel, first_row: int
) -> tuple[Integers | None, str | None]:
    if not hasattr(vectorizer, "vocabulary_") or vectorizer.input == "file":
        return None, None  # Hashing drops nothing, and an open file cannot be read twice.
    known = vectorizer.vocabulary_.keys()
    if model.vocabulary is not None and known >= set(model.vocabulary):
        known = set(model.vocabulary)  # Later steps may have dropped more.
    analyze, example = vectorizer.build_analyzer(), None
    dropped = np.zeros(len(texts), np.int64)
    for row, text in enumerate(texts):
        unknown = [token for token in analyze(text) if token not in known]
        dropped[row] = len(unknown)
        if unknown and example is None:
            example = f"{unknown[0]!r} in row {first_row + row}"
    return dropped, example
