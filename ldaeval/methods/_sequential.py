"""Twisted sequential Monte Carlo with a fixed budget."""

from dataclasses import replace

import numpy as np

from .._checks import check_whole
from .._typing import Floats, Integers
from ._base import Estimate, Method, kernel_arrays
from ._smc.document import merge_twins
from ._smc.pooling import pool
from ._smc.run import run_replicates

_MOST_PARTICLES = 2**20  # In one replicate.
_LARGEST_TRUSTED_ERROR = 0.75
_POSTERIOR_PARTICLES, _POSTERIOR_REPLICATES = 64, 2


class SequentialMonteCarlo(Method):
    """Twisted sequential Monte Carlo (``"smc"``), with the same effort for every token.

    Particles give the tokens topics one after another, steered by a look-ahead that short
    Gibbs chains supply. The estimate of the likelihood is unbiased.

    Parameters
    ----------
    n_particles : int, default=128
        Particles in each replicate, rounded up to a multiple of 16. More particles also
        bring longer Gibbs chains.
    n_replicates : int, default=4
        Independent runs, each with its own look-ahead and order of tokens.
    """

    def __init__(self, n_particles: int = 128, n_replicates: int = 4) -> None:
        self.n_particles = n_particles
        self.n_replicates = n_replicates

    def _check_parameters(self) -> None:
        check_whole("n_particles", self.n_particles, 1, _MOST_PARTICLES)
        check_whole("n_replicates", self.n_replicates)

    def estimate(
        self, counts: np.ndarray, topic_word: Floats, alpha: Floats, rng: np.random.Generator
    ) -> Estimate:
        """Estimate one document's log-likelihood; see `Method.estimate`."""
        counts, word_topic, alpha = kernel_arrays(counts, topic_word, alpha)
        word_topic, alpha = merge_twins(word_topic, alpha)
        runs = run_replicates(counts, word_topic, alpha, self.n_particles, self.n_replicates, rng)
        estimate = pool(runs, int(counts.sum()))
        if estimate.std_error > _LARGEST_TRUSTED_ERROR:
            return replace(estimate, doubt="the replicates disagree")
        return estimate


def draw_topic_counts(
    counts: Integers, topic_word: Floats, alpha: Floats, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Draw a weighted sample, of shape (topics, draws), of the posterior's topic counts.

    A word that no topic can produce says nothing about the topics, and is left out.
    """
    possible = topic_word.any(axis=0)
    if not possible.any():
        return np.zeros((len(alpha), 1)), np.ones(1)
    record = np.empty((_POSTERIOR_REPLICATES, len(alpha) + 1, _POSTERIOR_PARTICLES), np.float32)
    arrays = kernel_arrays(counts[possible], topic_word[:, possible], alpha)
    runs = run_replicates(*arrays, _POSTERIOR_PARTICLES, _POSTERIOR_REPLICATES, rng, record)
    log_estimates = np.array([run.log_estimate for run in runs])
    weights = (record[:, -1] * np.exp(log_estimates - log_estimates.max())[:, None]).ravel()
    return np.concatenate(record[:, :-1], axis=1, dtype=np.float64), weights / weights.sum()
