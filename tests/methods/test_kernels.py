"""Each kernel against its slow twin."""

import itertools
from types import SimpleNamespace

import naive
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from simulate import assert_mean_is

from ldaeval._base.numerics import lane_math, lanes
from ldaeval._base.numerics.dirichlet import draw_log_gamma
from ldaeval._base.numerics.jit import kernel
from ldaeval.methods import _annealed, _exact, _left_to_right
from ldaeval.methods._batch import Batch
from ldaeval.methods._smc import gibbs, particles, resampling, scaling, shortlist, twins, twist


def random_problem(seed, n_tokens, n_topics):
    rng = np.random.default_rng(seed)
    return rng.random((n_tokens, n_topics)) ** 4, rng.uniform(0.05, 1, n_topics)


@kernel
def try_lanes(values, out):
    x = lanes.load(values, 0)
    lanes.store(out, (0, 0), lane_math.log(x))
    lanes.store(out, (1, 0), lane_math.exp(lanes.lane_numbers() * -5.3))
    lanes.store(out, (2, 0), lanes.running_sum(x))
    lanes.store(out, (3, 0), lanes.lookup(x, 15 - lanes.lane_numbers()))
    lanes.store(out, (4, 0), lanes.where(x < 1, x / 2, lanes.maximum(x, 3)))
    lanes.store(out, (5, 0), lanes.lattice(2**30, 3 * 2**28))
    lanes.store(out, (6, 0), lanes.nearest_mantissa(x))
    return lanes.lane_sum(x), lanes.lane_max(x), lanes.lowest_bit(lanes.bits(x < 1e-3))


def test_lanes_agree_with_numpy():
    rng = np.random.default_rng(0)
    out = np.zeros((7, 16), np.float32)
    for _ in range(50):
        x = np.exp(rng.uniform(-60, 20, 16)).astype(np.float32)
        total, largest, first_small = try_lanes(x, out)
        assert_allclose(out[0], np.log(x.astype(float)), rtol=2e-7, atol=2e-7)
        assert_allclose(out[1], np.exp(np.arange(16) * -5.3), rtol=1e-5)
        assert_allclose(out[2], x.cumsum(), rtol=1e-6)
        assert_array_equal(out[3], x[::-1])
        assert_array_equal(out[4], np.where(x < 1, x / 2, np.maximum(x, 3)))
        assert_array_equal(out[5], (0.25 + 3 / 16 * np.arange(16)) % 1)
        assert_array_equal(out[6], x / 2 ** np.log2(x.astype(float)).round())
        assert total == pytest.approx(x.sum(), rel=1e-6)
        assert largest == x.max()
        assert first_small == np.argmax(x < 1e-3)


@pytest.mark.parametrize("algorithm", [_exact.sum_over_partitions, _exact.sum_over_count_vectors])
@pytest.mark.parametrize(("n_tokens", "n_topics"), list(itertools.product([1, 2, 5], [1, 2, 4])))
def test_exact_algorithms_agree_with_enumeration(algorithm, n_tokens, n_topics):
    token_topic, alpha = random_problem(n_tokens, n_tokens, n_topics)
    token_topic[0, 1:] = 0
    expected = naive.log_likelihood(np.ones(n_tokens, int), token_topic.T, alpha)
    value = algorithm(token_topic, alpha) - naive.log_rising(alpha.sum(), n_tokens)
    assert value == pytest.approx(expected, abs=1e-11)


@pytest.mark.parametrize("resample", [False, True])
def test_left_to_right_follows_its_twin(resample):
    token_topic, alpha = random_problem(0, 12, 4)
    state = np.array([7], np.uint64)
    value = _left_to_right.walk(np.arange(12), token_topic, alpha, resample, state, np.zeros(3))
    assert value == pytest.approx(naive.left_to_right(token_topic, alpha, 3, resample, 7))


