"""Documents with the order of their words, which sliding windows need."""

from collections.abc import Iterable, Iterator, Mapping, Set
from dataclasses import replace
from itertools import chain, islice
from typing import Any

import numpy as np

from .._adapters.steps import Step, vectorizers
from .._model import TopicModel, lookups
from .blocks import Block, parse_row
from .counts import Chunk, refuse_words_without_columns, to_columns
from .documents import Documents, Form
from .pipelines import needs_steps, ngram_sizes, vectorizer_inputs

_ROWS_AT_ONCE = 1000
_NO_ORDER = (
    "{} counts, which have no word order, and c_v and c_npmi need that. Pass lists of tokens, or "
    "raw text with a Pipeline or through load_corpus. 'npmi' and 'umass' work on counts."
)


class NoOrderError(ValueError):
    """The documents do not come as one sequence of words each."""


def token_lists(documents: Documents, steps: list[Step]) -> Iterator[list[str]]:
    """Give each document's words in order, as the steps' vectorizer splits it if it is raw."""
    if documents.sequences is not None:
        return iter(documents.sequences)
    if documents.is_matrix:
        raise NoOrderError(_NO_ORDER.format("X holds"))
    is_raw = needs_steps(documents, steps)
    if documents.form is Form.TABLE and not is_raw:
        raise TypeError("X is a table. Pass the one column that holds the lists of tokens.")
    rows = _analysed(documents, steps) if is_raw else documents
    return (_tokens(row, number) for number, row in enumerate(rows))


def match_in_order(documents: Iterable[list[str]], model: TopicModel) -> Iterator[Chunk]:
    """Give chunks that have a ``sequence``. Unknown words keep their places in it."""
    rows, first_row = iter(documents), 0
    while part := list(islice(rows, _ROWS_AT_ONCE)):
        tokens = list(chain.from_iterable(part))
        numbers = {word: number for number, word in enumerate(dict.fromkeys(tokens))}
        if not all(isinstance(word, str) for word in numbers):
            raise TypeError(f"Tokens must be strings, but some from row {first_row} on are not.")
        ids = np.fromiter(map(numbers.__getitem__, tokens), np.int64, len(tokens))
        starts, words = np.cumsum([0, *map(len, part)]), list(numbers)
        block, columns = (
            Block(starts, ids, np.ones(len(ids)), words, None, first_row),
            lookups(model).index.find(words),
        )
        if model.vocabulary is None:
            refuse_words_without_columns(block)
        chunk = to_columns(block, model.n_words, words, columns)
        yield replace(chunk, sequence=(starts, columns[ids]))
        first_row += len(part)


def _analysed(documents: Documents, steps: list[Step]) -> Iterator[list[str]]:
    found = next(filter(None, (vectorizers([step]) for step in steps)), [])
    if len(found) != 1 or len(set(ngram_sizes(found[0]))) > 1:
        raise NoOrderError(
            "These steps do not give each document one sequence of words, which c_v and c_npmi "
            "need. Use one vectorizer with ngram_range=(1, 1), or pass lists of tokens."
        )
    row = 0
    for part in documents.parts():
        [(vectorizer, texts)] = vectorizer_inputs(part, steps, row)
        yield from map(vectorizer.build_analyzer(), texts)
        row += len(texts)


def _tokens(row: Any, number: int) -> list[str]:
    if isinstance(row, Iterator):
        row = list(row)
    if isinstance(row, list | tuple) and (not row or isinstance(row[0], str)):
        return list(row)
    form = parse_row(row, number)[0]  # It explains what is no document at all.
    if form == "empty":
        return []
    if form != "words" or isinstance(row, Mapping | Set) or not isinstance(next(iter(row)), str):
        raise NoOrderError(_NO_ORDER.format(f"Row {number} holds"))
    return list(row)
