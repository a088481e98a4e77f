"""How often each topic's top words occur in the same documents."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .._documents.counts import Chunk
from .._model import TopicModel
from .._utils.limits import check_limit, check_memory
from .._utils.typing import Floats, Integers

_EPSILON = 1e-12  # gensim's smoothing, which keeps the log of no co-occurrence finite.
_MOST_PAIRS = 50_000_000  # At about 100 bytes each.


def top_words(model: TopicModel, top_n: int) -> Integers:
    """Give the ids of each topic's most probable words, best first; ties go by id."""
    return np.array([np.argsort(-row, kind="stable")[:top_n] for row in model.topic_word])


def diversity(top: Integers) -> float:
    """Give the share of the topics' top words that are distinct."""
    return len(np.unique(top)) / top.size


@dataclass(frozen=True)
class Coherence:
    """Each topic's mean over pairs of its top words; NaN if no pair of them is in the corpus."""

    umass: Floats
    npmi: Floats
    n_absent: Integers  #: Top words that no document holds. Pairs with them are left out.


def coherence(top: Integers, chunks: Iterable[Chunk]) -> Coherence:
    """Count documents in one pass, and score every pair of a word with a better one."""
    advice, (n_topics, top_n) = "Lower top_n.", top.shape
    check_limit(n_topics * top_n * (top_n - 1) // 2, _MOST_PAIRS, "pairs of top words", advice)
    check_memory(50 * n_topics * top_n**2, f"{top_n:,} top words of {n_topics:,} topics", advice)
    words, places = np.unique(top, return_inverse=True)
    places = places.reshape(top.shape)
    better, worse = np.triu_indices(top.shape[1], 1)
    first, second = places[:, better], places[:, worse]
    alone, together, n_documents = np.zeros(len(words)), np.zeros(first.shape), 0
    for chunk in chunks:
        present = (chunk.counts[:, words] > 0).astype(np.int64)
        pairs = (present.T @ present).tocsr()
        alone += pairs.diagonal()
        if first.size:
            together += np.asarray(pairs[first.ravel(), second.ravel()]).reshape(first.shape)
        n_documents += present.shape[0]
    share, joint = alone / n_documents, together / n_documents + _EPSILON
    defined = (share[first] > 0) & (share[second] > 0)
    with np.errstate(divide="ignore", invalid="ignore"):
        umass = np.log(joint / share[first])
        npmi = np.log(joint / (share[first] * share[second])) / -np.log(joint)
        npmi[together == n_documents] = 1  # The limit, where the formula is 0 / 0.
        means = [np.where(defined, s, 0).sum(axis=1) / defined.sum(axis=1) for s in (umass, npmi)]
    return Coherence(means[0], means[1], (alone[places] == 0).sum(axis=1))


def mean_over_topics(scores: Floats) -> float:
    """Average the topics that have a score."""
    return float(np.nanmean(scores)) if np.isfinite(scores).any() else np.nan
