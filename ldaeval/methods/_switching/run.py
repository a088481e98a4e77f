"""Pilots that fit the guess, and then rounds of annealing until the error is small."""

import math
import statistics

import numpy as np
from scipy.special import gammaln

from ..._base.numerics.dirichlet import log_rising
from ..._base.numerics.lanes import WIDTH
from ..._base.numerics.mixture import Mixture, exp_above_underflow
from ..._base.numerics.weights import reweight
from ..._base.typing import Floats, Integers, Keys
from .._copies import FAMILY_SIZE
from .._method import MISSED_TARGET, Estimate, doubted
from .chains import Plan, empty_chains, run_chains
from .guess import Guess, blind_guess, fit_guess, rough_guess
from .likelihood import lay_out
from .moves import HEAT
from .schedule import THOROUGH, Schedule, visit_rates

_FEWEST_SWEEPS = 4
_USUAL_TARGET = 0.5  # The error that an effort of 1 is meant for.
_USUAL_LENGTH = 100  # Tokens. A longer document may get longer pilots.
_MOST_FIRST_EFFORT = 16

_FIRST_RISE = 0.6  # The share of the first pilot in which the power rises to 1.
_PILOT_WIDENING = 1.3  # Of the guess that the first pilot gives.
_UNTALLIED = 0.7  # The share of a round in which the chains are still far from the posterior.
# The power rises slowly at first, while chains that the guess left without a needed topic find
# one. With near copies, a third of them start so.
_CURVE = 1.6
_CURVE_WITH_COPIES = 2.5

_HOPELESS = 4  # Nats under the median. A chain that falls further behind counts as only so far.
_WIDEST_TRUSTED_VARIANCE = 3.0  # Of the chains' log weights.


class Annealer:
    """One document's chains, and the tallies of all their runs."""

    def __init__(
        self, document: Mixture, alpha: Floats, families: Integers, state: Keys, schedule: Schedule
    ) -> None:
        self._document = document
        self._alpha = alpha
        self._families = families
        self._state = state
        self._schedule = schedule
        self._words = lay_out(document, may_repeat=schedule.is_sparse)
        self._chains = empty_chains(self._words)
        self._log_finest_stride = -0.5 * math.log(document.n_tokens + alpha.sum() + 1)

    def run_pilots(self, effort: float) -> None:
        """Find the posterior from a first guess, and then look around in it."""
        self._find_posterior(self._schedule.first_sweeps * effort)
        self._look_around(self._schedule.pilot_sweeps * effort)

    def _find_posterior(self, n_sweeps: float) -> None:
        if self._schedule.is_sparse:
            guess = rough_guess(self._alpha, self._document)
            rates = visit_rates(guess, least=0.25)
        else:
            guess = blind_guess(self._alpha, self._document.n_tokens)
            rates = np.ones(len(self._alpha))
        progress = _progress(n_sweeps)
        plan = Plan(
            powers=np.minimum(progress / _FIRST_RISE, 1) ** 1.5,
            first_tallied=int(_FIRST_RISE * len(progress)),
            from_guess=True,
            rates=rates,
            offers=self._schedule.offers(guess),
            walks=self._schedule.pilot_walks,
            log_finest_stride=self._log_finest_stride,
        )
        self._run(guess, plan)

    def _look_around(self, n_sweeps: float) -> None:
        """Go on from a lower power, which is back at 1 after a quarter of the sweeps."""
        guess = fit_guess(self._alpha, self._chains.pooled_tallies, _PILOT_WIDENING)
        progress = _progress(n_sweeps)
        lowest = self._schedule.pilot_power
        plan = Plan(
            powers=np.minimum(lowest + 4 * (1 - lowest) * progress, 1),
            first_tallied=len(progress) // 4,
            from_guess=False,
            rates=visit_rates(guess, least=0.1),
            offers=self._schedule.offers(guess),
            walks=self._schedule.pilot_walks,
            log_finest_stride=self._log_finest_stride,
        )
        self._run(guess, plan)

    def anneal(self, n_sweeps: float) -> Floats:
        """Give each chain's log weight. Its exponential is unbiased for the likelihood."""
        guess = fit_guess(self._alpha, self._chains.pooled_tallies, odds=self._schedule.odds)
        progress = _progress(n_sweeps)
        has_copies = self._families[:, FAMILY_SIZE] > 2
        uses_copies = guess.on[has_copies].sum() > 0.5
        curve = _CURVE_WITH_COPIES if uses_copies else _CURVE
        plan = Plan(
            powers=progress**curve,
            first_tallied=int(_UNTALLIED * len(progress)),
            from_guess=True,
            rates=visit_rates(guess, least=0.04),
            offers=self._schedule.offers(guess),
            walks=self._schedule.walks,
            log_finest_stride=self._log_finest_stride,
        )
        self._run(guess, plan)
        return self._log_weights()

    def _log_weights(self) -> Floats:
        """Give the log of posterior over guess where the chains are, less their heat."""
        alpha = self._alpha
        log_sizes = self._chains.log_sizes.astype(np.float64)
        total_sizes = exp_above_underflow(log_sizes).sum(axis=0)
        log_prior = alpha @ log_sizes - total_sizes - gammaln(alpha).sum()
        log_posterior = log_prior + self._document.log_likelihood(log_sizes.T)
        log_scale = log_rising(float(alpha.sum()), int(self._document.n_tokens))
        log_guess = self._chains.log_guess.sum(axis=0, dtype=np.float64)
        return log_posterior - log_scale - log_guess - self._chains.totals[HEAT]

    def _run(self, guess: Guess, plan: Plan) -> None:
        run_chains(self._chains, self._words, guess, plan, self._families, self._state)


