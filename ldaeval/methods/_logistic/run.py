"""Rounds of chains, each longer than the last, until a document's error is small."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ..._numerics.lanes import WIDTH
from ..._numerics.mixture import Mixture
from ..._numerics.weights import WeightSummary, reweight
from ..._utils.typing import Floats, Keys
from ...priors import LogisticNormal
from .._base import MISSED_TARGET, Estimate
from .._batch import Batch
from .._draws import judge
from .chains import log_constant, run_chains
from .density import LEAST_PRECISE, Normal, lay_out_prior, lay_out_words
from .fit import fit_proposal
from .precise import Posterior

_FIT_STEPS = 6
_RUNS, _IMPORTANCE_RUNS = 4, 32  # Of sixteen chains, or draws, each.
_FEW_TOPICS = 10  # With more, importance sampling is hardly ever enough.
_STEPS_TIMES_TARGET = 12  # The first round of annealing has 24 steps at the default target.
_FEWEST_STEPS, _GROWTH = 8, 3
_ROUNDING_PER_TOKEN = 3e-7  # A bound on what float32 does to each token's log probability.
# Under a larger variance of the log-odds, most of the posterior can lie on a plateau that is too
# far from the mode for any chain to find. Fitted models have variances under about 20.
_WIDEST_VARIANCE = 400.0
_TOO_WIDE = f"the prior is too wide to sample, with a variance over {_WIDEST_VARIANCE:g}"
_PRECISE_BLOCK, _PRECISE_BLOCKS = 500, 40


class Sample(NamedTuple):
    """A weighted sample of the posterior, and the estimate that its weights give."""

    estimate: Estimate
    weights: Floats  #: They sum to 1.
    proportions: np.ndarray  #: Shape (topics, draws).


def sample_posteriors(
    batch: Batch, prior: LogisticNormal, target: float, most_steps: int
) -> Iterator[Sample]:
    """Sample each document's posterior. A word that no topic can produce is left out.

    Rounds go on until one has an error under ``target`` and no doubt, or until ``most_steps``
    steps of annealing are spent. Only the last round counts.
    """
    too_wide = prior.covariance.diagonal().max() > _WIDEST_VARIANCE
    normal = None if too_wide else lay_out_prior(prior.mean, prior.covariance)
    plan, states = list(_plan(len(prior.mean) + 1, target, most_steps)), batch.states()
    for row in range(len(batch)):
        counts, word_topic = batch.row(row)
        possible = word_topic.any(axis=1)
        document, state = Mixture(counts[possible], word_topic[possible].T), states[row : row + 1]
        precisely = partial(_sample_precisely, document, prior, batch.generator(row))
        rounds = _rounds(document, normal, plan, state, precisely) if normal else [precisely()]
        for sample in rounds:
            estimate = sample.estimate
            if estimate.std_error <= target and not estimate.doubt:
                break
        if doubt := _TOO_WIDE if too_wide else estimate.doubt:
            headroom = document.mode.headroom(estimate.log_likelihood)
            estimate = replace(estimate, doubt=doubt, shortfall=headroom)
        elif estimate.std_error > target:
            estimate = replace(estimate, doubt=MISSED_TARGET)
        yield sample._replace(estimate=estimate)


def _plan(n_topics: int, target: float, most_steps: int) -> Iterator[int]:
    """Give each round's steps. One step is importance sampling; the last round takes the rest."""
    if n_topics <= _FEW_TOPICS:
        yield 1
    n_steps = max(math.ceil(min(_STEPS_TIMES_TARGET / target, most_steps)), _FEWEST_STEPS)
    while most_steps >= (1 + _GROWTH) * n_steps:
        yield n_steps
        most_steps, n_steps = most_steps - n_steps, _GROWTH * n_steps
    yield most_steps


