"""One estimate, with an error and a verdict, from several replicates."""

import math
from collections.abc import Sequence

from .._base import Estimate
from .run import Replicate

# Where one family holds most of the weight in every replicate, the replicates can agree and
# still all be too low.
_COLLAPSED = 0.6
_ROUNDING_PER_TOKEN = 3e-7  # A bound on what float32 does to each token's log probability.


def pool(replicates: Sequence[Replicate], n_tokens: int) -> Estimate:
    """Average the replicates' estimates of Z, weighted by their numbers of particles.

    The variance is the larger of two estimates. The spread between replicates sees a mode that
    only some of them found, but is noisy. Their family trees are steady, but blind to that.
    """
    n_replicates = len(replicates)
    n_particles = sum(replicate.n_particles for replicate in replicates)
    peak = max(replicate.log_estimate for replicate in replicates)
    mean = sum(r.n_particles * math.exp(r.log_estimate - peak) for r in replicates) / n_particles
    log_mean = peak + math.log(mean)
    between = within = collapse = log_spread = 0.0
    for log_estimate, variance, size in replicates:
        share, ratio = size / n_particles, math.exp(log_estimate - log_mean)
        between += share * (ratio - 1) ** 2 / max(n_replicates - 1, 1)
        within += (share * ratio) ** 2 * variance
        collapse += share * ratio * variance
        log_spread += share * (log_estimate - log_mean) ** 2
    relative = max(between, within)
    # A relative variance cannot pass 1, which it nears when one replicate has all the weight.
    # The error of the log is then bounded only by how far apart the replicates lie.
    variance = min(relative / max(1 - relative, 1e-9), max(log_spread, 2 * relative))
    return Estimate(
        log_mean,
        math.hypot(math.sqrt(variance), _ROUNDING_PER_TOKEN * n_tokens),
        doubt="nearly all particles descend from one ancestor" if collapse > _COLLAPSED else None,
        degrees_of_freedom=3.0 * n_replicates,
    )
