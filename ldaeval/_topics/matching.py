"""Matching two models' topics one to one, and judging whether a match is alike.

The root of a topic is a unit vector, and half the squared distance between two is the square of
their Hellinger distance: their *gap*, from 0 to 1. How small a gap is telling depends on the
corpus, since all its topics share its common words. So a match is set against unrelated topics.
"""

import math
from typing import NamedTuple, Self

import numpy as np
import scipy.sparse
from scipy.optimize import linear_sum_assignment

from .._model import TopicModel, lookups
from .._utils.limits import check_memory
from .._utils.typing import Flags, Floats

_SKETCH = 4096  # Sums. They give a gap to within about 2% of itself.
_FLAT = 1e-4  # Topics this close to an even one have no words of their own to recur.
_CHANCE = 5  # Standard deviations of the overlap of two topics whose words are shuffled.


class Roots(NamedTuple):
    """A model's topics as unit vectors."""

    vectors: np.ndarray
    flatness: Floats  #: Each one's cosine with the topic that has all words alike.
    n_words: int

    @classmethod
    def of(cls, topic_word: Floats) -> Self:
        """Take topics whose rows need not sum to 1."""
        vectors = np.sqrt(topic_word / np.maximum(topic_word.sum(axis=1, keepdims=True), 1e-300))
        return cls(vectors, vectors.sum(axis=1) / math.sqrt(vectors.shape[1]), vectors.shape[1])

    @classmethod
    def sketched(cls, model: TopicModel) -> Self:
        """Keep 8 kB a topic: sums of its words' roots, with places and signs from their hashes."""
        whole = cls.of(model.topic_word)
        keys = lookups(model).word_keys
        signs, places = (
            np.where(keys >> np.uint64(63), 1.0, -1.0),
            (keys % _SKETCH).astype(np.int64),
        )
        shape = model.n_words, _SKETCH
        sums = whole.vectors @ scipy.sparse.csr_array((signs, (np.arange(shape[0]), places)), shape)
        return whole._replace(vectors=sums.astype(np.float16))


class Matches(NamedTuple):
    """Every member has one entry for each topic of the first model."""

    alike: Flags
    distance: Floats  #: Hellinger's, or NaN for a topic that is left over.


def match_topics(ours: Roots, theirs: Roots) -> Matches:
    """Pair the topics so that the sum of their gaps is least."""
    n_ours, n_theirs = len(ours.vectors), len(theirs.vectors)
    check_memory(40 * n_ours * n_theirs, f"matching {n_ours:,} topics", "Use fewer topics.")
    gaps = np.clip(1 - _unit(ours.vectors) @ _unit(theirs.vectors).T, 0, 1)
    rows, columns = linear_sum_assignment(gaps)
    matched = gaps[rows, columns]
    # Unrelated topics are the pair itself with its words shuffled, and each one's other partners.
    shuffled = 1 - ours.flatness[rows] * theirs.flatness[columns]
    gaps[rows, columns] = np.nan
    others = [np.nanmedian(g, axis=1) for g in (gaps[rows], gaps.T[columns]) if g.shape[1] > 1]
    unrelated = np.min([shuffled, *others], axis=0)
    # A match must close half of their gap, or more among so few words that chance could do that.
    closed = np.clip(_CHANCE / math.sqrt(ours.n_words), 0.5, 0.9)
    found = Matches(np.zeros(n_ours, bool), np.full(n_ours, np.nan))
    found.alike[rows] = (matched < (1 - closed) * unrelated) & (unrelated > _FLAT)
    found.distance[rows] = np.sqrt(matched)
    return found


def _unit(vectors: np.ndarray) -> Floats:
    doubles = np.asarray(vectors, np.float64)
    return doubles / np.maximum(np.linalg.norm(doubles, axis=1, keepdims=True), 1e-300)