def _progress(n_sweeps: float) -> Floats:
    """Give the share of a run that is done after each of its sweeps."""
    count = max(_FEWEST_SWEEPS, round(n_sweeps))
    return np.arange(1, count + 1) / count


def anneal(
    document: Mixture,
    alpha: Floats,
    families: Integers,
    state: Keys,
    target: float,
    budget: float,
    schedule: Schedule = THOROUGH,
) -> Estimate:
    """Run rounds, each longer than the last, within ``budget`` times the usual first one.

    Only the last round counts. The others improve its guess.
    """
    effort_for_target = max(_USUAL_TARGET / target, 1) ** 2
    effort = min(effort_for_target, budget / 2, _MOST_FIRST_EFFORT)
    relative_length = max(1, document.n_tokens / _USUAL_LENGTH)
    annealer = Annealer(document, alpha, families, state, schedule)
    annealer.run_pilots(math.sqrt(effort) * relative_length**schedule.length_exponent)
    while True:
        estimate = _summarise(annealer.anneal(schedule.sweeps * effort))
        if estimate.std_error <= target and not estimate.doubt:
            return estimate
        budget -= effort
        if budget < 2 * effort:
            return doubted(estimate, MISSED_TARGET)
        effort = min(schedule.growth * effort, budget)


def _summarise(log_weights: Floats) -> Estimate:
    log_mean, weights = reweight(log_weights)
    seen_variance = (WIDTH * float(weights @ weights) - 1) / (WIDTH - 1)
    # A few skewed weights understate their own variance. That of their logs implies it: for
    # log-normal weights, the log of their mean has about log(1 + (exp(spread) - 1) / WIDTH).
    bounded = np.maximum(log_weights, statistics.median(log_weights.tolist()) - _HOPELESS)
    spread = float(bounded.var(ddof=1))
    variance = float(np.logaddexp(math.log(1 - 1 / WIDTH), spread - math.log(WIDTH)))
    return Estimate(
        float(log_mean),
        math.sqrt(max(seen_variance, variance, 0)),
        doubt="the annealed chains disagree" if spread > _WIDEST_TRUSTED_VARIANCE else None,
        degrees_of_freedom=WIDTH - 1,
    )
