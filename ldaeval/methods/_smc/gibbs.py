"""Sixteen short Gibbs chains, one to a lane, that survey a document's posterior.

Only the twist uses what they find, so they need not converge. They must disagree wherever the
posterior has several modes, or the twist would steer every particle into one of them.
"""

import math
from typing import NamedTuple

import numpy as np

from ..._numerics.jit import allocator, step
from ..._numerics.lane_math import aligned_zeros, exp, random_bits, random_stride, row_dot
from ..._numerics.lanes import (
    WIDTH,
    Lanes,
    bits,
    lane_max,
    lane_numbers,
    lane_sum,
    lattice,
    load,
    splat,
    store,
    where,
)
from ..._utils.typing import Floats, Keys, Singles
from .scaling import Document
from .shortlist import Shortlist, empty_shortlist, fill_shortlist

_CUTOFF = 0.02  # The chains ignore topics with less than this share of a word's best.
_BURN_IN = 0.55  # The share of the sweeps that is not recorded.
_COOLING = 0.7  # The share of the burn-in over which the extra prior fades.


class Chains(NamedTuple):
    """The chains' state."""

    shortlist: Shortlist
    choices: Singles  #: Shape (tokens, lanes): each token's place in its word's shortlist.
    counts: Singles  #: Shape (topics, lanes).
    weights: Singles  #: Shape (topics, lanes): scratch for one token.


class Survey(NamedTuple):
    """What the chains found, averaged over the recorded sweeps."""

    shares: Floats  #: Shape (words, topics): how many of a word's tokens each topic takes.
    mean: Singles  #: Of each topic's count, across the chains.
    variance: Singles
    least: Singles


@allocator
def make_chains(document: Document) -> Chains:
    n_words, width = document.word_topic.shape
    n_tokens = len(document.tokens)
    shortlist = empty_shortlist(n_words, width)
    # The sizes are rough, and by more in a long document: give every topic some credit.
    allowance = max(1.0, math.sqrt(n_tokens / 100))
    fill_shortlist(shortlist, document, _rough_sizes(document), allowance, _CUTOFF)
    counts, weights = aligned_zeros(width, WIDTH), aligned_zeros(width, WIDTH)
    return Chains(shortlist, aligned_zeros(n_tokens, WIDTH), counts, weights)


@allocator
def empty_survey(document: Document) -> Survey:
    moments = aligned_zeros(3, len(document.alpha))
    return Survey(np.empty(document.word_topic.shape), moments[0], moments[1], moments[2])


@allocator
def _rough_sizes(document: Document) -> Singles:
    """Guess the topics' counts by two steps of EM, too few to commit to one mode."""
    word_topic, alpha = document.word_topic, document.alpha
    scratch = aligned_zeros(2, len(alpha))
    sizes, gradient = scratch[0], scratch[1]
    for topic in range(len(alpha)):
        sizes[topic] = alpha[topic] + 1
    for _ in range(2):
        for word in range(len(word_topic)):
            factor = document.counts[word] / row_dot(word_topic, word, sizes)
            for first in range(0, len(alpha), WIDTH):
                store(
                    gradient,
                    first,
                    load(gradient, first) + factor * load(word_topic, (word, first)),
                )
        for topic in range(len(alpha)):
            sizes[topic] = alpha[topic] + sizes[topic] * gradient[topic] + 0.2
            gradient[topic] = 0
    return sizes


@step
def run_chains(
    document: Document, chains: Chains, survey: Survey, n_sweeps: int, state: Keys
) -> None:
    """Start the chains afresh, and fill in the survey."""
    _reset(chains, survey)
    n_burned = round(_BURN_IN * n_sweeps)
    # An extra prior, fading to nothing, lets topics switch on and off at first. It differs
    # between lanes, from 1 to 0.05, so that some chains share words out and others do not.
    heat = exp(lane_numbers() * -0.2)
    for sweep in range(n_sweeps):
        left = max(0.0, 1 - sweep / (_COOLING * n_burned))
        weight = 0.0 if sweep < n_burned else 1 / (n_sweeps - n_burned)
        _sweep(document, chains, heat * (left * left), survey.shares, weight / WIDTH, state)
        if weight:
            _record_counts(chains.counts, survey, weight)


@step
def _reset(chains: Chains, survey: Survey) -> None:
    for token in range(len(chains.choices)):
        store(chains.choices, (token, 0), -1)
    for topic in range(len(chains.counts)):
        store(chains.counts, (topic, 0), 0)
        survey.mean[topic] = survey.variance[topic] = survey.least[topic] = 0
    for word in range(len(survey.shares)):
        for first in range(0, len(chains.counts), WIDTH):
            store(survey.shares, (word, first), 0)


@step
def _sweep(
    document: Document, chains: Chains, heat: Lanes, shares: Floats, weight: float, state: Keys
) -> None:
    """Redraw every token's topic, adding its probabilities to ``shares`` with this weight."""
    (topics, lengths), choices, counts, weights = chains
    for token, word in enumerate(document.tokens):
        previous, total = load(choices, (token, 0)), splat(0)
        for place in range(lengths[word]):
            topic = topics[word, place]
            count = load(counts, (topic, 0))
            count = where(previous == 0, count - 1, count)
            option = (count + heat + document.alpha[topic]) * document.word_topic[word, topic]
            store(counts, (topic, 0), count)
            store(weights, (place, 0), option)
            total, previous = total + option, previous - 1
        threshold = total * lattice(random_bits(state), random_stride(state, WIDTH))
        below, choice = splat(0), splat(-1)
        for place in range(lengths[word]):
            topic = topics[word, place]
            above, reached = below + load(weights, (place, 0)), below <= threshold
            count = load(counts, (topic, 0))
            store(counts, (topic, 0), where(reached & (threshold < above), count + 1, count))
            below, choice = above, where(reached, choice + 1, choice)
        store(choices, (token, 0), choice)
        if weight:
            scale = weight / total
            for place in range(lengths[word]):
                shares[word, topics[word, place]] += lane_sum(load(weights, (place, 0)) * scale)


@step
def _record_counts(counts: Singles, survey: Survey, weight: float) -> None:
    for topic in range(len(counts)):
        count = load(counts, (topic, 0))
        if not bits(splat(0) < count):
            continue
        mean = lane_sum(count) / WIDTH
        survey.mean[topic] += weight * mean
        survey.variance[topic] += weight * lane_sum((count - mean) * (count - mean)) / WIDTH
        survey.least[topic] -= weight * lane_max(0 - count)
