"""The annealing that switches topics, and the chains' proposal, against slow and exact values."""

import naive
import numpy as np
import pytest
import scipy.stats
from numpy.testing import assert_allclose
from scipy.special import logsumexp
from simulate import assert_mean_is, draw_corpus, one_document, random_model

from ldaeval import TopicModel, evaluate, methods, simulate
from ldaeval._base.numerics.cross_fit import CrossFit
from ldaeval._base.numerics.jit import kernel
from ldaeval._base.numerics.lanes import load, store
from ldaeval._base.numerics.mixture import Mixture
from ldaeval._models.topic_model import lookups
from ldaeval.methods import _auto
from ldaeval.methods._chain_proposal import draw_counts
from ldaeval.methods._copies import family_table
from ldaeval.methods._switching import guess, likelihood
from ldaeval.methods._switching.run import Annealer
from ldaeval.methods._switching.schedule import THOROUGH, schedule_for


def exact(counts, topic_word, alpha):
    return methods.Exact().estimate(counts, topic_word, alpha, None).log_likelihood


@kernel
def changed(words, sizes, change, fitted):
    """Give the log-likelihood before and after topic 1 changes, and the guess's two densities."""
    sums = np.empty((len(words.floor), 16), np.float32)
    results = np.empty((4, 16), np.float32)
    likelihood.add_up(sums, words, sizes)
    for row in range(2):
        step = load(change, 0) * row
        store(results, (row, 0), likelihood.log_likelihood(sums, words, words.topic_word[1], step))
    off, on = guess.densities(fitted, 0, load(change, 0) - 3)
    store(results, (2, 0), off)
    store(results, (3, 0), on)
    return results


@pytest.mark.parametrize("may_repeat", [False, True])
def test_the_likelihood_and_the_densities_follow_their_twins(may_repeat):
    rng = np.random.default_rng(0)
    document = Mixture([3, 3, 5, 1.5, *rng.choice([1, 1, 2, 70], 86)], rng.random((3, 90)) ** 4)
    sizes = rng.uniform(0.1, 6, (3, 16)).astype(np.float32)
    change = rng.uniform(0.1, 6, 16).astype(np.float32)
    fitted = guess.Guess(*np.array([[0.2], [0.5], [1.0], [0.4]], np.float32))
    words = likelihood.lay_out(document, may_repeat)
    assert (3 in words.counts) != may_repeat
    before, after, off, on = changed(words, sizes, change, fitted)
    moved = sizes + np.outer([0, 1, 0], change)
    expected = document.counts @ np.log((document.scaled.T @ moved) / (document.scaled.T @ sizes))
    assert_allclose(after - before, expected, atol=0.1, rtol=1e-3)  # The floor shows a little.
    assert_allclose(
        off, scipy.stats.beta(0.2, 1).pdf(np.exp(change - 3)) * np.exp(change - 3), 1e-4
    )
    assert_allclose(on, scipy.stats.logistic(1, 0.4).pdf(change - 3), 1e-4)


@pytest.mark.parametrize("alpha", [0.02, 0.1, [1e-6, 5, 0.01, 0.3, 1, 0.01]], ids=str)
@pytest.mark.parametrize("heads", [range(6), [0, 0, 0, 3, 3, 5]], ids=["apart", "swapped"])
@pytest.mark.parametrize("schedule", [THOROUGH, schedule_for(400, False)], ids=["few", "many"])
def test_the_weights_are_unbiased(alpha, heads, schedule):
    """The runs are so short that the weights, and not the mixing, must make it right.

    Under a much smaller alpha, 1% of the mean lies in weights too rare for a test to draw.
    """
    model = random_model(1, 6, 12, alpha=alpha, sparsity=1)
    counts, topic_word, prior = one_document(model, draw_corpus(model, 1, 10, 0))
    families = family_table(np.array(heads))
    state = np.array([0], np.uint64)
    annealer = Annealer(Mixture(counts, topic_word), prior, families, state, schedule)
    annealer.run_pilots(1)
    truth = exact(counts, topic_word, prior)
    assert_mean_is([np.exp(annealer.anneal(8) - truth).mean() for _ in range(600)], 1)


@pytest.mark.parametrize("alpha", [1e-12, 1e-7, 1e-3, 0.02])
@pytest.mark.parametrize("n_topics", [40, 300])
def test_the_default_under_a_tiny_alpha(alpha, n_topics):
    """With disjoint vocabularies each token's topic is known, so the likelihood is a formula."""
    topic_word = np.kron(np.eye(n_topics), [1, 3])
    counts = np.zeros(2 * n_topics, int)
    counts[[0, 1, 6, 11, 20, 21]] = 30, 100, 1, 7, 500, 2
    sizes = counts.reshape(n_topics, 2).sum(axis=1)
    expected = counts @ np.log(np.tile([0.25, 0.75], n_topics))
    expected -= np.log(n_topics * alpha + np.arange(640)).sum()
    expected += sum(np.log(alpha + np.arange(size)).sum() for size in sizes)
    result = evaluate(TopicModel(topic_word, alpha), [counts])
    assert abs(result.total - expected) < 4 * result.std_error[0] < 2


