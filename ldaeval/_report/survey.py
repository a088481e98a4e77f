"""How a model uses its topics on some documents, and where it does worse than a unigram model."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .._documents.reading import Reading
from .._numerics.shares import share_out
from .._utils.typing import Floats, Integers, Sparse

N_TYPICAL = 3
#: Tokens added to a document's length when it is ranked, or the shortest would lead every list.
HANDICAP = 10
_CELLS_AT_ONCE = 2**21
# The prior's weight in the unigram model, which a few documents would otherwise fit to themselves.
_PRIOR_DOCUMENTS = 20


@dataclass(frozen=True)
class Survey:
    """The unigram model is the topics blended by prevalence, so any model has one."""

    prevalence: Floats  #: Each topic's share of the tokens.
    typical: Integers  #: Of shape (n_topics, N_TYPICAL): rows, or -1.
    typical_shares: Floats
    word_counts: Floats
    word_gains: Floats  #: Nats over the unigram model, summed over each word's tokens.
    unigram: Floats  #: Each document's log-likelihood.


def survey(reading: Reading) -> Survey:
    """Read the documents twice, holding only a few figures for each."""
    model = reading.model
    masses, (word_counts, word_logs) = np.zeros(model.n_topics), np.zeros((2, model.n_words))
    leaders, first = np.zeros((3, N_TYPICAL, model.n_topics)), 0
    for counts in _slices(reading):
        starts, ids = counts.indptr.astype(np.int64), counts.indices.astype(np.int64)
        sizes, logs = share_out(starts, ids, counts.data, model.topic_word.T, model.alpha)
        masses += sizes.sum(axis=0)
        word_counts += np.bincount(counts.indices, counts.data, model.n_words)
        word_logs += np.bincount(counts.indices, counts.data * logs, model.n_words)
        leaders, first = _lead(leaders, sizes, first), first + len(sizes)
    prevalence = masses / max(masses.sum(), 1e-300)
    blend = first * prevalence + _PRIOR_DOCUMENTS * model.alpha / model.alpha.sum()
    log_unigram = np.log(blend @ model.topic_word / blend.sum() + 1e-300)
    unigram = np.concatenate([chunk.counts @ log_unigram for chunk in reading.chunks])
    typical = np.where(leaders[0] > 0, leaders[1], -1).T.astype(np.int64)
    word_gains = word_logs - word_counts * log_unigram
    return Survey(prevalence, typical, leaders[2].T, word_counts, word_gains, unigram)


def _slices(reading: Reading) -> Iterator[Sparse]:
    size = max(1, _CELLS_AT_ONCE // reading.model.n_topics)
    for chunk in reading.chunks:
        for first in range(0, chunk.counts.shape[0], size):
            yield chunk.counts[first : first + size]


def _lead(leaders: Floats, sizes: Floats, first_row: int) -> Floats:
    """Update each topic's best scores, with their rows and shares. Copies count once."""
    lengths, topics = sizes.sum(axis=1, keepdims=True), np.arange(sizes.shape[1])
    rows = np.broadcast_to(np.arange(len(sizes))[:, None] + first_row, sizes.shape)
    scores = np.where(sizes >= 0.5, sizes / (lengths + HANDICAP), 0)
    field = np.concatenate([leaders, [scores, rows, sizes / np.maximum(lengths, 1)]], axis=1)
    best = np.empty_like(leaders)
    for place in range(N_TYPICAL):
        best[:, place] = field[:, field[0].argmax(axis=0), topics]
        field[0, field[0] == best[0, place]] = 0
    return best