def _rounds(
    document: Mixture, prior: Normal, plan: list[int], state: Keys, precisely: Callable[[], Sample]
) -> Iterator[Sample]:
    """Fit the proposal, and give one sample after another for as long as the caller asks."""
    words, n_topics = lay_out_words(document), len(prior.mean)
    proposal = fit_proposal(words, prior, _FIT_STEPS, state)
    constant = log_constant(proposal) + document.log_scale
    stride = min(0.7, 1.7 * n_topics**-0.25)
    for number, n_steps in enumerate(plan):
        n_runs = _IMPORTANCE_RUNS if n_steps == 1 else _RUNS
        log_weights, ends = np.zeros((n_runs, WIDTH)), np.zeros((n_runs, n_topics, WIDTH), "f")
        powers = _powers(n_steps)
        n_taken = run_chains(words, prior, proposal, powers, stride, state, log_weights, ends)
        estimate, weights = _summarise(log_weights.ravel() + constant, document, n_steps)
        proportions = ends.transpose(1, 0, 2).reshape(n_topics, -1)
        distorted = (words.word_topic @ proportions).min(axis=0) < LEAST_PRECISE
        if weights @ distorted > 1e-3:  # An extreme mean can take the posterior beyond float32.
            yield precisely()
            return
        if number == 1 and estimate.doubt and n_topics <= _FEW_TOPICS:
            yield precisely()  # Its draws from the prior reach what the chains were drifting to.
        yield Sample(estimate, weights, proportions)
        if n_steps > 1:  # Shorten the stride if under 70% of the moves were accepted.
            stride *= min(0.3 + n_taken / (log_weights.size * (n_steps - 1)), 1.0)


def _powers(n_steps: int) -> Floats:
    """Rise slowly at both ends, and most slowly at the top, where the chains reach the tails."""
    return 1 - (1 - np.linspace(0, 1, n_steps + 1) ** 1.3) ** 2


def _sample_precisely(document: Mixture, prior: LogisticNormal, rng: np.random.Generator) -> Sample:
    """Sample as ``laplace-is`` does, in float64. Small blocks bound a long document's memory."""
    posterior = Posterior(document, prior)
    student = posterior.student_at_mode(df=5.0)
    blocks = [posterior.draw(student, _PRECISE_BLOCK, rng) for _ in range(_PRECISE_BLOCKS)]
    z, log_weights = map(np.concatenate, zip(*blocks, strict=True))
    summary = WeightSummary(len(z))
    summary.add(log_weights)
    proportions = np.exp(posterior.log_proportions(z)).T
    return Sample(judge(summary, document, None), reweight(log_weights)[1], proportions)


def _summarise(log_weights: Floats, document: Mixture, n_steps: int) -> tuple[Estimate, Floats]:
    """Give the estimate with its error and verdict, and the normalised weights."""
    (log_mean, weights), n_chains = reweight(log_weights), len(log_weights)
    variance = max(n_chains * float(weights @ weights) - 1, 0) / (n_chains - 1)
    # How far a hopeless chain falls behind says nothing about the others.
    spread = float(np.maximum(log_weights, log_mean - 6).var(ddof=1))
    if n_steps == 1:
        unseen, trusted_spread = 0.0, 0.25
    else:
        # A few rare chains reach parts of the posterior, such as a word's less likely topics,
        # that most runs never see. On fitted models, the error that this adds is a share of the
        # spread of the log weights. The share is larger after more steps, which remove the
        # harmless part of the spread, and in very long documents, whose ridges are narrower.
        unseen = 0.17 * spread * (n_steps * max(document.n_tokens / 1000, 1)) ** 0.25
        # Chains that mix well leave a spread in proportion to the number of topics. A larger one
        # means that they are still drifting along a ridge or a plateau, and the value is too low.
        trusted_spread = min(0.02 * len(document.scaled), 1.5)
    estimate = Estimate(
        float(log_mean),
        math.hypot(math.sqrt(variance), unseen, _ROUNDING_PER_TOKEN * document.n_tokens),
        doubt=None if spread <= trusted_spread else "the annealed chains disagree",
        degrees_of_freedom=WIDTH - 1,
    )
    return estimate, weights
