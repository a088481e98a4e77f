"""Which of several ways to train predicts best, whatever the seed."""

import math
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.exceptions import FitFailedWarning

from .._adapters.steps import Step
from .._comparison.difference import Difference
from .._comparison.verdict import GAIN, PER_TOKEN, Verdict, likelihood_cells
from .._comparison.wording import BY_GAIN, ONE_FIT
from .._completion import check_observed
from .._documents.documents import as_documents
from .._evaluation import Settings, warn_of_doubts
from .._gain import warn_of_overlaps
from .._utils.checks import check_whole
from .._utils.typing import DocumentsLike, Seed
from .._utils.warnings import warn
from ..methods._base import Method
from .candidate import Candidate
from .copies import contents
from .fits import Fitter
from .folds import Folds, Splitter, make_folds, number
from .race import Race, Record


def compare_trainers(
    trainers: Mapping[Any, Step],
    X: DocumentsLike,
    *,
    cv: Splitter = 5,
    n_repeats: int = 1,
    groups: ArrayLike | None = None,
    y: ArrayLike | None = None,
    method: str | Method = "auto",
    observed: float | None = None,
    n_jobs: int | None = None,
    random_state: Seed = 0,
    progress: bool = False,
) -> pd.DataFrame:
    """Train each estimator on the same folds, and rank them by held-out likelihood.

    Every fit has a seed of its own, so the errors cover the choice of documents and the luck of
    training together. If the trainers' vocabularies differ, they are ranked by their gain over
    a unigram model, as `gain_scorer` defines it.

    Parameters
    ----------
    trainers : dict
        Unfitted estimators by name: scikit-learn's LDA, `GensimLDA`, `TomotopyLDA`,
        `LDAEvaluator`, or Pipelines that hold one.
    X : matrix, DataFrame or iterable of documents
        What the estimators train on: raw text for Pipelines with a vectorizer.
    cv : int, splitter or iterable of (train, test) indices, default=5
        An int is that many shuffled folds, which keep copies of a document together. Your own
        folds get a warning if they do not.
    n_repeats : int, default=1
        The most seeds on each fold. Rounds after the first are spent only on the candidates
        that are still plausible, until one is left.
    groups : array-like of shape (n_documents,), default=None
        Documents with one label, such as an author's, stay in one fold, and count as one
        observation in the errors.
    y : array-like of shape (n_documents,), default=None
        Labels, for a stratified splitter or a step that needs them. Without them, a Pipeline's
        steps after the LDA are left out.
    method, progress
        As in `evaluate`.
    observed : float, default=None
        Score the rest of each document given this share of it, as `evaluate_completion` does.
    n_jobs : int, default=None
        Fits to run at once. It never changes the results.
    random_state : int, Generator, RandomState or None, default=0
        Seeds the folds and the scoring. Each fit's seed is drawn from this and the estimator's.

    Returns
    -------
    DataFrame
        The table of `compare`, best first, over the held-out documents of all folds. It also has:

        - ``margin``: half the width of the difference's 95% interval, by Student's t.
        - ``plausible``: whether it cannot be told from the best, allowing for the best having
          been picked.
        - ``n_fits``, and the means of ``coherence`` (NPMI), ``diversity`` and ``fit_time``.
        - ``error``: why a fit failed, and otherwise empty.
        - ``gain``, only if the vocabularies differ. The differences are then of that.

    Warns
    -----
    FitFailedWarning
        If some fits fail. The other candidates, and earlier rounds, are kept.
    """
    if not isinstance(trainers, Mapping):
        raise TypeError(
            "trainers must be a dict from names to unfitted estimators, such as "
            "{'gibbs': TomotopyLDA(20), 'variational': LatentDirichletAllocation(20)}."
        )
    if not trainers:
        raise ValueError("trainers is empty: there is nothing to compare.")
    settings = Settings.check(method, n_jobs, random_state, progress)
    check_whole("n_repeats", n_repeats)
    check_observed(observed)
    documents = as_documents(X, reread=True, y=y, groups=groups)
    candidates = {n: Candidate.prepare(t, documents, settings.seed) for n, t in trainers.items()}
    folds = folds_for(list(candidates.values()), cv, settings.seed)
    race = run_race(Fitter(candidates, folds, settings, observed), n_repeats)
    return judge_race(race, "model").to_table()


def folds_for(candidates: list[Candidate], cv: Splitter, seed: int) -> Folds:
    """Make the folds. Documents are copies if no trainer could tell them apart."""
    copies = number(zip(*(contents(c.documents, c.steps) for c in candidates), strict=True))
    if not len(copies):
        raise ValueError("X has no documents. If it is an iterator, it may be used up already.")
    return make_folds(cv, candidates[0].documents, copies, seed)


def run_race(fitter: Fitter, n_repeats: int) -> Race:
    """Run the rounds, and give the warnings."""
    race = Race(fitter.candidates, fitter.folds, fitter, n_repeats)
    fits = [fit for record in race.records.values() for fit in record.fits]
    warn_of_doubts([fit.evaluation for fit in fits], fitter.settings.method)
    for candidate in fitter.candidates.values() if race.by_gain else ():
        warn_of_overlaps(candidate.steps)
    return race


def judge_race(race: Race, title: str) -> Verdict:
    """Give the verdict, with the best candidate first and those that failed last."""
    records, differences = race.records, race.differences()
    if failed := [f"{title}={name!r}: {r.error}" for name, r in records.items() if r.error]:
        warn(f"Some fits failed, and are left out. {'; '.join(failed)}", FitFailedWarning)
    measures = list(records[next(iter(differences))].fits[0].measures)
    differences |= {name: Difference(math.nan) for name in records if name not in differences}
    cells = {name: _row(race, name, each, measures) for name, each in differences.items()}
    unit, note = (GAIN, BY_GAIN) if race.by_gain else (PER_TOKEN, None)
    luck = ONE_FIT if any(len(record.fits) == 1 for record in records.values()) else None
    return Verdict.of(title, cells, unit, race.plausible, note=note, luck=luck)


def _row(race: Race, name: Hashable, difference: Difference, measures: list[str]) -> dict[str, Any]:
    record: Record = race.records[name]
    evaluations = [fit.evaluation for fit in record.fits]
    n_tokens = sum(int(evaluation.n_tokens.sum()) for evaluation in evaluations)
    total = math.fsum(evaluation.total for evaluation in evaluations)
    gain = race.scores[name].mean if evaluations else math.nan
    return {
        **({"gain": gain} if race.by_gain else {}),
        **likelihood_cells(total / n_tokens if evaluations else math.nan),
        **difference.columns(),
        **{m: np.mean([fit.measures[m] for fit in record.fits] or math.nan) for m in measures},
        "n_unreliable": sum(int((~evaluation.reliable).sum()) for evaluation in evaluations),
        "error": record.error,
        "n_tokens": n_tokens // max(len(record.rounds), 1),
        "n_fits": record.n_fits,
        **difference.standing(name in race.plausible),
    }
