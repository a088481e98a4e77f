"""Slow, obvious twins of the kernels. Nothing here calls the package."""

import itertools
import math
from collections import defaultdict

import numpy as np
from scipy.special import gammaln, logsumexp


def assignments(token_topic, alpha):
    """Give every way to assign topics to the tokens, and its joint probability."""
    n_topics = len(alpha)
    for topics in itertools.product(range(n_topics), repeat=len(token_topic)):
        counts, probability = np.zeros(n_topics), 1.0
        for position, topic in enumerate(topics):
            probability *= token_topic[position, topic] * (alpha[topic] + counts[topic])
            probability /= alpha.sum() + position
            counts[topic] += 1
        yield topics, probability


def log_likelihood(counts, topic_word, alpha):
    token_topic = np.repeat(topic_word.T, counts, axis=0)
    return math.log(sum(probability for _, probability in assignments(token_topic, alpha)))


def responsibilities(token_topic, alpha):
    shares = np.zeros(token_topic.shape)
    for topics, probability in assignments(token_topic, alpha):
        shares[np.arange(len(topics)), topics] += probability
    return shares / shares.sum(axis=1, keepdims=True)


def two_topic_log_likelihood(counts, topic_word, alpha):
    """Carry the log weight of each count of the first topic."""
    logs = np.zeros(1)
    with np.errstate(divide="ignore"):
        token_logs = np.log(np.repeat(topic_word.T, counts, axis=0))
    for position, (first, second) in enumerate(token_logs):
        taken = np.arange(position + 1)
        to_first = np.append(-np.inf, logs + first + np.log(alpha[0] + taken))
        to_second = np.append(logs + second + np.log(alpha[1] + (position - taken)), -np.inf)
        logs = np.logaddexp(to_first, to_second) - np.log(alpha.sum() + position)
    return logsumexp(logs)


def log_rising(start, length):
    return gammaln(start + length) - gammaln(start)


def log_twist(counts, alpha, boost, rate):
    shapes = alpha + counts
    return (gammaln(shapes + boost) - gammaln(shapes) - counts * np.log(rate)).sum(axis=-1)


def twin_groups(word_topic, alpha):
    groups = defaultdict(float)
    for column, prior in zip(word_topic.T, alpha, strict=True):
        groups[tuple(column)] += prior
    return np.array(list(groups)).T, np.array(list(groups.values()))


def split_mix(state):
    """Yield the top 32 bits of SplitMix64's outputs."""
    while True:
        state = z = (state + 0x9E3779B97F4A7C15) % 2**64
        z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
        yield (z ^ z >> 31) >> 32


def left_to_right(token_topic, alpha, n_particles, resample, seed):
    bits = split_mix(seed)

    def draw(token, others):
        weights = token_topic[token] * (alpha + np.bincount(others, minlength=len(alpha)))
        threshold = (next(bits) + 0.5) / 2**32 * weights.sum()
        return int(np.searchsorted(weights.cumsum(), threshold)), weights.sum()

    particles, total = [[] for _ in range(n_particles)], 0.0
    for token in range(len(token_topic)):
        predicted = []
        for topics in particles:
            for earlier in range(token if resample else 0):
                topics[earlier] = draw(earlier, topics[:earlier] + topics[earlier + 1 :])[0]
            topic, weight = draw(token, topics)
            topics.append(topic)
            predicted.append(weight / (alpha.sum() + token))
        total += math.log(np.mean(predicted))
    return total


def anneal(log_x, topic_word, counts, alpha, powers, fresh, noise):
    """Recompute every density from scratch at every move."""

    def likelihood(state):
        return counts @ np.log(np.exp(state - logsumexp(state)) @ topic_word + 1e-100)

    def prior(value, topic):
        return alpha[topic] * value - math.exp(value) - gammaln(alpha[topic])

    def offer(value, topic, rest):
        return np.logaddexp(
            prior(value, topic), -math.log(10) if -8 <= value - rest <= 2 else -np.inf
        )

    log_weight = 0.0
    for step, power in enumerate(powers[1:]):
        log_x = log_x - logsumexp(log_x) + fresh[step, -1]
        log_weight += (power - powers[step]) * likelihood(log_x)
        for topic in range(len(alpha)):
            kind, walk, log_uniform = noise[:, step, topic]
            old, rest, moved = log_x[topic], logsumexp(np.delete(log_x, topic)), log_x.copy()
            jump = rest - 8 + 10 * (kind - 0.7) / 0.3
            moved[topic] = new = (
                old + walk if kind < 0.4 else fresh[step, topic] if kind < 0.7 else jump
            )
            ratio = prior(new, topic) - prior(old, topic)
            ratio += power * (likelihood(moved) - likelihood(log_x))
            if kind >= 0.4:
                ratio += offer(old, topic, rest) - offer(new, topic, rest)
            log_x = moved if log_uniform < ratio else log_x
    return log_weight, log_x


def windows(document, size):
    """Give each window's words, less those that gensim forgets when one of their copies leaves."""
    present = set(document[:size])
    yield present
    for start in range(1, len(document) - size + 1):
        present = present - {document[start - 1]} | {document[start + size - 1]}
        yield present


def shared_out(token_topic, alpha):
    """Give each token's CVB0 shares of the topics, and its probability given the others."""
    shares, predicted = np.zeros(token_topic.shape), np.zeros(len(token_topic))
    for _, token in itertools.product(range(100), range(len(shares))):
        room = alpha + np.delete(shares, token, axis=0).sum(axis=0)
        predicted[token] = token_topic[token] @ room / room.sum()
        shares[token] = token_topic[token] * room / (token_topic[token] @ room)
    return shares, predicted
