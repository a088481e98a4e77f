"""Fitting and scoring candidates on the folds of a cross-validation."""

import math
import time
import warnings
from dataclasses import dataclass, replace
from typing import Any

from sklearn.base import clone
from sklearn.utils import _safe_indexing
from sklearn.utils.parallel import delayed

from .._batching.scheduler import make_parallel, progress_bar
from .._completion import score_rest
from .._documents.reading import read
from .._evaluation import Settings
from .._results import Evaluation
from .._topics.coherence import coherence, diversity, mean_over_topics, top_words

_TOP_N = 10


@dataclass(frozen=True)
class Fold:
    """One fit and its score, or why there is none."""

    evaluation: Evaluation | None = None
    coherence: float = math.nan
    diversity: float = math.nan
    fit_time: float = math.nan
    error: str = ""


def run_folds(
    candidates: dict[int, Any],
    X: Any,
    splits: list[Any],
    settings: Settings,
    observed: float | None,
) -> dict[int, list[Fold]]:
    """Fit and score every candidate on every split."""
    # The largest models go first, so that no worker is left with one at the end.
    jobs = [(k, split) for k in reversed(candidates) for split in splits]
    serial = replace(settings, n_jobs=1, progress=False)
    tasks = (delayed(_run_fold)(candidates[k], X, split, serial, observed) for k, split in jobs)
    folds: dict[int, list[Fold]] = {k: [] for k in candidates}
    with progress_bar(settings.progress, len(jobs), "fit") as bar:
        for job, fold in enumerate(make_parallel(settings.n_jobs, "processes")(tasks)):
            folds[jobs[job][0]].append(fold)
            bar.update(1)
    return folds


def _run_fold(
    candidate: Any, X: Any, split: Any, settings: Settings, observed: float | None
) -> Fold:
    train, test = (_safe_indexing(X, rows) for rows in split)
    try:
        start = time.perf_counter()
        fitted = clone(candidate).fit(train)
        fit_time = time.perf_counter() - start
        evaluation = score_rest(read(fitted, test), settings, observed)
        evaluation._token_count()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # The test documents have raised the same ones.
            seen = read(fitted, train)
        top = top_words(seen.model, _TOP_N)
        npmi = mean_over_topics(coherence(top, seen.chunks).npmi)
    except Exception as error:
        return Fold(error=f"{type(error).__name__}: {' '.join(str(error).split())}")
    return Fold(evaluation, npmi, diversity(top), fit_time)
