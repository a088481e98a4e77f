"""The default method: exact where that is cheaper, otherwise sampled until the error is small."""

import math
from collections.abc import Iterator

import numpy as np

from .._base.checks import check_number, check_whole
from .._base.numerics.lanes import WIDTH
from .._base.numerics.mixture import Mixture
from .._base.typing import Flags, Floats, Integers, Keys
from ..priors import LogisticNormal
from ._batch import Batch
from ._copies import TANGLED, family_table, merge_copies, with_slack
from ._exact import exact_cost, exact_log_likelihood
from ._logistic.run import sample_posteriors
from ._method import MISSED_TARGET, Estimate, doubted, misses
from ._sequential import ParticleMethod
from ._smc.pooling import pool
from ._smc.run import N_FIGURES, run_replicates, whole_lanes
from ._smc.scaling import mobilities, mobility_under
from ._switching.likelihood import is_within_precision
from ._switching.run import anneal
from ._switching.schedule import MANY_TOPICS, schedule_for

_REPLICATES = 2  # In each round.
_PARTICLES_TIMES_TARGET = 56  # A first replicate has 112 particles at the default target.
_LARGEST_FIRST_REPLICATE = 1536
_LARGEST_REPLICATE = 8192  # Past this the counts leave the cache, and more replicates are better.
_OPERATIONS_PER_PARTICLE = 25  # For one token, in the units of `exact_cost`.
_SHORT = 20  # Tokens. Up to here particles are the cheaper, however small alpha is.
#: With many topics under a smaller mean alpha, particles miss modes of a longer document without a
#: sign. Annealing takes about as long there, and has half the error.
_SPARSE_ALPHA = 0.05
_LONG = 500
_LOST = 0.5  # If two rounds leave a larger error, more particles are a poor remedy.
_PARTICLES_PER_ROUND = 200  # A first round of annealing counts as so many, against the cap.
_PARTICLES_PER_STEP = 3  # Under a logistic normal, a step of annealing counts as so many.


