"""Choosing the number of topics by cross-validation."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import replace
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from sklearn.exceptions import FitFailedWarning

from .._adapters import as_topic_model
from .._adapters.steps import Step
from .._comparison.verdict import Verdict
from .._comparison.wording import grid_advice
from .._completion import check_observed
from .._documents.documents import as_documents
from .._evaluation import Settings
from .._topics.coherence import check_measures, needs_order
from .._topics.matching import Roots, match_topics
from .._utils.checks import check_choice, check_flag, check_number, check_whole
from .._utils.limits import MAX_TOPICS
from .._utils.typing import DocumentsLike, Seed
from .._utils.warnings import warn
from ..methods._base import Method
from .candidate import Candidate
from .fits import Extras, Fitter
from .folds import Splitter
from .result import TopicSelection
from .trainers import folds_for, judge_race, run_race


def select_n_topics(
    estimator: Step,
    X: DocumentsLike,
    n_topics: Iterable[int],
    *,
    cv: Splitter = 5,
    n_repeats: int = 1,
    groups: ArrayLike | None = None,
    y: ArrayLike | None = None,
    rule: str = "best",
    tolerance: float | None = None,
    coherence: str | Iterable[str] | None = None,
    refit: bool = True,
    method: str | Method = "auto",
    observed: float | None = None,
    n_jobs: int | None = None,
    random_state: Seed = 0,
    progress: bool = False,
) -> TopicSelection:
    """Train with each number of topics on the same folds, and choose by held-out likelihood.

    This is `compare_trainers` for one estimator at several sizes, so the errors cover the
    choice of documents and the luck of training together.

    Parameters
    ----------
    estimator : estimator
        scikit-learn's LDA, `GensimLDA`, `TomotopyLDA` or `LDAEvaluator`, or a Pipeline that
        holds one.
    X, cv, n_repeats, groups, y, method, observed, n_jobs, random_state, progress
        As in `compare_trainers`.
    n_topics : iterable of int
        The numbers of topics to try.
    rule : {"best", "one-se"}, default="best"
        Take the lowest perplexity, or the fewest topics within one standard error of it.
    tolerance : float, default=None
        Take fewer topics if their perplexity is within this share of the lowest: 0.01 is 1%.
        It is for curves that flatten and never turn.
    coherence : list of {"c_v", "c_npmi", "umass"}, default=None
        Add a column for each, as `topic_quality` measures it in a fold's training documents.
        The first two need tokens or raw text.
    refit : bool, default=True
        Fit the choice to all the documents, as ``best_estimator``, with the estimator's own
        seed if it has one.

    Returns
    -------
    TopicSelection

    Warns
    -----
    UserWarning
        If the choice is the best, and at an end of those tried.
    FitFailedWarning
        If some fits fail. Their rows hold the error; the others are kept.
    """
    settings = Settings.check(method, n_jobs, random_state, progress)
    check_choice("rule", rule, ["best", "one-se"])
    if tolerance is not None:
        check_number("tolerance, a share such as 0.01,", tolerance, 0, 1, ends="[)")
    check_flag("refit", refit)
    check_whole("n_repeats", n_repeats)
    check_observed(observed)
    grid = _grid(n_topics)
    extras = Extras(tuple(check_measures(coherence)), sketch=True)
    documents, in_order = (
        as_documents(X, reread=True, y=y, groups=groups),
        needs_order(extras.coherence),
    )
    base = Candidate.prepare(estimator, documents, settings.seed, grid[-1], in_order)
    candidates: dict[Hashable, Candidate] = {k: base.with_n_topics(k) for k in grid}
    folds = folds_for([base], cv, settings.seed)
    race = run_race(Fitter(candidates, folds, settings, observed, extras), n_repeats)
    verdict = judge_race(race, "n_topics")
    sketches = {k: [fit.topics for fit in r.fits if fit.topics] for k, r in race.records.items()}
    rows = verdict.rows.sort_index()
    place = rows.columns.get_loc("diversity") + 1
    rows.insert(place, "stability", [_stability(sketches[k]) for k in grid])
    verdict = replace(verdict, rows=rows, choice=(choice := _choose(verdict, rule, tolerance)))
    if advice := grid_advice(verdict, tolerance):
        warn(advice)
    best_estimator = _refit(candidates[choice], settings.seed) if refit else None
    recurrence = None
    if best_estimator is not None:
        own = Roots.sketched(as_topic_model(best_estimator))
        recurrence = np.mean([match_topics(own, fit).alike for fit in sketches[choice]], axis=0)
    return TopicSelection(choice, best_estimator, verdict.to_table(), rule, tolerance, recurrence)


def _stability(fits: list[Roots]) -> float:
    """Give the share of a fit's topics that come back in the next fit, over all the fits."""
    shares = [match_topics(*pair).alike.mean() for pair in pairwise(fits)]
    return float(np.mean(shares or math.nan))


def _grid(n_topics: Iterable[int]) -> list[int]:
    values = list(n_topics) if isinstance(n_topics, Iterable) else []
    if not values:
        raise ValueError(f"n_topics must list numbers to try, like [5, 10, 20], not {n_topics!r}.")
    for value in values:
        check_whole("Each of n_topics", value, 1, MAX_TOPICS)
    return sorted(set(map(int, values)))


def _choose(verdict: Verdict, rule: str, tolerance: float | None) -> int:
    scored, best = verdict.rows.loc[verdict.scores.index], verdict.scores.idxmax()
    close = [best]
    if rule == "one-se":
        close += list(scored.index[-scored["difference"] <= scored["difference_std_error"]])
    if tolerance:
        loss = scored.loc[best, "per_token"] - scored["per_token"]
        close += list(scored.index[loss <= math.log1p(tolerance)])
    return int(min(close))


def _refit(candidate: Candidate, seed: int) -> Step | None:
    try:
        return candidate.fit_to_all(seed)
    except Exception as error:
        warn(f"The final fit failed, so best_estimator is None: {error}", FitFailedWarning)
        return None
