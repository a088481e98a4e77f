"""Which topics matter to which word.

Most words have real weight in a few topics. Working through a shortlist of those makes the
cost of a token nearly independent of the number of topics.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..._base.numerics.jit import allocator, step
from ..._base.numerics.lanes import WIDTH, bits, lane_max, load, lowest_bit, maximum, splat
from .scaling import Document

#: Topics are listed so many at a time, since the end of each such list is hard to predict. Their
#: flags must fit in an integer, short of its sign.
_FLAGS = 3 * WIDTH


class Shortlist(NamedTuple):
    """The topics of word ``v`` are ``topics[v, :lengths[v]]``."""

    topics: NDArray[np.uint32]
    lengths: NDArray[np.int64]


@allocator
def empty_shortlist(n_words: int, n_topics: int) -> Shortlist:
    return Shortlist(np.empty((n_words, n_topics), np.uint32), np.empty(n_words, np.int64))


@step
def fill_shortlist(
    shortlist: Shortlist,
    document: Document,
    sizes: NDArray[np.float32],
    allowance: float,
    cutoff: float,
) -> None:
    """List the topics whose weight ``phi (size + allowance)`` is over ``cutoff`` times the best.

    The cutoff is lowered for a document whose chains are stuck.
    """
    word_topic = document.word_topic
    lowered = cutoff * document.mobility * document.mobility
    n_words, width = word_topic.shape
    for word in range(n_words):
        best = splat(0)
        for first in range(0, width, WIDTH):
            weights = load(word_topic, (word, first)) * (load(sizes, first) + allowance)
            best = maximum(best, weights)
        bar = lowered * lane_max(best)
        length = 0
        for start in range(0, width, _FLAGS):
            listed = 0
            for first in range(start, min(start + _FLAGS, width), WIDTH):
                weights = load(word_topic, (word, first)) * (load(sizes, first) + allowance)
                listed |= bits(bar < weights) << (first - start)
            while listed:
                shortlist.topics[word, length] = start + lowest_bit(listed)
                length += 1
                listed &= listed - 1  # Clears the lowest bit.
        shortlist.lengths[word] = length