class Auto(ParticleMethod):
    """The default (``"auto"``): exact where that is cheaper, otherwise twisted SMC.

    Every sampled document gets a first round of two replicates. Those whose standard error is
    over the target get further rounds, each twice the size of the last. Where particles do
    badly, the document is annealed instead: under a mean alpha below 0.005, if it is long and
    the topics are many, among near copies of topics, and when two rounds leave a large error.

    Under a logistic-normal prior, it fits a Student t to each document's posterior and draws from
    that. Where importance sampling is not enough, it anneals the draws, in longer and longer
    rounds until the error is under the target.

    Parameters
    ----------
    target_error : float, default=0.5
        The goal for each document's standard error, in nats. Most documents end far below
        it. A smaller goal also enlarges the first round.
    max_particles : int, default=3000
        The most particles to spend on a document, over all rounds; at least 48. Annealing
        gets a like amount of work. A document that misses the goal is marked unreliable.
    """

    __module__ = "ldaeval.methods"

    def __init__(self, target_error: float = 0.5, max_particles: int = 3000) -> None:
        self.target_error = target_error
        self.max_particles = max_particles

    def _check_parameters(self) -> None:
        check_number("target_error", self.target_error, 0, math.inf)
        check_whole("max_particles", self.max_particles, 3 * WIDTH)

    def _sample(self, batch: Batch) -> list[Estimate]:
        priors, slack, tangled = merge_copies(batch)
        states = batch.states()
        lengths = batch.sums(batch.counts)
        exact_costs = _exact_costs(priors, lengths)
        mobility = mobilities(priors)
        needs_annealing = tangled | _has_separate_modes(priors, lengths, mobility)
        tangled_but_not_annealed: list[int] = []
        estimates: dict[int, Estimate] = {}
        rows = np.arange(len(batch))  # The documents that are not finished.
        runs = np.empty((len(batch), 0, N_FIGURES))  # Their replicates so far.

        for number, size in enumerate(self._round_sizes(mobility_under(batch.alpha.mean()))):
            round_costs = _OPERATIONS_PER_PARTICLE * _REPLICATES * size * lengths[rows]
            is_exact = exact_costs[rows] <= round_costs
            for row in rows[is_exact].tolist():
                estimates[row] = _exact(batch, row, priors[row])

            for row in rows[needs_annealing[rows] & ~is_exact].tolist():
                if is_within_precision(*batch.row(row), priors[row]):
                    state = states[row : row + 1]
                    estimates[row] = self._anneal(batch, row, priors[row], state, tangled[row])
                else:
                    needs_annealing[row] = False
                    if tangled[row]:
                        tangled_but_not_annealed.append(row)

            needs_particles = ~(is_exact | needs_annealing[rows])
            rows = rows[needs_particles]
            runs = runs[needs_particles]
            if not len(rows):
                break
            own_states = states[rows]  # A copy, which the sampler advances.
            fresh = run_replicates(batch.subset(rows), priors[rows], own_states, size, _REPLICATES)
            states[rows] = own_states
            runs = np.concatenate([runs, fresh], axis=1)
            pooled = pool(runs, lengths[rows], mobility[rows])
            estimates.update(zip(rows.tolist(), pooled, strict=True))

            if number > 0:
                needs_annealing[rows] = [misses(estimate, _LOST) for estimate in pooled]
            unfinished = np.array([misses(estimate, self.target_error) for estimate in pooled])
            rows = rows[unfinished]
            runs = runs[unfinished]

        for row in rows.tolist():
            estimates[row] = doubted(estimates[row], MISSED_TARGET)
        for row in tangled_but_not_annealed:
            estimates[row] = doubted(estimates[row], TANGLED)
        return [with_slack(estimates[row], slack[row]) for row in range(len(batch))]

    def _under_logistic_normal(self, batch: Batch, prior: LogisticNormal) -> list[Estimate]:
        most_steps = self.max_particles // _PARTICLES_PER_STEP
        samples = sample_posteriors(batch, prior, self.target_error, most_steps)
        return [sample.estimate for sample in samples]

    def _anneal(
        self, batch: Batch, row: int, prior: Floats, state: Keys, tangled: bool
    ) -> Estimate:
        counts, word_topic = batch.row(row)
        kept = prior > 0
        document = Mixture(counts, word_topic.compress(kept, axis=1).T)
        families = family_table(batch.families[kept])
        budget = self.max_particles / _PARTICLES_PER_ROUND
        schedule = schedule_for(int(kept.sum()), tangled)
        return anneal(document, prior[kept], families, state, self.target_error, budget, schedule)

    def _round_sizes(self, mobility: float) -> Iterator[int]:
        """Give the particles of each replicate, round by round, within the cap."""
        left = self.max_particles // (_REPLICATES * WIDTH) * WIDTH
        wanted = _PARTICLES_TIMES_TARGET / self.target_error / math.sqrt(mobility)
        size = whole_lanes(math.ceil(min(wanted, _LARGEST_FIRST_REPLICATE)))
        while left > 0:
            yield min(size, left)
            left -= size
            size = min(2 * size, _LARGEST_REPLICATE)


def _has_separate_modes(priors: Floats, lengths: Integers, mobility: Floats) -> Flags:
    """Say for which documents the prior alone makes annealing the better sampler."""
    n_topics = np.count_nonzero(priors, axis=1)
    is_sparse = (n_topics > MANY_TOPICS) & (priors.sum(axis=1) < _SPARSE_ALPHA * n_topics)
    is_stuck = mobility < 1
    return (is_stuck & (lengths > _SHORT)) | (is_sparse & (lengths > _LONG))


def _exact_costs(priors: Floats, lengths: Integers) -> Floats:
    """Give the cost of each document's exact value, with its merged topics left out."""
    n_topics = np.count_nonzero(priors, axis=1)
    return np.array(list(map(exact_cost, n_topics.tolist(), lengths.tolist())))


def _exact(batch: Batch, row: int, prior: Floats) -> Estimate:
    counts, word_topic = batch.row(row)
    kept = prior > 0
    merged = np.ascontiguousarray(word_topic[:, kept])
    return Estimate(exact_log_likelihood(counts, merged, prior[kept]), 0.0)
