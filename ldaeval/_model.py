"""The one form in which every method sees a model."""

import os
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike

from ._numerics.hashing import scramble
from ._numerics.likeness import find_families
from ._utils.archive import write_archive
from ._utils.limits import MAX_ALPHA, MIN_ALPHA, check_model_size
from ._utils.splitting import Splitting
from ._utils.typing import Floats, Integers, Keys
from ._utils.vocabulary import WordIndex, as_words, spelling_keys


class TopicModel:
    """An immutable LDA model: topics, a prior and perhaps words.

    Parameters
    ----------
    topic_word : array-like of shape (n_topics, n_words)
        Each topic's weights over the words. Rows are converted to float64 and normalised.
    alpha : float or array-like of shape (n_topics,)
        The Dirichlet prior on a document's topic proportions: each topic's own value, not
        their sum.
    vocabulary : sequence of str or mapping, default=None
        The word of each column. A mapping may go from words to ids or from ids to words.

    Examples
    --------
    >>> TopicModel([[3, 1], [1, 1]], alpha=0.1, vocabulary=["tax", "war"])
    TopicModel(2 topics, 2 named words, alpha=0.1)
    """

    __module__ = "ldaeval"
    _splitting: Splitting | None = None  #: How the training text was split, if that is known.

    def __init__(self, topic_word: ArrayLike, alpha: ArrayLike, vocabulary: Any = None) -> None:
        self._topic_word = _normalised(topic_word)
        self._alpha = _prior(alpha, self.n_topics)
        self._vocabulary = None if vocabulary is None else as_words(vocabulary)
        if self._vocabulary is not None and len(self._vocabulary) != self.n_words:
            raise ValueError(
                f"The vocabulary has {len(self._vocabulary):,} words, but the model has "
                f"{self.n_words:,}. Use the vocabulary that the model was trained with."
            )

    @property
    def topic_word(self) -> Floats:
        """Each topic's probability of each word, of shape (n_topics, n_words); read-only."""
        return self._topic_word

    @property
    def alpha(self) -> Floats:
        """The prior, of shape (n_topics,); read-only."""
        return self._alpha

    @property
    def vocabulary(self) -> tuple[str, ...] | None:
        """The word of each column, or None."""
        return self._vocabulary

    @property
    def n_topics(self) -> int:
        """The number of topics, K."""
        return int(self._topic_word.shape[0])

    @property
    def n_words(self) -> int:
        """The size of the vocabulary, V."""
        return int(self._topic_word.shape[1])

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model, for `load_model`, as a versioned ``.npz`` without pickles.

        The file has exactly this name, and appears whole or not at all.
        """
        write_archive(path, self.topic_word, self.alpha, self.vocabulary, self._splitting)

    def _with(
        self,
        alpha: ArrayLike | None = None,
        vocabulary: Any = None,
        splitting: Splitting | None = None,
    ) -> "TopicModel":
        """Give the same topics with these parts in place of their own."""
        model = TopicModel.__new__(TopicModel)
        vars(model).update(vars(self))
        if alpha is not None or vocabulary is not None:
            own = self.vocabulary if vocabulary is None else vocabulary
            model = TopicModel(self.topic_word, self.alpha if alpha is None else alpha, own)
        model._splitting = splitting or self._splitting
        return model

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, TopicModel):
            return NotImplemented
        return (
            self.vocabulary == other.vocabulary
            and np.array_equal(self.alpha, other.alpha)
            and np.array_equal(self.topic_word, other.topic_word)
        )

    def __hash__(self) -> int:
        return hash((self.topic_word.shape, self.alpha.tobytes(), self.vocabulary))

    def __reduce__(self) -> tuple[Any, ...]:
        rule = self._splitting and list(vars(self._splitting).values())  # Plain values.
        return TopicModel, (self.topic_word, self.alpha, self.vocabulary), rule

    def __setstate__(self, rule: list[Any]) -> None:
        self._splitting = Splitting(*rule)

    def __repr__(self) -> str:
        low, high = self.alpha.min(), self.alpha.max()
        prior = f"{low:.3g}" if low == high else f"{low:.3g} to {high:.3g}"
        words = "words" if self.vocabulary is None else "named words"
        return f"TopicModel({self.n_topics:,} topics, {self.n_words:,} {words}, alpha={prior})"

    @cached_property
    def _index(self) -> WordIndex:
        return WordIndex(self.vocabulary or ())

    @cached_property
    def _spelling_keys(self) -> Keys | None:
        return None if self.vocabulary is None else spelling_keys(self.vocabulary)

    @cached_property
    def _id_keys(self) -> Keys:
        return scramble(np.arange(self.n_words, dtype=np.uint64))

    @cached_property
    def _families(self) -> Integers:
        return find_families(self.topic_word.T)

    @cached_property
    def _column_keys(self) -> Keys:
        """Name each word by its probabilities, which no library's numbering of words changes."""
        keys = np.empty(self.n_words, np.uint64)
        multipliers = scramble(np.arange(self.n_topics, dtype=np.uint64)) | np.uint64(1)
        bits, size = self.topic_word.T.view(np.uint64), max(1, 2**20 // self.n_topics)
        for first in range(0, self.n_words, size):
            # Rounding off the last bits lets models that differ by rounding share their noise.
            rounded = (bits[first : first + size] + np.uint64(1 << 28)) >> np.uint64(29)
            keys[first : first + size] = rounded @ multipliers
        return scramble(keys)


def _as_numbers(name: str, values: Any) -> np.ndarray:
    try:
        array = np.asarray(values)
        if array.dtype.kind in "biuf":
            return array
        if array.dtype.kind == "O":
            return array.astype(np.float64)
    except (TypeError, ValueError):
        pass
    raise ValueError(f"{name} must be a rectangular array of real numbers.")


def _normalised(topic_word: Any) -> Floats:
    """Normalise the rows into a read-only array that keeps each word's column together."""
    if scipy.sparse.issparse(topic_word):
        check_model_size(*topic_word.shape)
        topic_word = topic_word.toarray()
    given = _as_numbers("topic_word", topic_word)
    if given.ndim != 2 or given.size == 0:
        raise ValueError(f"topic_word must have shape (n_topics, n_words), not {given.shape}.")
    check_model_size(*given.shape)
    totals = np.empty(len(given))
    for topic, row in enumerate(given):
        ordered = np.sort(row.astype(np.float64))  # So that the words' order cannot matter.
        with np.errstate(over="ignore", invalid="ignore"):
            totals[topic] = ordered.sum()
        if not np.isfinite(totals[topic]):
            raise ValueError(f"Topic {topic} has NaN or infinite weights. Train the model again.")
        if ordered[0] < 0:
            raise ValueError(
                f"Topic {topic} has negative weights. If they are log probabilities, pass "
                "np.exp of them."
            )
        if totals[topic] == 0:
            raise ValueError(f"Topic {topic} is all zeros. Remove it, or smooth the counts.")
    totals[np.abs(totals - 1) < 1e-14] = 1  # Normalising twice changes nothing.
    normalised = np.array(given, np.float64, order="F")
    normalised /= totals[:, None]
    normalised += 0.0  # Turns -0.0 into 0.0, whose bits are hashed.
    normalised.flags.writeable = False
    return normalised


def _prior(alpha: Any, n_topics: int) -> Floats:
    given = _as_numbers("alpha", alpha)
    if given.shape not in ((), (n_topics,)):
        raise ValueError(
            f"alpha must be one number, or one for each of the {n_topics} topics, but has "
            f"shape {given.shape}."
        )
    prior = np.full(n_topics, given, np.float64)
    outside = ~((prior >= MIN_ALPHA) & (prior <= MAX_ALPHA))
    if outside.any():
        raise ValueError(
            f"alpha must be positive, from {MIN_ALPHA:g} to {MAX_ALPHA:g}, but is "
            f"{prior[outside][0]:g} for topic {outside.argmax()}. Give the model a proper prior."
        )
    prior.flags.writeable = False
    return prior
