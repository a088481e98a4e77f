"""Choosing the number of topics by cross-validation."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache, partial
from typing import Any

from numpy.typing import ArrayLike

from ..._base.checks import check_flag, check_whole
from ..._base.limits import MAX_TOPICS
from ..._base.typing import DocumentsLike, Seed, Vocabulary
from ..._documents.documents import as_documents
from ..._models.adapters.steps import Step
from ..._scoring.completion import check_observed
from ..._scoring.evaluation import Settings
from ..._topics.measures import check_measures, needs_order
from ...methods._method import Method
from ..comparison.caveats import fold_params_caveat
from ..comparison.verdict import Verdict
from .candidate import Candidate
from .final_fits import Final, check_can_be_pooled, fit_consensus, fit_once
from .fit import Design
from .fitter import Fitter, resumable
from .fold_model import FoldRecipe
from .folds import Splitter, make_folds
from .gain_search import check_for_topics, run_by_gain
from .gains import Gains
from .judging import judge_by_gain, judge_by_score, judge_given_number
from .progress import Progress
from .race import Race
from .result import TopicSelection
from .rules import ChoiceRule
from .search import ladder_for, run_by_score

_SEARCH_TOLERANCE = 0.01
_GAIN_TOLERANCE = 0.1


def select_n_topics(
    estimator: Step,
    X: DocumentsLike,
    n_topics: Iterable[int] | None = None,
    *,
    cv: Splitter = 5,
    n_repeats: int = 1,
    groups: ArrayLike | None = None,
    y: ArrayLike | None = None,
    binary: bool = False,
    rule: str = "best",
    tolerance: float | None = None,
    coherence: str | Iterable[str] | None = None,
    fold_params: Mapping[str, object] | None = None,
    refit: bool = True,
    consensus: int | None = None,
    vocabulary: Vocabulary | None = None,
    checkpoint: str | os.PathLike[str] | None = None,
    method: str | Method = "auto",
    observed: float | None = None,
    n_jobs: int | None = None,
    random_state: Seed = 0,
    progress: bool = False,
) -> TopicSelection:
    """Choose the number of topics by cross-validation.

    Every number is trained on the same folds, and every fit has a seed of its own. So the errors
    cover the choice of documents and the variation between training runs together.

    Parameters
    ----------
    estimator : estimator
        scikit-learn's LDA, `GensimLDA`, `TomotopyLDA` or `LDAEvaluator`, or a Pipeline that
        holds one. With a coherence as the rule, NMF and TF-IDF will do too.
    X, cv, n_repeats, groups, y, vocabulary, checkpoint, method, observed
        As in `compare_trainers`.
    binary : bool, default=False
        As in `compare_trainers`. The final model is still trained on the real counts.
    n_topics : iterable of int, default=None
        The numbers of topics to try. By default there is a search: it doubles the number on one
        fold until the score rises by less than the tolerance, and spends the other folds only
        near that point.
    rule : str, default="best"
        "best" takes the lowest perplexity, and "one-se" the fewest topics within one standard
        error of it. The name of a coherence measure, such as "c_v", takes the highest mean
        coherence. The table's differences and the plausible set are then of that measure.
        "gain" takes the fewest topics that give 90% of the best gain over a unigram model, or 1
        if the corpus shows no topics. With ``binary=True``, that is a number to read. If
        ``n_topics`` holds a single number, "gain" keeps it, and only checks that it shows topics.
    tolerance : float, default=None
        Take fewer topics if their perplexity or coherence is within this share of the best: 0.01
        is 1%. It is for curves that flatten and never turn. A search uses 0.01 by default.
        With ``rule="gain"`` it is the share of the best gain to give up, and 0.1 by default.
    coherence : str or list of str, default=None
        Add a column for each of these measures, as `topic_quality` measures it in a fold's
        training documents. Those with a sliding window, such as "c_v", need tokens or raw text.
    fold_params : dict, default=None
        Parameters of the estimator that hold on the folds only, such as ``{"iterations": 100}``
        for a quicker search. The final model is trained with the estimator's own.
    refit : bool, default=True
        Fit the choice to all the documents, with the estimator's own seed if it has one. That
        gives the result its ``model`` and ``best_estimator``.
    consensus : int, default=None
        Make that many final fits with different seeds, and take their `consensus` as the model.
        They run in parallel, and are kept in the checkpoint. It has no effect without ``refit``.
    n_jobs, random_state, progress
        As in `compare_trainers`.

    Returns
    -------
    TopicSelection

    Warns
    -----
    UserWarning
        If the choice is the best at an end of the grid, or at the cap of a search.
    FitFailedWarning
        If some fits fail. Their rows hold the error; the others are kept.
    """
    settings = Settings.check(method, n_jobs, random_state, progress)
    grid = _grid(n_topics)
    choosing = ChoiceRule(rule, _default_tolerance(rule, grid) if tolerance is None else tolerance)
    check_flag("binary", binary)
    check_flag("refit", refit)
    check_whole("n_repeats", n_repeats)
    if consensus is not None:
        check_whole("consensus, a number of final fits such as 10,", consensus)
    check_observed(observed)
    fold_params = _checked_params(fold_params)
    measures = check_measures([*check_measures(coherence), *check_measures(choosing.measure)])

    documents = as_documents(X, vocabulary, reread=True, y=y, groups=groups)
    largest = max(grid, default=1)
    base = Candidate.prepare(estimator, documents, settings.seed, largest, needs_order(measures))
    on_folds = cache(base.with_params(fold_params).with_n_topics)
    on_folds(1)  # An estimator without a number of topics is refused before any work.
    if consensus is not None and refit:
        check_can_be_pooled(base)
    folds = make_folds([base], cv, settings.seed)
    design = Design(
        settings,
        observed,
        tuple(measures),
        sketch=True,
        binary=bool(binary),
        for_gain=rule == "gain",
        by_coherence=choosing.measure is not None,
    )

    new_bar = partial(Progress, shown=settings.progress, by_n_topics=True)
    with resumable(checkpoint, random_state) as kept:
        with new_bar(is_open_ended=not grid) as bar:
            fitter = Fitter(on_folds, folds, design, bar, kept)
            race = Race(folds, fitter, choosing.measure)
            verdict = _choose(race, choosing, grid, n_repeats, design)
        choice = verdict.choice
        chosen = base.with_n_topics(choice)
        record = race.records[choice]
        if not refit:
            final = Final()
        elif consensus is None:
            final = fit_once(chosen, documents, settings.seed, record)
        else:
            with new_bar(is_open_ended=False) as bar:
                fitter = replace(fitter, candidate=lambda _: chosen, progress=bar)
                final = fit_consensus(fitter, choice, int(consensus), documents, record)
    fold = None
    if final.estimator is not None:
        train, test = folds.splits[0]
        fold = FoldRecipe(chosen.estimator, choice, train, test, folds.contents, settings.seed)
    if fold_params:
        caveats = {**verdict.caveats, "fold_params": fold_params_caveat(fold_params)}
        verdict = replace(verdict, caveats=caveats)
    return TopicSelection(
        best_n_topics=choice,
        best_estimator=final.estimator,
        table=verdict.to_table(),
        rule=rule,
        tolerance=choosing.tolerance,
        n_duplicates=folds.n_duplicates,
        _recurrence=final.recurrence,
        _model=final.model,
        binary=design.binary,
        consensus=final.n_pooled,
        _n_fits=final.n_fits,
        _fold=fold,
    )


def _default_tolerance(rule: str, grid: list[int]) -> float | None:
    if rule == "gain":
        return _GAIN_TOLERANCE
    return None if grid else _SEARCH_TOLERANCE


def _checked_params(fold_params: Mapping[str, object] | None) -> Mapping[str, object]:
    if fold_params is None:
        return {}
    if not isinstance(fold_params, Mapping):
        raise TypeError(
            "fold_params must be a dict of the estimator's parameters, such as "
            f"{{'iterations': 100}}, not {fold_params!r}."
        )
    return fold_params


def _grid(n_topics: Iterable[int] | str | None) -> list[int]:
    """Give the numbers to try in order, or none for a search."""
    if n_topics is None or (isinstance(n_topics, str) and n_topics == "auto"):
        return []
    values: list[Any] = list(n_topics) if isinstance(n_topics, Iterable) else []
    if not values or isinstance(n_topics, str):
        raise ValueError(
            f"n_topics must list numbers to try, like [5, 10, 20], not {n_topics!r}. Leave it out "
            "to search for the number."
        )
    for value in values:
        check_whole("Each of n_topics", value, 1, MAX_TOPICS)
    return sorted(set(map(int, values)))


def _choose(
    race: Race, rule: ChoiceRule, grid: list[int], n_repeats: int, design: Design
) -> Verdict:
    """Make the fits on the folds, and judge them."""
    ladder = [] if grid else ladder_for(race.folds)
    if rule.name == "gain":
        measure = partial(Gains, race, rule.share)
        if len(grid) == 1:
            return judge_given_number(check_for_topics(race, measure, grid[0]), design)
        gains = run_by_gain(race, measure, grid, ladder, n_repeats)
        return judge_by_gain(gains, ladder, design)
    run_by_score(race, rule, grid, ladder, n_repeats)
    return judge_by_score(race, rule, ladder, design)
