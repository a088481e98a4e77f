"""The default method: exact where that is cheaper, otherwise SMC until the error is small."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .._checks import check_number, check_whole
from .._numerics.lanes import WIDTH
from .._typing import Floats
from ._base import Estimate, Method, kernel_arrays
from ._exact import exact_cost, exact_log_likelihood
from ._smc.document import merge_twins
from ._smc.pooling import pool
from ._smc.run import Replicate, run_replicates, whole_lanes

_REPLICATES = 3  # In each round.
_LARGEST_REPLICATE = 8192  # Past this the counts leave the cache, and more replicates are better.
_OPERATIONS_PER_PARTICLE = 25  # For one token, in the units of `exact_cost`.


class Auto(Method):
    """The default (``"auto"``): exact where that is cheaper, otherwise twisted SMC.

    Every sampled document gets a first round of three replicates. Those whose standard
    error is over the target get further rounds, each twice the size of the last.

    Parameters
    ----------
    target_error : float, default=0.5
        The goal for each document's standard error, in nats. Most documents end far below
        it. A smaller goal also enlarges the first round.
    max_particles : int, default=3000
        The most particles to spend on a document, over all rounds; at least 48. A document
        that misses the goal with these is marked unreliable.
    """

    def __init__(self, target_error: float = 0.5, max_particles: int = 3000) -> None:
        self.target_error = target_error
        self.max_particles = max_particles

    def _check_parameters(self) -> None:
        check_number("target_error", self.target_error, 0, math.inf)
        check_whole("max_particles", self.max_particles, _REPLICATES * WIDTH)

    def estimate(
        self, counts: np.ndarray, topic_word: Floats, alpha: Floats, rng: np.random.Generator
    ) -> Estimate:
        """Estimate one document's log-likelihood; see `Method.estimate`."""
        counts, word_topic, alpha = kernel_arrays(counts, topic_word, alpha)
        word_topic, alpha = merge_twins(word_topic, alpha)
        n_tokens = int(counts.sum())
        cost = exact_cost(len(alpha), n_tokens)
        replicates: list[Replicate] = []
        for size in self._round_sizes():
            if cost <= _OPERATIONS_PER_PARTICLE * _REPLICATES * size * n_tokens:
                return Estimate(exact_log_likelihood(counts, word_topic, alpha), 0.0)
            replicates += run_replicates(counts, word_topic, alpha, size, _REPLICATES, rng)
            estimate = pool(replicates, n_tokens)
            if estimate.std_error <= self.target_error and not estimate.doubt:
                return estimate
        missed = "the standard error is over target_error after max_particles"
        return replace(estimate, doubt=estimate.doubt or missed)

    def _round_sizes(self) -> Iterator[int]:
        """Give the particles of each replicate, round by round, within the cap."""
        left = self.max_particles // (_REPLICATES * WIDTH) * WIDTH
        size = whole_lanes(math.ceil(min(32 / self.target_error, 1024)))
        while left > 0:
            yield min(size, left)
            left -= size
            size = min(2 * size, _LARGEST_REPLICATE)
