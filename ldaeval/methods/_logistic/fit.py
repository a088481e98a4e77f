"""Fitting the proposal: first at the posterior's mode, and then by stochastic approximation."""

import math

import numpy as np

from ..._base.numerics.jit import kernel, step
from ..._base.numerics.lane_math import exp, fill_normal
from ..._base.numerics.lanes import WIDTH, lane_numbers, lane_sum, load, store
from ..._base.numerics.matrices import LOWER, UPPER, multiply
from ..._base.typing import Floats, Keys, Singles
from .curvature import empty_curvature, update_spread
from .density import Normal, Proposal, Words, empty_points, evaluate, log_density

_MOST_NEWTON_STEPS = 200
# A gradient costs far less than a curvature, so each curvature serves several moves of the centre.
_MOVES_TO_MODE = 4
_MOVES_AT_RANDOM = 6
# The search for the mode stops at a smaller gain, in nats, since the mode is only a start.
_SMALL_GAIN = 0.5
_SMALL_GAIN_PER_TOPIC = 0.05
# Of the stochastic approximation.
_FIRST_SPREAD_RATE = 0.5
_FIRST_CENTRE_RATE = 0.27
_STEPS_TO_HALF_RATE = 3


def prior_proposal(prior: Normal) -> Proposal:
    """Give the proposal that has the prior's centre and spread."""
    identity = np.eye(len(prior.mean) - 1, dtype=np.float32)
    return Proposal(np.zeros(len(identity), np.float32), identity, identity.copy())


def fit_proposal(words: Words, prior: Normal, n_steps: int, state: Keys) -> Proposal:
    """Find the mode, and then take ``n_steps`` steps towards the best variational Gaussian."""
    proposal = prior_proposal(prior)
    _fit(words, prior, proposal, n_steps, state)
    return proposal


@kernel
def _fit(words: Words, prior: Normal, proposal: Proposal, n_steps: int, state: Keys) -> None:
    """Both stages take Newton steps: from one point, and then from draws of the proposal.

    The loops are written out here because numba optimises a function again for every level of
    calls above it, which would add seconds to the first use.
    """
    points = empty_points(words)
    curvature = empty_curvature(len(prior.mean))
    values = np.zeros(WIDTH)
    small_gain = max(_SMALL_GAIN, _SMALL_GAIN_PER_TOPIC * len(prior.mean))
    for number in range(_MOST_NEWTON_STEPS):
        # So far from the mode, the ambiguity would at first only be tried and rejected.
        most_ambiguity = 0.0 if number == 0 else 1.0
        gain = 0.0
        for move in range(_MOVES_TO_MODE):
            evaluate(points, words, prior, proposal)
            if move == 0:
                update_spread(
                    proposal,
                    curvature,
                    points,
                    words,
                    prior,
                    rate=1.0,
                    most_ambiguity=most_ambiguity,
                )
            multiply(proposal.spread_transposed, LOWER, points.z_gradient, points.u)
            _vary_length(points.u)
            evaluate(points, words, prior, proposal)
            log_density(points, words, values)
            gain += _centre_on_best(proposal.centre, points.z, points.u, values)
        if number > 0 and not gain > small_gain:
            break
    for number in range(n_steps):
        slowing = 1 + number / _STEPS_TO_HALF_RATE
        spread_rate = _FIRST_SPREAD_RATE / slowing
        for move in range(_MOVES_AT_RANDOM):
            _draw_opposite_pairs(points.u, state)
            evaluate(points, words, prior, proposal)
            if move == _MOVES_AT_RANDOM // 2:
                update_spread(
                    proposal, curvature, points, words, prior, rate=spread_rate, most_ambiguity=1.0
                )
            multiply(proposal.spread_transposed, LOWER, points.z_gradient, points.u)
            _shift_by_mean(proposal, points.u, points.z, _FIRST_CENTRE_RATE / slowing)


@step
def _vary_length(u: Singles) -> None:
    """Give the lanes different lengths of one step: zero, and then 4, 2, 1, 1/2 and so on."""
    lengths = exp((3 - lane_numbers()) * math.log(2))
    for row in range(len(u)):
        store(u, (row, 0), load(u, (row, 0)) * lengths)
        u[row, 0] = 0.0


@step
def _centre_on_best(centre: Singles, z: Singles, u: Singles, values: Floats) -> float:
    """Move the centre, and every point with it, to the best lane. Give its gain over lane 0."""
    best = 0
    for lane in range(WIDTH):
        if values[lane] > values[best]:
            best = lane
    for row in range(len(z)):
        centre[row] = z[row, best]
        store(u, (row, 0), 0)
    return values[best] - values[0]


@step
def _draw_opposite_pairs(u: Singles, state: Keys) -> None:
    fill_normal(u, state)
    for row in range(len(u)):
        for lane in range(0, WIDTH, 2):
            u[row, lane] = -u[row, lane + 1]


@step
def _shift_by_mean(proposal: Proposal, u: Singles, scratch: Singles, rate: float) -> None:
    """Move the centre by the share ``rate`` of the lanes' mean step."""
    squared_length = 0.0
    for row in range(len(u)):
        mean = rate * lane_sum(load(u, (row, 0))) / WIDTH
        store(u, (row, 0), mean)
        squared_length += mean * mean
    # A step of more than a few standard deviations is noise, from a draw on a steep slope.
    scale = min(1.0, math.sqrt((1 + len(u) / 25) / squared_length))
    multiply(proposal.spread, UPPER, u, scratch)
    for row in range(len(u)):
        proposal.centre[row] += scale * scratch[row, 0]