@pytest.mark.parametrize("scale", [1e-3, 0.1, 10])
def test_annealing_follows_its_twin(scale):
    rng = np.random.default_rng(1)
    word_topic, alpha = random_problem(1, 9, 4)
    topic_word = np.ascontiguousarray(word_topic.T**3)
    alpha = alpha * scale
    counts = rng.integers(1, 5, 9).astype(float)
    powers = np.linspace(0, 1, 61) ** 3
    fresh = draw_log_gamma(np.tile(np.append(alpha, alpha.sum()), (60, 1)), rng)
    noise = np.stack([rng.random((60, 4)), rng.normal(size=(60, 4)), np.log(rng.random((60, 4)))])
    log_x = draw_log_gamma(alpha, rng)
    expected, final = naive.anneal(log_x, topic_word, counts, alpha, powers, fresh, noise)
    log_weight = _annealed.anneal(log_x, topic_word, counts, alpha, powers, fresh, noise)
    assert log_weight == pytest.approx(expected, abs=1e-6)
    assert_allclose(log_x, final, atol=1e-6)


def test_twin_topics_are_merged():
    word_topic, alpha = random_problem(2, 6, 30)
    word_topic = np.ascontiguousarray(word_topic[:, np.random.default_rng(0).integers(0, 9, 30)])
    batch = Batch.single(np.ones(6, int), word_topic.T, alpha, np.random.default_rng(0))
    prior = twins.merged_priors(batch)[0]
    expected_topics, expected_prior = naive.twin_groups(word_topic, alpha)
    assert_allclose(word_topic[:, prior > 0], expected_topics)
    assert_allclose(prior[prior > 0], expected_prior)


# The parts of the sampler can be called only from compiled code. They are given the types that the
# sampler gives them, a read-only model and a word that is no constant, or they would compile again.
@kernel
def learn_twist_and_pass(ids, counts, word_topic, alpha, n_sweeps, word, state):
    document = scaling.prepare(ids, counts, word_topic, alpha)
    usage = gibbs.empty_usage(document)
    gibbs.run_chains(document, gibbs.make_chains(document), usage, n_sweeps, 0.0, state)
    chains_shares = usage.shares.copy()
    look_ahead = twist.empty_twist(len(document.alpha))
    twist.fit_twist(document, usage, look_ahead)
    order = twist.order_tokens(document, usage.shares, look_ahead, state)
    twist.pass_token(look_ahead, document.alpha, usage.shares, word)
    return document, chains_shares, usage.shares, look_ahead, order


def learn_twist(token_topic, alpha, n_sweeps, state):
    """Run the chains on a document of distinct words, fit the twist, and pass the first word."""
    counts = np.ones(len(token_topic), int)
    batch = Batch.single(counts, token_topic.T, alpha, np.random.default_rng(0))
    results = learn_twist_and_pass(
        batch.ids, batch.counts, batch.word_topic, batch.alpha, n_sweeps, 0, state
    )
    names = ("document", "chains_shares", "responsibilities", "twist", "order")
    return SimpleNamespace(**dict(zip(names, results, strict=True)))


def test_gibbs_chains_find_the_responsibilities():
    token_topic, alpha = random_problem(3, 6, 3)
    token_topic += 0.3  # So that no topic is left off a shortlist.
    state = np.array([0], np.uint64)
    runs = np.array([learn_twist(token_topic, alpha, 200, state).chains_shares for _ in range(50)])
    runs = runs[:, :, :3]  # Without the padding.
    errors = runs.std(axis=0, ddof=1) / np.sqrt(50)
    assert (abs(runs.mean(axis=0) - naive.responsibilities(token_topic, alpha)) < 4 * errors).all()
    assert errors.max() < 0.005


def test_twist_makes_a_typical_particle_expect_the_size_that_the_chains_found():
    token_topic, alpha = random_problem(4, 50, 20)
    learned = learn_twist(token_topic, alpha, 10, np.array([0], np.uint64))
    shares = learned.responsibilities
    look = learned.twist
    assert_allclose(shares.sum(axis=1), 1, rtol=1e-5)
    assert_allclose(look.ahead, shares[1:].sum(axis=0), atol=1e-5)
    assert_allclose(look.needed, (shares[1:] ** 3).sum(axis=0), atol=1e-5)
    expected_size = (alpha + shares[0, :20] + look.boost[:20]) / look.rate[:20]
    assert_allclose(expected_size, alpha + shares[:, :20].sum(axis=0), rtol=1e-4)
    assert sorted(learned.order) == list(range(50))


