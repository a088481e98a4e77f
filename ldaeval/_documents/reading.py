"""A model and its documents, made ready for each other."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._adapters.dispatch import as_topic_model, unwrap
from .._adapters.kinds import is_a
from .._model import TopicModel
from .._utils.checks import check_choice
from .._utils.typing import Floats
from .._utils.vocabulary import as_words
from .._utils.warnings import warn
from .blocks import is_in_memory
from .counts import Chunk, match
from .pipelines import drops_by_design, match_through, needs_steps, peek
from .sequences import match_in_order, token_lists


class DocumentSource(ABC):
    """A corpus in a file, which may know its own words and width."""

    vocabulary: tuple[str, ...] | None
    _n_words: int | None

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def _split_as(self, models: dict[Any, TopicModel]) -> "DocumentSource":
        """Give the corpus with its text split as these models' was, unless told otherwise."""

    @abstractmethod
    def _check_model(self, model: TopicModel, n_words: int) -> None:
        """Object if the file's ids or words may not be the model's. Ids are for so many words."""


@dataclass(frozen=True)
class Reading:
    """Documents as counts in the columns of ``model``."""

    model: TopicModel
    chunks: Iterable[Chunk]  #: A list if the documents were in memory, and so are all checked.
    n_documents: int | None = None  #: If it is known beforehand.
    index: Any = None  #: The documents' labels, if they came from pandas.

    def word_counts(self) -> Floats:
        """Count each of the model's words in all the documents."""
        totals = (chunk.counts.sum(axis=0) for chunk in self.chunks)
        return sum(totals, np.zeros(self.model.n_words))


def named_model(model: Any, vocabulary: Any) -> TopicModel:
    """Convert a model. If it has no words of its own, ``vocabulary`` names its columns."""
    converted = as_topic_model(model)
    if vocabulary is None or converted.vocabulary is not None:
        return converted
    return converted._with(vocabulary=vocabulary)


def read(
    model: Any,
    X: Any,
    vocabulary: Any = None,
    unknown: str = "drop",
    expect_losses: bool = False,
    in_order: bool = False,
) -> Reading:
    """Pair any model with any documents.

    ``expect_losses`` spares the warning of unknown words, and ``in_order`` keeps the words' order.
    """
    check_choice("unknown", unknown, ["drop", "error"])
    if vocabulary is None and isinstance(X, DocumentSource):
        vocabulary = X.vocabulary
    words = None if vocabulary is None else as_words(vocabulary)
    converted, steps, in_memory = named_model(model, words), unwrap(model)[0], is_in_memory(X)
    if isinstance(X, DocumentSource):
        X = X._split_as({None: converted})
        X._check_model(converted, converted.n_words if words is None else len(words))
    first, X = peek(X) if steps else (None, X)
    is_raw = needs_steps(X, first, steps)
    if in_order:
        matched = match_in_order(token_lists(X, steps), converted)
    else:
        matched = match_through(X, steps, converted) if is_raw else match(X, converted, words)
    chunks = _police(matched, unknown, expect_losses or (is_raw and drops_by_design(steps)))
    if not in_memory:
        return Reading(converted, chunks, len(X) if isinstance(X, DocumentSource) else None)
    checked = list(chunks)
    n_documents = sum(len(chunk.n_unknown) for chunk in checked)
    labelled = is_a(X, "pandas", "Series", "DataFrame") and len(X) == n_documents
    return Reading(converted, checked, n_documents, X.index if labelled else None)


def _police(chunks: Iterator[Chunk], unknown: str, expect_losses: bool) -> Iterator[Chunk]:
    """Apply the policy on unknown words, and warn at the end of signs of a wrong dictionary."""
    n_documents = n_known = n_unknown = n_past_range = 0
    example = None
    for chunk in chunks:
        example = example or chunk.first_unknown
        if example and unknown == "error":
            raise ValueError(
                f"The word {example} is unknown to the model. Use unknown='drop' to skip it."
            )
        n_documents += len(chunk.n_unknown)
        n_known += int(chunk.counts.data.sum())
        n_unknown += int(chunk.n_unknown.sum())
        n_past_range += chunk.n_past_range
        yield chunk
    if not n_documents:
        raise ValueError("X has no documents. If it is an iterator, it may be used up already.")
    if n_past_range:
        warn(
            f"{n_past_range:,} tokens have word ids past the vocabulary's range, and were dropped "
            "as unknown. Were the documents made with the model's own dictionary?"
        )
    elif n_unknown > n_known and not expect_losses:
        warn(
            f"More than half of the tokens ({n_unknown:,} of {n_unknown + n_known:,}) are unknown "
            f"to the model and were dropped, such as {example}. Unless they are stop words, check "
            "that the text was split and cased as in training."
        )
