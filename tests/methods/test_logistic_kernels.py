"""The kernels for the logistic normal, against their slow twins."""

import naive
import numpy as np
import pytest
import scipy.optimize
from numpy.testing import assert_allclose

from ldaeval._base.numerics.mixture import Mixture
from ldaeval.methods._logistic.chains import log_constant, run_chains
from ldaeval.methods._logistic.density import lay_out_prior, lay_out_words
from ldaeval.methods._logistic.fit import fit_proposal


def problem(n_topics, length):
    """Give a random document under a correlated prior: for the twins, and for the kernels."""
    rng = np.random.default_rng(n_topics)
    topic_word = rng.dirichlet(np.full(23, 0.3), n_topics)
    counts = 1 + rng.multinomial(length, topic_word.mean(axis=0))
    factor = rng.normal(size=(n_topics - 1, 2 * n_topics))
    mean = rng.normal(size=n_topics - 1)
    covariance = factor @ factor.T / n_topics / 2
    document = Mixture(counts, topic_word)
    twin = naive.LogisticPosterior(counts, document.scaled, mean, covariance)
    return twin, lay_out_words(document), lay_out_prior(mean, covariance)


def seeded(seed):
    return np.array([seed], np.uint64)


def precision_of(proposal):
    return np.linalg.inv(proposal.spread.astype(np.float64) @ proposal.spread.T)


@pytest.mark.parametrize("n_topics", [2, 3, 6, 11])
def test_the_fit_starts_at_the_mode_with_its_curvature(n_topics):
    twin, words, prior = problem(n_topics, 3000)
    best = scipy.optimize.minimize(lambda z: -twin.log_density(z), np.zeros(n_topics - 1))
    proposal = fit_proposal(words, prior, 0, seeded(0))
    assert twin.log_density(proposal.centre.astype(np.float64)) > -best.fun - 0.05
    whitened = proposal.spread.T @ -twin.hessian(best.x) @ proposal.spread
    assert_allclose(whitened, np.eye(n_topics - 1), atol=0.2)


@pytest.mark.parametrize("n_topics", [2, 3, 6, 11])
def test_stochastic_approximation_follows_its_twin(n_topics):
    twin, words, prior = problem(n_topics, 30)
    start = fit_proposal(words, prior, 0, seeded(5))
    refined = fit_proposal(words, prior, 2, seeded(5))
    centre, precision = naive.refine_gaussian(twin, start.centre, precision_of(start), 2, seed=5)
    assert abs(centre - start.centre).max() > 0.005
    assert_allclose(refined.centre, centre, atol=1e-3)
    assert_allclose(precision_of(refined), precision, atol=0.03)


def test_the_proposal_stays_narrow_where_the_posterior_is_not_log_concave():
    rng = np.random.default_rng(0)
    prior = lay_out_prior(np.zeros(39), 6 * np.eye(39))
    for seed in range(100):
        words = lay_out_words(Mixture(np.ones(30), rng.dirichlet(np.full(40, 0.05), 30).T))
        spread = fit_proposal(words, prior, seed % 3, seeded(seed)).spread
        assert np.linalg.norm(spread, 2) < 3


@pytest.mark.parametrize("n_topics", [2, 3, 6, 11])
@pytest.mark.parametrize("n_steps", [1, 6])
def test_the_chains_follow_their_twin(n_topics, n_steps):
    twin, words, prior = problem(n_topics, 30)
    proposal = fit_proposal(words, prior, 2, seeded(0))
    log_weights = np.zeros((1, 16))
    ends = np.zeros((1, n_topics, 16), np.float32)
    powers = np.linspace(0, 1, n_steps + 1) ** 2
    n_taken = run_chains(words, prior, proposal, powers, 2.5, seeded(7), log_weights, ends)
    centre = proposal.centre.astype(np.float64)
    spread = proposal.spread.astype(np.float64)
    expected, proportions = naive.anneal_from_student(twin, centre, spread, powers, 2.5, seed=7)
    if n_steps > 1:
        assert 0 < n_taken < 16 * (n_steps - 1)  # Both outcomes are tested.
    assert_allclose(log_weights[0] + log_constant(proposal), expected, atol=2e-3)
    assert_allclose(ends[0].T, proportions, atol=2e-3)