@kernel
def move_and_thin(prepared, look_ahead, before, cutoff, word, state):
    n_topics, n_particles = before.shape
    population = particles.empty_population(n_topics, n_particles)
    proposal = particles.empty_proposal(len(prepared.counts), len(prepared.alpha))
    prospects = resampling.empty_prospects(n_particles)
    shortlist.fill_shortlist(proposal.shortlist, prepared, look_ahead.size, 1.0, cutoff)
    particles.reset_population(population)
    for topic in range(n_topics):
        for particle in range(n_particles):
            population.counts[topic, particle] = before[topic, particle]
    particles.set_proposal(proposal, prepared, look_ahead, word)
    particles.advance(population, proposal, prepared, look_ahead.rate, word, state)
    moved = population.counts.copy()
    log_weights = population.log_weights.copy()
    resampling.evaluate_twist(prospects.log_twist, population.counts, prepared.alpha, look_ahead)
    log_twist = prospects.log_twist.copy()
    offset = resampling.resample_if_uneven(population, prospects, state)
    return proposal.shortlist, moved, log_weights, log_twist, offset, population


@kernel
def list_topics(ids, counts, word_topic, alpha, cutoff):
    document = scaling.prepare(ids, counts, word_topic, alpha)
    listed = shortlist.empty_shortlist(len(ids), len(document.alpha))
    shortlist.fill_shortlist(listed, document, document.alpha, 1.0, cutoff)
    return listed


@pytest.mark.parametrize("n_topics", [1, 47, 48, 49, 200])
@pytest.mark.parametrize("cutoff", [0.0, 0.1])
def test_a_shortlist_has_the_topics_near_the_best(n_topics, cutoff):
    word_topic, alpha = random_problem(n_topics, 5, n_topics)
    word_topic.flags.writeable = False
    listed = list_topics(np.arange(5), np.ones(5, np.int64), word_topic, alpha, cutoff)
    for word, weights in enumerate(word_topic * (alpha + 1)):
        expected = np.flatnonzero(weights > cutoff * weights.max())
        assert_array_equal(listed.topics[word, : listed.lengths[word]], expected)


@pytest.mark.parametrize("cutoff", [0.001, 0.6])
def test_one_step_of_the_particles(cutoff):
    token_topic, alpha = random_problem(5, 50, 20)
    state = np.array([0], np.uint64)
    n = 2**15  # Particles.
    learned = learn_twist(token_topic, alpha, 10, state)
    look = learned.twist
    before = np.tile(np.arange(20.0)[:, None] % 3, n)
    before[4] = np.arange(n) % 40  # More counts than one table of lanes holds.
    before[7] = np.arange(n) % 3  # So few that they need no table.
    listed, moved, log_weights, log_twist, offset, after = move_and_thin(
        learned.document, look, before, cutoff, 0, state
    )
    scaled = token_topic[0] / token_topic[0].max()
    standing = scaled * (look.size[:20] + 1)
    assert_array_equal(
        listed.topics[0, : listed.lengths[0]], np.flatnonzero(standing > cutoff * standing.max())
    )

    # Weighted, each topic is drawn as often as the model says, from the shortlist or the bucket.
    gained = moved[:, :n] - before
    assert_array_equal(gained.sum(axis=0), 1)
    for topic in np.flatnonzero(scaled > 0.3):
        weighted = np.exp(log_weights) * gained[topic]
        expected = scaled[topic] * (alpha[topic] + before[topic].mean())
        assert abs(weighted.mean() - expected) < 4 * weighted.std() / np.sqrt(n)
    assert_mean_is(np.exp(log_weights), (scaled @ (alpha[:, None] + before)).mean())

    expected = naive.log_twist(moved[:, :n].T.astype(float), alpha, look.boost[:20], look.rate[:20])
    assert np.ptp(log_twist - expected) < 1e-3

    # Systematic resampling gives each particle its share of the children, to within one.
    prospects = np.exp(log_weights.astype(float) + log_twist)
    assert offset == pytest.approx(np.log(prospects.mean()), abs=1e-4)
    assert abs(np.bincount(after.founders, minlength=n) - prospects / prospects.mean()).max() < 1.01
    assert_array_equal(after.counts[:, :n], moved[:, after.founders])
    assert_array_equal(after.log_weights, -log_twist[after.founders])
