"""Choosing the number of topics by cross-validation."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any

import numpy as np
from sklearn.exceptions import FitFailedWarning
from sklearn.model_selection import KFold, check_cv

from .._comparison.paired import Scores
from .._evaluation import Settings, warn_of_doubts
from .._utils.checks import check_choice, check_flag, check_number, check_whole
from .._utils.limits import MAX_TOPICS
from .._utils.warnings import warn
from ..methods._base import Method
from .fits import Fold, run_folds
from .result import TopicSelection
from .trainer import Trainer

_FIGURES = [
    "perplexity",
    "per_token",
    "difference",
    "difference_std_error",
    "p_worse",
    "coherence",
    "diversity",
    "fit_time",
]


def select_n_topics(
    estimator: Any,
    X: Any,
    n_topics: Iterable[int],
    *,
    cv: Any = 5,
    rule: str = "best",
    refit: bool = True,
    method: str | Method = "auto",
    observed: float | None = None,
    n_jobs: int | None = None,
    random_state: Any = 0,
    progress: bool = False,
) -> TopicSelection:
    """Train with each number of topics on the same folds, and choose by held-out likelihood.

    Parameters
    ----------
    estimator : estimator
        scikit-learn's LDA, `GensimLDA` or `LDAEvaluator`, or a Pipeline that ends in one.
    X : matrix, DataFrame or iterable of documents
        What the estimator trains on: raw text for a Pipeline with a vectorizer.
    n_topics : iterable of int
        The numbers of topics to try.
    cv : int, splitter or iterable of (train, test) indices, default=5
        An int is that many shuffled folds.
    rule : {"best", "one-se"}, default="best"
        Take the lowest perplexity, or the fewest topics within one paired standard error of it.
    refit : bool, default=True
        Fit the choice to all the documents, as ``best_estimator``.
    method, progress
        As in `evaluate`.
    observed : float, default=None
        Score the rest of each document given this share of it, as `evaluate_completion` does.
    n_jobs : int, default=None
        Fits to run at once.
    random_state : int, Generator, RandomState or None, default=0
        Seeds the folds, the scoring, and the training if the estimator has no seed of its own.

    Returns
    -------
    TopicSelection

    Warns
    -----
    UserWarning
        If the best number is at an end of those tried.
    FitFailedWarning
        If some fits fail. Their rows hold NaN and the error; the others are kept.
    """
    settings = Settings.check(method, n_jobs, random_state, progress)
    check_choice("rule", rule, ["best", "one-se"])
    check_flag("refit", refit)
    if observed is not None:
        check_number("observed", observed, 0, 1, ends="[)")
    grid = _grid(n_topics)
    trainer = Trainer(estimator, X, settings.seed)
    if isinstance(cv, Integral):
        check_whole("cv", cv, 2)
        cv = KFold(cv, shuffle=True, random_state=settings.seed % 2**32)
    splits = list(check_cv(cv).split(trainer.X))
    folds = run_folds(
        {k: trainer.candidate(k) for k in grid}, trainer.X, splits, settings, observed
    )
    table = _tabulate(folds, [np.asarray(test) for _, test in splits])
    warn_of_doubts([f.evaluation for k in grid for f in folds[k] if f.evaluation], settings.method)
    choice = _choose(table, rule)
    return TopicSelection(choice, _refit(trainer, choice) if refit else None, table, rule)


def _grid(n_topics: Any) -> list[int]:
    values = list(n_topics) if isinstance(n_topics, Iterable) else []
    if not values:
        raise ValueError(f"n_topics must list numbers to try, like [5, 10, 20], not {n_topics!r}.")
    for value in values:
        check_whole("Each of n_topics", value, 1, MAX_TOPICS)
    return sorted(set(map(int, values)))


def _tabulate(folds: dict[int, list[Fold]], test_rows: list[np.ndarray]) -> Any:
    import pandas as pd

    from .._utils.wide_table import WideTable

    errors = {k: next((fold.error for fold in own if fold.error), "") for k, own in folds.items()}
    done = {k: [fold.evaluation for fold in own if fold.evaluation] for k, own in folds.items()}
    # A number of topics that missed a fold saw other documents, and so does not compare.
    scores = {k: Scores.of(done[k], test_rows) for k in folds if not errors[k]}
    if not scores:
        raise ValueError(f"Every fit failed. {next(iter(errors.values()))}")
    if failures := "; ".join(f"n_topics={k}: {error}" for k, error in errors.items() if error):
        warn(f"Some fits failed, and are left out of the choice. {failures}", FitFailedWarning)
    best = max(scores.values(), key=lambda score: score.per_token)
    rows = {
        k: {
            "perplexity": score.perplexity,
            "per_token": score.per_token,
            **score.against(best),
            **{name: np.mean([getattr(fold, name) for fold in folds[k]]) for name in _FIGURES[-3:]},
        }
        for k, score in scores.items()
    }
    table = pd.DataFrame.from_dict(rows, orient="index").reindex(list(folds), columns=_FIGURES)
    table["n_unreliable"] = [sum(int((~e.reliable).sum()) for e in done[k]) for k in folds]
    table["error"] = list(errors.values())
    return WideTable(table.rename_axis("n_topics"))


def _choose(table: Any, rule: str) -> int:
    scored = table[table["error"] == ""]
    best = int(scored["per_token"].idxmax())
    if len(scored) > 1 and best > 1 and best in (scored.index[0], scored.index[-1]):
        side = "more" if best == scored.index[-1] else "fewer"
        warn(f"The best number of topics, {best}, is at an end of the grid. Try {side} topics too.")
    if rule == "best":
        return best
    close = scored.index[-scored["difference"] <= scored["difference_std_error"]]
    return int(min([best, *close]))


def _refit(trainer: Trainer, n_topics: int) -> Any:
    try:
        return trainer.fit_to_all(n_topics)
    except Exception as error:
        warn(f"The final fit failed, so best_estimator is None: {error}", FitFailedWarning)
        return None
