"""Rounds of fits, in which only the candidates that are still plausible go on."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field

import numpy as np

from .._comparison.difference import RISK, Difference, plausible, ranking
from .._comparison.luck import CandidateScores, FoldScores, subtract_candidates
from .._results import vocabulary_size
from .fits import Failure, Fit
from .folds import Folds

#: Fits these candidates, for the round with this number, once on every fold.
Round = Callable[[list[Hashable], int], dict[Hashable, list[Fit | Failure]]]


@dataclass
class Record:
    """What one candidate has done."""

    rounds: list[list[Fit]] = field(default_factory=list)  #: Those in which every fold was fitted.
    n_fits: int = 0
    error: str = ""

    @property
    def fits(self) -> list[Fit]:
        """Every fit that counts."""
        return [fit for fits in self.rounds for fit in fits]

    def add(self, outcomes: list[Fit | Failure]) -> None:
        """Enter a round. One that missed a fold saw other documents, and does not compare."""
        fits = [outcome for outcome in outcomes if isinstance(outcome, Fit)]
        self.n_fits += len(fits)
        self.error = next((o.reason for o in outcomes if isinstance(o, Failure)), "")
        if not self.error:
            self.rounds.append(fits)


class Race:
    """Runs up to ``n_repeats`` rounds, and stops when one candidate is left.

    Every look at the scores is a chance to rule out a good candidate by bad luck. So half of the
    risk is kept for the verdict, and the looks between rounds share the other half.
    """

    def __init__(self, names: Iterable[Hashable], folds: Folds, run: Round, n_repeats: int) -> None:
        self.records = {name: Record() for name in names}
        self._folds, running = folds, list(self.records)
        for repeat in range(n_repeats):
            for name, outcomes in run(running, repeat).items():
                self.records[name].add(outcomes)
            self._score()
            # One fit each says nothing of luck, so it rules no one out.
            if repeat + 1 < n_repeats and (repeat or len(folds.splits) > 1):
                kept = plausible(self.scores, subtract_candidates, RISK / 2 / (n_repeats - 1))
                running = [] if len(kept) == 1 < len(self.records) else kept
            if not (running := [name for name in running if not self.records[name].error]):
                break
        self.plausible = plausible(self.scores, subtract_candidates, RISK / min(n_repeats, 2))

    def differences(self) -> dict[Hashable, Difference]:
        """Give each scored candidate's difference from the best, best first."""
        return ranking(self.scores, lambda scores: scores.mean, subtract_candidates)

    def _score(self) -> None:
        done = {name: record for name, record in self.records.items() if record.rounds}
        if not done:
            raise ValueError(f"Every fit failed. {next(iter(self.records.values())).error}")
        self.by_gain = _vocabularies_differ([fits for r in done.values() for fits in r.rounds])
        self.scores = {name: self._gather(record) for name, record in done.items()}

    def _gather(self, record: Record) -> CandidateScores:
        folds = []
        for (_, rows), *fits in zip(self._folds.splits, *record.rounds, strict=True):
            values = np.array([fit.evaluation.log_likelihood for fit in fits])
            sizes = fits[0].evaluation.n_tokens.astype(np.float64)
            if self.by_gain:
                values, sizes = values - [fit.unigram for fit in fits], np.ones(len(rows))
            bias = float(np.mean([(fit.evaluation.std_error**2).sum() for fit in fits])) / 2
            folds.append(FoldScores(values, sizes, self._folds.units[rows], bias))
        return CandidateScores(tuple(folds))


def _vocabularies_differ(rounds: list[list[Fit]]) -> bool:
    return any(
        vocabulary_size(ours.evaluation) != vocabulary_size(theirs.evaluation)
        or not np.array_equal(ours.evaluation.n_tokens, theirs.evaluation.n_tokens)
        for fits in rounds[1:]
        for ours, theirs in zip(fits, rounds[0], strict=True)
    )
