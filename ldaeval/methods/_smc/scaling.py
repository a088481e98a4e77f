"""A document in the form that the particle kernels read."""

import math
from typing import NamedTuple

import numpy as np

from ..._base.numerics.jit import allocator, inlined, kernel
from ..._base.numerics.lane_math import aligned_zeros, padded
from ..._base.numerics.lanes import prefetch
from ..._base.typing import Floats, Integers, Singles

# A topic this far below a word's best cannot matter under any allowed prior and length, and
# products with it would be subnormal, which some processors handle very slowly.
_NEGLIGIBLE = 1e-24
_FREE_ALPHA = 0.005  # From about here up, a Gibbs chain switches topics on and off freely.
_LEAST_MOBILITY = 0.01
_PER_CACHE_LINE = 8  # Numbers in float64.
_NEAR_OVERFLOW = 1e200  # A product past this is moved into a sum of logs.


class Document(NamedTuple):
    """The topic axis is padded to whole lanes, with topics that explain no word."""

    word_topic: Singles  #: Shape (words, topics), each row scaled to a maximum of 1.
    alpha: Singles
    counts: Integers
    tokens: Integers  #: Each word's row, as often as it occurs.
    n_topics: int  #: Without the padding.
    log_scale: float  #: The log of the rows' scales, over the rising factorial (a0)_n.
    mobility: float  #: See `mobility_under`.


@kernel
def mobility_under(mean_alpha: float) -> float:
    """Say, from 0.01 to 1, how freely a Gibbs chain moves between sets of topics.

    Under a tiny alpha, a word would rather join a topic that hardly explains it than open a
    new one, and the posterior breaks into many modes that short chains miss. The shortlists,
    the twist, the budget and the error bar all grow more cautious as this falls.
    """
    return min(1.0, max(_LEAST_MOBILITY, mean_alpha / _FREE_ALPHA))


def mobilities(priors: Floats) -> Floats:
    """Give each document's mobility, from priors in which merged topics have an alpha of 0."""
    means = priors.sum(axis=1) / np.count_nonzero(priors, axis=1)
    return np.array(list(map(mobility_under, means.tolist())))


@inlined
def _relative(probability: float, best: float) -> float:
    ratio = probability / best
    return ratio if ratio > _NEGLIGIBLE else 0.0


@allocator
def prepare(ids: Integers, counts: Integers, word_topic: Floats, alpha: Floats) -> Document:
    """Gather a document's words from the whole model, leaving out topics whose alpha is 0."""
    kept = np.empty(len(alpha), np.int64)
    n_topics = 0
    prior_sum = 0.0
    for topic in range(len(alpha)):
        if alpha[topic] > 0:
            kept[n_topics] = topic
            n_topics += 1
            prior_sum += alpha[topic]
    scaled = aligned_zeros(len(ids), padded(n_topics))
    prior = aligned_zeros(1, padded(n_topics))[0]
    for topic in range(len(prior)):
        prior[topic] = alpha[kept[topic]] if topic < n_topics else 1
    n_tokens = 0
    for count in counts:
        n_tokens += count
    tokens = np.empty(n_tokens, np.int64)
    log_scale = 0.0
    rising = 1.0  # The part of the rising factorial that is not yet in `log_scale`.
    position = 0
    as_integers = word_topic.view(np.int64)  # Same order, but their maximum vectorises.
    for word, word_id in enumerate(ids):
        coming_id = ids[min(word + 2, len(ids) - 1)]  # Its row is seldom in the cache.
        for topic in range(0, len(alpha), _PER_CACHE_LINE):
            prefetch(word_topic, (coming_id, topic))
        best_bits = 0
        for topic in range(len(alpha)):
            best_bits = max(best_bits, as_integers[word_id, topic])
        best = np.int64(best_bits).view(np.float64)
        if n_topics == len(alpha):  # Apart, so that the usual case vectorises.
            for topic in range(n_topics):
                scaled[word, topic] = _relative(word_topic[word_id, topic], best)
        else:
            for topic in range(n_topics):
                scaled[word, topic] = _relative(word_topic[word_id, kept[topic]], best)
        log_scale += counts[word] * math.log(best)
        for _ in range(counts[word]):
            rising *= prior_sum + position
            if rising > _NEAR_OVERFLOW:
                log_scale -= math.log(rising)
                rising = 1.0
            tokens[position] = word
            position += 1
    log_scale -= math.log(rising)
    mobility = mobility_under(prior_sum / n_topics)
    return Document(scaled, prior, counts, tokens, n_topics, log_scale, mobility)
