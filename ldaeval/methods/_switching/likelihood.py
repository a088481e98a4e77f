"""A document's log-likelihood, sum_w n_w log(sum_k x_k phi_kw), for sixteen chains at once.

Logarithms are the cost, so the words are put in groups that share a count, and each group takes
the logarithm of one product. After every bundle of eight words its exponent is set aside, to keep
it within float32. Rounding only steers the chains: their weights end with the exact likelihood.
"""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ..._base.numerics.jit import inlined, step
from ..._base.numerics.lane_math import log
from ..._base.numerics.lanes import (
    Lanes,
    bits,
    lane_max,
    load,
    maximum,
    minimum,
    nearest_exponent,
    nearest_mantissa,
    splat,
    store,
)
from ..._base.numerics.mixture import Mixture
from ..._base.typing import Floats, Integers, Singles

_BUNDLE = 8
_COST_OF_GROUP = 16  # In words: its logarithm, and the filling of its last bundle.
_FLOOR = 1e-7  # Under each word's sum, so that a chain which lacks a needed topic can recover.
_LEAST_PRODUCT = 1e-36  # These two keep a product within float32.
_LARGEST_PRODUCT = 1e36
_NEGLIGIBLE = 1e-12  # A product with a smaller number could be subnormal, and slow.


class Words(NamedTuple):
    """Bundles are filled up with words that no topic has, and whose floor is 1."""

    topic_word: Singles  #: Scaled so that a word's sum is about 1 if all topics are of one size.
    floor: Singles
    edges: Integers  #: The bundles at which the groups start, and at which the last one ends.
    counts: Singles  #: Of each group's words.
    centres: Singles  #: Taken off each group's logarithm, to keep the total small and precise.


def is_within_precision(counts: Integers, word_topic: Floats, alpha: Floats) -> bool:
    """Say whether switching a topic on for one word is always likelier than the floor makes out."""
    switching_on = word_topic @ alpha
    well_over_floor = 10 * _FLOOR * counts.sum() * word_topic.mean(axis=1)
    return bool((switching_on > well_over_floor).all())


def lay_out(document: Mixture, may_repeat: bool = False) -> Words:
    """Bundle the words. With ``may_repeat``, a word may stand once for each of its tokens."""
    groups = _by_count(document.counts, may_repeat)
    counts = sorted(groups)
    n_topics, filler = document.scaled.shape  # The filler is a word after the last.
    words: list[int] = []
    edges = [0]
    for count in counts:
        words += groups[count]
        n_fillers = -len(words) % _BUNDLE
        words += [filler] * n_fillers
        edges.append(len(words) // _BUNDLE)

    word_topic = np.zeros((filler + 1, n_topics), np.float32)
    scales = document.scaled.mean(axis=0) * document.n_tokens
    word_topic[:filler] = document.scaled.T / scales[:, None]
    word_topic *= word_topic > _NEGLIGIBLE
    order = np.array(words)
    return Words(
        topic_word=np.ascontiguousarray(word_topic[order].T),
        floor=np.where(order == filler, 1, _FLOOR).astype(np.float32),
        edges=np.array(edges, np.int64),
        counts=np.array(counts, np.float32),
        centres=np.zeros(len(counts), np.float32),
    )


def _by_count(counts: Floats, may_repeat: bool) -> dict[float, list[int]]:
    """Group the words. If allowed, repeat those whose group is not worth its logarithm."""
    groups = defaultdict(list)
    for word, count in enumerate(counts.tolist()):
        groups[count].append(word)
    if may_repeat:
        for count in list(groups):
            n_repeats = (count - 1) * len(groups[count])
            if count.is_integer() and 0 < n_repeats <= _COST_OF_GROUP:
                groups[1.0] += groups.pop(count) * int(count)
    return groups


@step
def add_up(sums: Singles, words: Words, sizes: Singles) -> None:
    """Compute each word's sum afresh, since updates drift, and centre the groups on it."""
    for word in range(len(sums)):
        store(sums, (word, 0), words.floor[word])
    for topic in range(len(sizes)):
        shift(sums, words, words.topic_word[topic], load(sizes, (topic, 0)))
    for group in range(len(words.counts)):
        words.centres[group] = lane_max(_log_product(sums, words, group, words.floor, splat(0)))


@inlined
def log_likelihood(sums: Singles, words: Words, row: Singles, change: Lanes) -> Lanes:
    """Give it, up to a constant, as it would be with ``change * row`` added to the sums."""
    total = splat(0)
    for group in range(len(words.counts)):
        centred = _log_product(sums, words, group, row, change) - words.centres[group]
        total = total + centred * words.counts[group]
    return total


@inlined
def shift(sums: Singles, words: Words, row: Singles, change: Lanes) -> None:
    """Add ``change * row`` to the sums."""
    if bits(splat(0) < maximum(change, 0 - change)):
        for word in range(len(sums)):
            moved = load(sums, (word, 0)) + change * row[word]
            store(sums, (word, 0), maximum(moved, words.floor[word]))


@inlined
def _log_product(sums: Singles, words: Words, group: int, row: Singles, change: Lanes) -> Lanes:
    """Give the log of the product of a group's sums, with ``change * row`` added to them."""
    mantissa = splat(1)
    exponents = splat(0)
    for bundle in range(words.edges[group], words.edges[group + 1]):
        even = splat(1)  # Two products, so that neither waits for the other.
        odd = splat(1)
        for pair in range(_BUNDLE // 2):
            word = np.uint64(bundle * _BUNDLE + 2 * pair)  # Unsigned, so that it cannot wrap.
            even = even * (load(sums, (word, 0)) + change * row[word])
            word += np.uint64(1)
            odd = odd * (load(sums, (word, 0)) + change * row[word])
        product = mantissa * minimum(maximum(even * odd, _LEAST_PRODUCT), _LARGEST_PRODUCT)
        mantissa = nearest_mantissa(product)
        exponents = exponents + nearest_exponent(product)
    return log(mantissa) + exponents * math.log(2)
