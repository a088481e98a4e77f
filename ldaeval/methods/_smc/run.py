"""The sampling loop: independent replicates, each with its own twist and order."""

import math
from typing import NamedTuple

import numpy as np

from ..._numerics.jit import allocator, kernel
from ..._numerics.lane_math import shuffle
from ..._numerics.lanes import WIDTH
from ..._typing import Floats, Integers, Keys, Singles
from .document import prepare
from .gibbs import empty_survey, make_chains, run_chains
from .particles import (
    Population,
    advance,
    empty_population,
    empty_proposal,
    reset_population,
    set_proposal,
)
from .resampling import empty_prospects, evaluate_twist, resample_if_uneven
from .shortlist import fill_shortlist
from .twist import empty_twist, fit_twist, order_tokens, pass_token

# A topic left in the bucket is badly served in the particles that have switched it on. That
# makes heavy tails, so the particles' shortlist is far longer than the chains'.
_CUTOFF = 0.001
_ALLOWANCE = 1.0
_CHECK_EVERY = 16  # Tokens between looks at the weights. It grows as the counts settle.
_NO_RECORD = np.empty((0, 0, 0), np.float32)


class Replicate(NamedTuple):
    """One unbiased estimate of Z."""

    log_estimate: float
    relative_variance: float  #: As judged from the replicate's own family tree; under 1.
    n_particles: int


def whole_lanes(n_particles: int) -> int:
    """Round a number of particles up to what the kernels work in."""
    return -(-int(n_particles) // WIDTH) * WIDTH


def run_replicates(
    counts: Integers,
    word_topic: Floats,
    alpha: Floats,
    n_particles: int,
    n_replicates: int,
    rng: np.random.Generator,
    record: Singles = _NO_RECORD,
) -> list[Replicate]:
    """Run the sampler. The arrays are C-ordered and writable, so that one compilation serves.

    A ``record`` of shape (replicates, topics + 1, particles) receives the final counts and,
    in its last row, the weights, which sum to 1 in each replicate.
    """
    n_particles = whole_lanes(n_particles)
    # This spends about as long on the twist as on the particles.
    n_sweeps = min(max(6, round(1.1 * math.sqrt(n_particles) + n_particles / 32)), 200)
    results = np.empty((n_replicates, 2))
    state = np.array([rng.bit_generator.random_raw()], np.uint64)
    _run(counts, word_topic, alpha, n_particles, n_sweeps, state, results, record)
    return [Replicate(estimate, variance, n_particles) for estimate, variance in results.tolist()]


@kernel
def _run(
    counts: Integers,
    word_topic: Floats,
    alpha: Floats,
    n_particles: int,
    n_sweeps: int,
    state: Keys,
    results: Floats,
    record: Singles,
) -> None:
    document = prepare(counts, word_topic, alpha)
    n_words, width = document.word_topic.shape
    chains, survey, twist = make_chains(document), empty_survey(document), empty_twist(width)
    population = empty_population(document.n_topics, n_particles)
    proposal, prospects = empty_proposal(n_words, width), empty_prospects(n_particles)
    for replicate in range(len(results)):
        shuffle(document.tokens, state)
        run_chains(document, chains, survey, n_sweeps, state)
        fit_twist(document, survey, twist)
        fill_shortlist(proposal.shortlist, document.word_topic, twist.size, _ALLOWANCE, _CUTOFF)
        reset_population(population)
        order = order_tokens(document, survey.shares, twist, state)
        log_estimate, next_check = document.log_scale, _CHECK_EVERY
        for position, word in enumerate(order):
            if position == next_check and position + 3 < len(order):
                evaluate_twist(prospects.log_twist, population.counts, document.alpha, twist)
                log_estimate += resample_if_uneven(population, prospects, state)
                next_check += _CHECK_EVERY + position // 256
            pass_token(twist, document.alpha, survey.shares, word)
            set_proposal(proposal, document, twist, word)
            log_estimate += advance(population, proposal, document, twist.rate, word, state)
        log_mean, variance = _summarise(population, prospects.weights)
        results[replicate, 0], results[replicate, 1] = log_estimate + log_mean, variance
        if len(record):
            for particle in range(n_particles):
                record[replicate, -1, particle] = prospects.weights[particle]
                for topic in range(document.n_topics):
                    record[replicate, topic, particle] = population.counts[topic, particle]


@allocator
def _summarise(population: Population, weights: Singles) -> tuple[float, float]:
    """Normalise the weights into ``weights``; give their log mean and its relative variance.

    Families with different founders are nearly independent, so the variance is the spread of
    the families' shares (Chan and Lai, 2013).
    """
    n_particles = len(weights)
    peak, total, variance = -np.inf, 0.0, 0.0
    for log_weight in population.log_weights:
        peak = max(peak, log_weight)
    families = np.zeros(n_particles)
    for particle in range(n_particles):
        weights[particle] = math.exp(population.log_weights[particle] - peak)
        families[population.founders[particle]] += weights[particle]
        total += weights[particle]
    for particle in range(n_particles):
        weights[particle] /= total
        excess = families[particle] / total - 1 / n_particles
        variance += excess * excess
    return peak + math.log(total / n_particles), variance
