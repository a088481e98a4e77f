"""An untrained estimator together with its documents, for any number of topics."""

from typing import Any

import numpy as np
import scipy.sparse
from sklearn.base import clone

from .._adapters.dispatch import unwrap
from .._adapters.kinds import is_a
from .._documents.blocks import check_collection, is_matrix
from .._documents.counts import check_matrix
from .._documents.training import count_matrix
from .._estimators.evaluator import LDAEvaluator, default_estimator
from .._estimators.gensim_lda import GensimLDA
from .._utils.vocabulary import as_words


class Trainer:
    """Checks both before any time goes into training. ``X`` then has rows that can be picked."""

    def __init__(self, estimator: Any, X: Any, seed: int) -> None:
        self._estimator = clone(estimator) if hasattr(estimator, "fit") else estimator
        self._lda, has_steps = _final_lda(self._estimator, seed)
        if getattr(self._lda, "random_state", seed) is None:
            self._lda.set_params(random_state=seed % 2**32)
        self._words = None
        check_collection(X)
        if is_matrix(X) and not has_steps:
            check_matrix(X)
        elif not has_steps:
            # One matrix gives every fold the same columns, and suits scikit-learn's LDA too.
            given = getattr(self._lda, "id2word", None)
            X, self._words = count_matrix(X, None if given is None else as_words(given))
            if isinstance(self._lda, GensimLDA):
                self._lda.set_params(id2word=self._words)
        if scipy.sparse.issparse(X):
            X = X.tocsr()
        self.X = X if hasattr(X, "shape") else list(X)

    def candidate(self, n_topics: int) -> Any:
        """Give an untrained estimator with this many topics."""
        self._lda.set_params(n_components=n_topics)
        return clone(self._estimator)

    def fit_to_all(self, n_topics: int) -> Any:
        """Train on every document. If they came as words, the model keeps those."""
        fitted = self.candidate(n_topics).fit(self.X)
        if self._words is not None and not isinstance(self._lda, GensimLDA):
            unwrap(fitted)[1].feature_names_in_ = np.array(self._words, object)
        return fitted


def _final_lda(estimator: Any, seed: int) -> tuple[Any, bool]:
    """Find the LDA that an estimator ends in, and say whether any steps come before it."""
    inner, has_steps = estimator, False
    while is_a(inner, "sklearn", "Pipeline") or isinstance(inner, LDAEvaluator):
        if isinstance(inner, LDAEvaluator):
            if inner.estimator is None:
                inner.estimator = default_estimator(seed)
            inner = None if inner.prefit else inner.estimator
        else:
            inner, has_steps = inner.steps[-1][1], has_steps or len(inner.steps) > 1
    if not hasattr(inner, "fit") or "n_components" not in inner.get_params(deep=False):
        raise TypeError(
            f"{type(estimator).__name__} has no number of topics to train with. Pass "
            "scikit-learn's LatentDirichletAllocation, GensimLDA, or a Pipeline that ends in one."
        )
    return inner, has_steps