@pytest.mark.parametrize(
    ("n_topics", "alpha", "length", "is_annealed"),
    [
        (101, 0.04, 501, True),
        (100, 0.04, 501, False),
        (101, 0.06, 501, False),
        (101, 0.04, 500, False),
        (101, 0.004, 21, True),
    ],
)
def test_which_documents_are_annealed_at_once(n_topics, alpha, length, is_annealed, monkeypatch):
    particle_runs = []
    run_replicates = _auto.run_replicates

    def counted(*arguments):
        particle_runs.append(arguments)
        return run_replicates(*arguments)

    monkeypatch.setattr(_auto, "run_replicates", counted)
    model = random_model(0, n_topics, 200, alpha=alpha, sparsity=0.5)
    evaluate(model, simulate(model, [length], random_state=0), method=methods.Auto(target_error=5))
    assert bool(particle_runs) != is_annealed


def test_with_many_topics_a_value_depends_on_its_document_alone():
    model = random_model(0, 120, 200, alpha=0.002, sparsity=0.05)
    documents = draw_corpus(model, 12, 40, 0)
    in_order = evaluate(model, documents).log_likelihood
    backwards = evaluate(model, documents[::-1], n_jobs=2).log_likelihood
    assert in_order.tolist() == backwards[::-1].tolist()


def test_near_copies_are_found():
    topics = random_model(0, 5, 300).topic_word[[0, 1, 0, 2, 3, 4, 1, 0]]
    noisy = topics * (1 + 0.1 * np.random.default_rng(0).normal(size=topics.shape))
    assert lookups(TopicModel(noisy, 1)).families.tolist() == [0, 1, 0, 3, 4, 5, 1, 0]


def test_the_chains_draw_the_posteriors_counts():
    model = random_model(2, 3, 8, alpha=0.5, sparsity=2)
    counts, topic_word, alpha = one_document(model, [1, 1, 0, 2, 0, 1, 0, 1])
    expected = naive.responsibilities(np.repeat(topic_word.T, counts, axis=0), alpha).sum(axis=0)
    rng = np.random.default_rng(0)
    means = [draw_counts(Mixture(counts, topic_word), alpha, rng).mean(axis=0) for _ in range(100)]
    for topic in range(3):
        assert_mean_is(np.array(means)[:, topic], expected[topic])


@pytest.mark.parametrize("kind", [methods.ImportanceSampling, methods.ControlVariate])
def test_draws_from_the_chains_are_unbiased(kind):
    model = random_model(3, 3, 12, alpha=0.2, sparsity=1)
    problem = one_document(model, draw_corpus(model, 1, 12, 0))
    rng = np.random.default_rng(0)
    values = np.array([kind(800).estimate(*problem, rng).log_likelihood for _ in range(300)])
    assert_mean_is(np.exp(values - exact(*problem)), 1)


@pytest.mark.parametrize("kind", [methods.ImportanceSampling, methods.ControlVariate])
@pytest.mark.parametrize("length", [0.2, 60, 900, 200_000])
def test_the_chains_proposal_takes_fractions_and_huge_counts(kind, length):
    model = random_model(0, 2, 800, alpha=1.0)
    counts = length * np.array([0.85, 0.15]) @ model.topic_word
    grid = np.arange(0.5, 4000) / 4000
    logs = np.log(np.column_stack([grid, 1 - grid]) @ model.topic_word) @ counts
    truth = logsumexp(logs, b=1 / 4000)
    estimate = kind(2000).estimate(counts, model.topic_word, model.alpha, np.random.default_rng(0))
    assert abs(estimate.log_likelihood - truth) < 4 * estimate.std_error + 1e-3
    assert estimate.std_error < 0.05


def test_controls_reduce_the_error_with_three_topics():
    model = random_model(4, 3, 30, alpha=0.2, sparsity=0.5)
    documents = draw_corpus(model, 25, 25, 0)
    truth = evaluate(model, documents, method="exact").log_likelihood
    plain = evaluate(model, documents, method="is").log_likelihood
    controlled = evaluate(model, documents, method="cv").log_likelihood
    assert np.linalg.norm(controlled - truth) < 0.7 * np.linalg.norm(plain - truth)


def test_cross_fitting_is_unbiased_where_one_regression_is_not():
    rng = np.random.default_rng(0)
    crossed = []
    plain = []
    for _ in range(4000):
        draws = rng.exponential(size=30)
        weights = 1 + draws**2 / 2
        fit = CrossFit(1)
        fit.add(np.log(weights), draws[:, None] - 1)
        crossed.append(np.exp(fit.estimate()[0]))
        plain.append(np.polyfit(draws - 1, weights, 1)[1])
    assert_mean_is(crossed, 2)
    assert np.mean(plain) < 2 - 4 * np.std(plain) / np.sqrt(4000)


@pytest.mark.parametrize("options", [{"exponent": 0.5}, {"defensive": 0.1}, {"epsilon": 1e-300}])
def test_any_of_the_papers_parameters_selects_its_proposal(options, model, counts):
    document = one_document(model, counts[0])

    def value(**given):
        method = methods.ImportanceSampling(200, **given)
        return method.estimate(*document, np.random.default_rng(0)).log_likelihood

    papers = value(exponent=0.5, defensive=0.1, epsilon=0)
    assert value(**options) == papers
    assert value() != papers
