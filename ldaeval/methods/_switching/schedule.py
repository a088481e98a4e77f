"""How long the runs are, and which moves they make."""

from typing import NamedTuple

import numpy as np

from ..._base.typing import Floats, Singles
from .guess import Guess

MANY_TOPICS = 100  # With more, a document uses only a small share of them.
_ON_WHEN_OFF = 0.97
_LEAST_ON_WHEN_ON = 0.07
_MOST_ON = 0.85


class Schedule(NamedTuple):
    """The sweeps are for an effort of 1."""

    first_sweeps: int  #: Of the pilot that finds the posterior.
    pilot_sweeps: int  #: Of the pilot that looks around in it, from the power `pilot_power`.
    sweeps: int  #: Of a round.
    length_exponent: float  #: The pilots of a long document grow by this power of its length.
    growth: int  #: Of the effort, from round to round.
    pilot_power: float
    pilot_walks: float  #: See `Plan.walks`.
    walks: float
    odds: float  #: Multiplies the odds of being on that the tallies give, for a round.
    is_sparse: bool  #: Whether nearly all topics are expected to be off.

    def offers(self, guess: Guess) -> Singles:
        """Give `Plan.offers`.

        An offer to be off is wasted on a topic that is off. So where nearly all are, a topic is
        offered the state that it is not in, and switches twice as often.
        """
        if self.is_sparse:
            when_off = np.full_like(guess.on, _ON_WHEN_OFF)
            when_on = guess.on.clip(_LEAST_ON_WHEN_ON, _MOST_ON)
        else:
            when_off = when_on = guess.on.clip(0.5, _MOST_ON)
        return np.array([when_off, when_on])


#: It assumes nothing about the topics in use, as it must among near copies.
THOROUGH = Schedule(
    first_sweeps=8,
    pilot_sweeps=28,
    sweeps=80,
    length_exponent=0.25,
    growth=3,
    pilot_power=0.5,
    pilot_walks=0.6,
    walks=0.3,
    odds=1.0,
    is_sparse=False,
)


def schedule_for(n_topics: int, is_tangled: bool) -> Schedule:
    """Choose a schedule. The sparse one was tuned on newsgroup posts outside the reference sets."""
    if n_topics <= MANY_TOPICS or is_tangled:
        return THOROUGH
    return Schedule(
        first_sweeps=6,
        pilot_sweeps=24,
        sweeps=max(56, round(10 * n_topics**0.3)),  # Each further topic adds a little variance.
        length_exponent=0.125,
        growth=2,
        pilot_power=0.6,
        pilot_walks=0.4,
        walks=0.2,
        odds=0.7,
        is_sparse=True,
    )


def visit_rates(guess: Guess, least: float) -> Floats:
    """Visit a topic about as often as the root of the variance that it adds.

    One that is on with a probability of 0.3 or more is visited in every sweep.
    """
    return ((guess.on.astype(np.float64) / 0.3) ** 0.55).clip(least, 1)
