"""A fitted scikit-learn search, read as paired scores."""

from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any, Self

import numpy as np
from sklearn.base import clone

from .._adapters.dispatch import is_model
from .._adapters.kinds import is_a
from .._adapters.steps import Step, flatten, route
from .._estimators.evaluator import untrained_route
from .._estimators.scorer import GainScorer, LikelihoodScorer
from .._estimators.vocabulary_watch import ADVICE
from .._utils.typing import Floats
from .._utils.warnings import warn
from .difference import Difference, Spread, plausible, ranking
from .verdict import GAIN, PER_TOKEN, Verdict, likelihood_cells

_FIXED_SEED = (
    "Every fold was trained with the same fixed seed, which hides the luck of training: these "
    "errors are too small. Search with random_state=None, or use compare_trainers."
)
_ONE_SPLIT = "One split gives no error, and cannot measure the luck of training. Use cv=5."


@dataclass(frozen=True)
class Search:
    """The candidates of one round of a search."""

    source: Step
    rows: list[int]  #: Their places in ``cv_results_``.
    scores: Floats  #: Shape (all rows of ``cv_results_``, splits).
    by_gain: bool
    note: str | None = None

    @classmethod
    def read(cls, search: Step, metric: str | None = None, parameter: str | None = None) -> Self:
        """Check a search. Of a halving one, take the last round in which ``parameter`` varied."""
        if not hasattr(search, "cv_results_"):
            raise ValueError("Pass a fitted GridSearchCV: this has no cv_results_.")
        results, (metric, by_gain) = search.cv_results_, _our_metric(search, metric)
        splits = [results[f"split{i}_test_{metric}"] for i in range(search.n_splits_)]
        found = cls(search, list(range(len(splits[0]))), np.column_stack(splits), by_gain)
        if "iter" in results:
            found = found._last_contest(parameter)
        if not np.isfinite(found.scores[found.rows].mean(axis=1)).any():
            raise ValueError(
                "No candidate has a score. Search with error_score='raise' to see why."
            )
        if not by_gain and len(set(map(_steps_before, found._candidates()))) > 1:
            warn(f"This search varies the steps before the LDA, and so its words. {ADVICE}")
        return found

    @property
    def scored(self) -> dict[int, Floats]:
        """The folds' scores of each candidate that has them all."""
        return {row: self.scores[row] for row in self.rows if not np.isnan(self.scores[row]).any()}

    @property
    def luck(self) -> str | None:
        """Why the errors do not cover the luck of training, if they do not."""
        if self.source.n_splits_ == 1:
            return _ONE_SPLIT
        return _FIXED_SEED if any(map(_has_fixed_seed, self._candidates())) else None

    def parameters(self, row: int) -> dict[str, Any]:
        """Give a candidate's parameters."""
        return self.source.cv_results_["params"][row]

    def differences(self) -> dict[int, Difference]:
        """Give each scored candidate's difference from the best, best first."""
        return ranking(self.scored, lambda scores: float(scores.mean()), self.subtract)

    def subtract(self, ours: Floats, theirs: Floats) -> Difference:
        """Pair the scores by fold, for Student's t."""
        value, n_splits = float(ours.mean()) - float(theirs.mean()), len(ours)
        if n_splits == 1 or not np.isfinite(value):
            return Difference(value)
        variance = (ours - theirs).var(ddof=1) * (1 / n_splits + _overlap(self.source.cv))
        return Difference(value, (Spread(float(variance), n_splits - 1),))

    def _candidates(self) -> list[Any]:
        base = self.source.estimator
        return [clone(base).set_params(**clone(self.parameters(r), safe=False)) for r in self.rows]

    def _last_contest(self, parameter: str | None) -> Self:
        """Keep one round: the rounds have different amounts of data, and do not compare."""
        results = self.source.cv_results_
        for number in reversed(range(max(results["iter"]) + 1)):
            rows = np.flatnonzero(results["iter"] == number).tolist()
            if len({self.parameters(r).get(parameter) if parameter else r for r in rows}) > 1:
                break
        amount = f"{self.source.resource}={results['n_resources'][rows[0]]}"
        return replace(
            self, rows=rows, note=f"Round {number} of the halving search, with {amount}."
        )


def judge_search(fitted: Step) -> Verdict:
    """Rank the candidates of a search. Those that failed come last."""
    search = Search.read(fitted)
    differences, kept = search.differences(), plausible(search.scored, search.subtract)
    differences |= {row: Difference(np.nan) for row in search.rows if row not in differences}
    labels, rows, unit = _labels(search), {}, GAIN if search.by_gain else PER_TOKEN
    for row, difference in differences.items():
        mean = float(search.scores[row].mean())
        own = {"gain": mean} if search.by_gain else likelihood_cells(mean)
        rows[labels[row]] = own | difference.columns() | difference.standing(row in kept)
    return Verdict.of(
        "model", rows, unit, [labels[row] for row in kept], note=search.note, luck=search.luck
    )


def _labels(search: Search) -> dict[int, Any]:
    """Name each candidate by its parameters, with its row if that is not enough."""
    named = {
        row: ", ".join(f"{k}={' '.join(str(v).split())}" for k, v in search.parameters(row).items())
        for row in search.rows
    }
    distinct = len(set(named.values())) == len(named)
    return named if distinct else {row: f"{name} (row {row})" for row, name in named.items()}


def _our_metric(search: Step, metric: str | None) -> tuple[str, bool]:
    """Name the score that is ours, and say if it is the gain. Any other would mislead."""
    scorers = search.scoring if isinstance(search.scoring, dict) else {"score": search.scoring}
    own_score = any(is_a(s, "ldaeval", "ScoringEstimator") for s in flatten(search.estimator)[-1:])
    for name in sorted(scorers, key=lambda name: name != search.refit):
        scorer = scorers[name]
        ours = isinstance(scorer, LikelihoodScorer | GainScorer) or (scorer is None and own_score)
        if ours and metric in (None, name):
            return str(name), isinstance(scorer, GainScorer)
    raise ValueError(
        "This search's score is not the held-out likelihood. Search with "
        "scoring=likelihood_scorer(), or over an LDAEvaluator, GensimLDA or TomotopyLDA."
    )


def _steps_before(candidate: Step) -> str:
    from joblib import hash as digest

    steps = untrained_route(candidate, 0)[:-1]
    try:
        return str(digest(steps))
    except Exception:  # A lambda does not pickle.
        return repr(steps)


def _has_fixed_seed(candidate: Step) -> bool:
    wrappers = route(candidate, is_model)[-1:]
    if wrappers and getattr(wrappers[0], "estimator", False) is None:  # It seeds its own default.
        return wrappers[0].random_state is not None
    return getattr(untrained_route(candidate, 0)[-1], "random_state", None) is not None


def _overlap(cv: Step) -> float:
    """Give Nadeau and Bengio's (2003) share of variance that splits of the same rows all share."""
    if is_a(cv, "sklearn", "_RepeatedSplits"):
        return float(1 / (cv.cvargs["n_splits"] - 1))
    if not is_a(cv, "sklearn", "BaseShuffleSplit"):
        return 0.0
    if isinstance(cv.test_size, Integral) or isinstance(cv.train_size, Integral):
        return 1.0  # The search has not kept the number of rows. This is enough for up to half.
    share = cv.test_size or (1 - cv.train_size if cv.train_size else cv._default_test_size)
    return float(share / (1 - share))
