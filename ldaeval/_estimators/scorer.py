"""The held-out likelihood as a ``scoring=`` argument."""

from dataclasses import dataclass
from typing import Any

from .._completion import evaluate_completion
from .._evaluation import Settings, evaluate
from .._utils.checks import check_choice, check_number
from .._utils.vocabulary import as_words
from ..methods._base import Method
from .base import weighted_per_token


def likelihood_scorer(
    method: str | Method = "auto",
    *,
    observed: float | None = None,
    vocabulary: Any = None,
    unknown: str = "drop",
    n_jobs: int | None = None,
    random_state: Any = 0,
) -> "LikelihoodScorer":
    """Make a picklable scorer that gives nats per token, for a bare LDA or a Pipeline.

    Scores compare only between candidates with one vocabulary: do not search over ``min_df``
    or ``max_features`` with it.

    Parameters
    ----------
    method, vocabulary, unknown, n_jobs, random_state
        As in `evaluate`.
    observed : float, default=None
        Score the rest of each document given this share of it, as `evaluate_completion` does.

    Returns
    -------
    callable
        To be passed as ``scoring=``.
    """
    # A search would turn an error in these into a NaN for every candidate, and pick the first.
    settings = Settings.check(method, n_jobs, random_state)
    check_choice("unknown", unknown, ["drop", "error"])
    if observed is not None:
        check_number("observed", observed, 0, 1, ends="[)")
    words = None if vocabulary is None else as_words(vocabulary)
    return LikelihoodScorer(settings, observed, words, unknown)


@dataclass(frozen=True, repr=False)
class LikelihoodScorer:
    """What `likelihood_scorer` returns."""

    _settings: Settings
    _observed: float | None
    _vocabulary: tuple[str, ...] | None
    _unknown: str

    def __call__(self, estimator: Any, X: Any, y: Any = None, sample_weight: Any = None) -> float:
        """Give the nats per token of the documents under the fitted estimator."""
        options: dict[str, Any] = {
            "method": self._settings.method,
            "vocabulary": self._vocabulary,
            "unknown": self._unknown,
            "n_jobs": self._settings.n_jobs,
            "random_state": self._settings.seed,
        }
        if self._observed is None:
            evaluation = evaluate(estimator, X, **options)
        else:
            evaluation = evaluate_completion(estimator, X, observed=self._observed, **options)
        return weighted_per_token(evaluation, sample_weight)

    def __repr__(self) -> str:
        observed = "" if self._observed is None else f", observed={self._observed}"
        return f"likelihood_scorer({self._settings.method!r}{observed})"

    def _accept_sample_weight(self) -> bool:
        """Answer what scikit-learn's searches ask of a scorer when they are given weights."""
        return True
