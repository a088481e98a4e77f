"""A document in the form that the particle kernels read."""

import math
from typing import NamedTuple

import numpy as np

from ..._numerics.jit import allocator, kernel
from ..._numerics.lane_math import aligned_zeros, padded
from ..._typing import Floats, Integers, Singles

# A topic this far below a word's best cannot matter under any allowed prior and length, and
# products with it would be subnormal, which some processors handle very slowly.
_NEGLIGIBLE = 1e-24


class Document(NamedTuple):
    """The topic axis is padded to whole lanes, with topics that explain no word."""

    word_topic: Singles  #: Shape (words, topics), each row scaled to a maximum of 1.
    alpha: Singles
    counts: Integers
    tokens: Integers  #: Each word's row, as often as it occurs.
    n_topics: int  #: Without the padding.
    log_scale: float  #: The log of the rows' scales, over the rising factorial (a0)_n.


@allocator
def prepare(counts: Integers, word_topic: Floats, alpha: Floats) -> Document:
    n_words, n_topics = word_topic.shape
    scaled = aligned_zeros(n_words, padded(n_topics))
    prior = aligned_zeros(1, padded(n_topics))[0]
    prior_sum = 0.0
    for topic in range(len(prior)):
        prior[topic] = alpha[topic] if topic < n_topics else 1
        prior_sum += alpha[topic] if topic < n_topics else 0
    n_tokens = 0
    for count in counts:
        n_tokens += count
    tokens = np.empty(n_tokens, np.int64)
    log_scale, position = 0.0, 0
    as_integers = word_topic.view(np.int64)  # Same order, but their maximum vectorises.
    for word in range(n_words):
        best_bits = 0
        for topic in range(n_topics):
            best_bits = max(best_bits, as_integers[word, topic])
        best = np.int64(best_bits).view(np.float64)
        for topic in range(n_topics):
            relative = word_topic[word, topic] / best
            scaled[word, topic] = relative if relative > _NEGLIGIBLE else 0
        log_best = math.log(best)
        for _ in range(counts[word]):
            log_scale += log_best - math.log(prior_sum + position)
            tokens[position] = word
            position += 1
    return Document(scaled, prior, counts, tokens, n_topics, log_scale)


def merge_twins(word_topic: Floats, alpha: Floats) -> tuple[Floats, Floats]:
    """Merge the topics that agree on every word of the document, adding up their priors.

    This leaves the likelihood as it is, and spares the sampler modes that are mere copies.
    """
    merged = np.array(alpha)
    if _pool_priors(word_topic.view(np.uint64), merged):
        kept = merged > 0
        return np.ascontiguousarray(word_topic[:, kept]), merged[kept]
    return word_topic, merged


@kernel
def _pool_priors(word_topic_bits: np.ndarray, alpha: Floats) -> bool:
    """Move each twin's prior onto the first of its kind. Say whether there was a twin."""
    n_words, n_topics = word_topic_bits.shape
    hashes = np.zeros(n_topics, np.uint64)
    for word in range(n_words):
        for topic in range(n_topics):
            mixed = (hashes[topic] ^ word_topic_bits[word, topic]) * np.uint64(0x9E3779B97F4A7C15)
            hashes[topic] = mixed ^ (mixed >> np.uint64(32))
    owners = np.zeros(2 * n_topics, np.int64)  # A hash table of topic + 1.
    found = False
    for topic in range(n_topics):
        slot = np.int64(hashes[topic] % np.uint64(len(owners)))
        while owners[slot] and hashes[owners[slot] - 1] != hashes[topic]:
            slot = (slot + 1) % len(owners)
        if owners[slot]:
            alpha[owners[slot] - 1] += alpha[topic]
            alpha[topic] = 0
            found = True
        else:
            owners[slot] = topic + 1
    return found
