"""Making the fits that ``rule="gain"`` needs, and few others.

The search doubles K on the first fold until a doubling adds little to the gain, which
`Gains.is_rising` decides. The choice and the value below it then get a second fold, since one
training run can be unlucky. Further folds go only to a value whose gain is too near the bar to
call, and to the best, which sets the bar. Further seeds go to those two if all the folds leave the
call open. Every step depends on the scores alone, so a resumed run takes the same path.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from .gains import Gains
from .race import Race

#: The climb always goes this far. Among many true topics, a few fitted ones may gain next to
#: nothing, so that the curve is flat before it rises.
_SHORTEST_CLIMB = 80
_SMALLEST_AT_FIRST = 5
_REACH = 1.5  # Standard errors by which the remaining folds might move a gain.
_REACH_OF_SEEDS = 1.0  # Less, because seeds do not average out the documents' part of the error.


class _Step(NamedTuple):
    """Numbers of topics, and how many folds each should have."""

    n_topics: list[int]
    n_folds: int


def run_by_gain(
    race: Race, measure: Callable[[], Gains], grid: list[int], ladder: list[int], n_repeats: int
) -> Gains:
    """Fit a grid, or else search the ladder. ``measure`` gives the gains as they stand."""
    if grid:
        race.fit(grid)
    else:
        first = [k for k in ladder if _SMALLEST_AT_FIRST <= k <= _SHORTEST_CLIMB]
        race.fit(first if first else ladder, n_folds=1)
    gains = _settle(measure, ladder)
    for repeat in range(1, n_repeats):
        reach = _REACH_OF_SEEDS * math.sqrt(1 - repeat / n_repeats)
        close_calls = [k for k in _rivals(gains) if _is_within_reach(gains, k, reach)]
        if not gains.has_topics or not close_calls:
            break
        running = [*close_calls, gains.best]
        race.fit([k for k in running if not race.records[k].error])
        race.fit([k for k in running if not race.records[k].error], repeat=repeat)
        gains = _settle(measure, ladder)
    return gains


def check_for_topics(race: Race, measure: Callable[[], Gains], n_topics: int) -> Gains:
    """Fit a number that was given, on only as many folds as it takes to tell if it has topics."""
    for n_folds in range(1, race.n_folds + 1):
        race.fit([n_topics], n_folds)
        gains = measure()
        if not gains.is_in_doubt:
            break
    return gains


def _settle(measure: Callable[[], Gains], ladder: list[int]) -> Gains:
    """Make fits until no further one is likely to change the choice."""
    while True:
        gains = measure()
        step = _next_step(gains, ladder)
        if step is None:
            return gains
        gains.race.fit(step.n_topics, step.n_folds)


def _next_step(gains: Gains, ladder: list[int]) -> _Step | None:
    records = gains.race.records
    for step in _wishes(gains, ladder):
        n_folds = min(step.n_folds, gains.race.n_folds)
        lacking = [
            k
            for k in step.n_topics
            if k not in records or (records[k].n_folds < n_folds and not records[k].error)
        ]
        if lacking:
            return _Step(lacking, n_folds)
    return None


def _wishes(gains: Gains, ladder: list[int]) -> list[_Step]:
    """List the fits that there should be, the most urgent first. A grid has no ladder."""
    wishes = [_Step(_beyond_the_range(gains, ladder), 1)] if ladder else []
    if gains.is_in_doubt:
        wishes.append(_Step([gains.best], gains.race.records[gains.best].n_folds + 1))
    if gains.has_topics:
        below = [k for k in gains.values if k < gains.choice]
        wishes.append(_Step([*below[-1:], gains.choice], 2))
        wishes += _near_the_bar(gains)
    if gains.may_lack_topics:  # The table needs a row for every plausible value.
        wishes.append(_Step([1], 1 if ladder else gains.race.n_folds))
    return wishes


def _beyond_the_range(gains: Gains, ladder: list[int]) -> list[int]:
    """Give the next value up if the gain is still rising, and the next one down if it may do."""
    records = gains.race.records
    beyond = [k for k in ladder if 1 < k < gains.fewest][-1:]
    largest = max(records)
    if gains.is_rising and not records[largest].error:
        beyond += [k for k in ladder if k > largest][:1]
    return beyond


def _near_the_bar(gains: Gains) -> list[_Step]:
    """Ask for one more fold of each value that may be on the other side of the bar."""
    race = gains.race
    steps = []
    for n_topics in _rivals(gains):
        pair = [n_topics, gains.best]
        n_folds = min(race.records[k].n_folds for k in pair)
        # The fewer folds are left, the less they can move the mean of all.
        reach = _REACH * math.sqrt(1 - n_folds / race.n_folds)
        if _is_within_reach(gains, n_topics, reach):
            steps.append(_Step(pair, n_folds + 1))
    return steps


def _rivals(gains: Gains) -> list[int]:
    """Give the values that would change the choice if they crossed the bar."""
    return [k for k in gains.values if k <= gains.choice and k != gains.best]


def _is_within_reach(gains: Gains, n_topics: int, n_errors: float) -> bool:
    """Say whether a gain is within so many standard errors of the bar, or has no error yet."""
    surplus = gains.surplus(n_topics, gains.best)
    is_clear = abs(surplus.value) > n_errors * surplus.std_error
    return math.isfinite(surplus.value) and not is_clear
