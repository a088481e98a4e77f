"""What the estimators that drive another library's training share."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from joblib import cpu_count
from sklearn.utils.validation import validate_data

from .._documents.blocks import is_frame, is_matrix
from .._documents.training import count_matrix
from .._utils.checks import check_whole, resolve_seed
from .._utils.typing import Sparse
from .._utils.vocabulary import as_words
from .base import ScoringEstimator


class LibraryLDA(ScoringEstimator):
    """Brings any form of documents to one count matrix, and hands that to `_train`."""

    n_components: int
    id2word: Any
    random_state: Any
    workers: int | None = 1  # For a pickle that is older than this parameter.

    def _check_parameters(self) -> None:
        """Refuse invalid values of the library's own parameters."""
        raise NotImplementedError

    def _train(self, counts: Sparse, words: Sequence[str] | None, seed: int, workers: int) -> None:
        """Set ``components_``, and whatever `_model` needs."""
        raise NotImplementedError

    def fit(self, X: Any, y: Any = None) -> Self:
        """Train on the documents. ``y`` is ignored."""
        check_whole("n_components", self.n_components)
        if self.workers not in (None, -1):
            check_whole("workers, unless it is -1 for every core,", self.workers)
        self._check_parameters()
        seed = resolve_seed(self.random_state) % 2**32
        self.__dict__.pop("feature_names_in_", None)
        if is_frame(X):
            validate_data(self, X, skip_check_array=True)
        elif is_matrix(X) or (hasattr(X, "__array__") and _holds_numbers(X)):
            X = validate_data(self, X, accept_sparse="csr")
        given = None if self.id2word is None else as_words(self.id2word)
        counts, words = count_matrix(X, given, self.n_components)
        self._train(counts, words, seed, cpu_count() if self.workers == -1 else self.workers or 1)
        self.n_features_in_ = counts.shape[1]
        self._word_counts = np.asarray(counts.sum(axis=0), np.float64)
        return self

    def _options(self) -> dict[str, Any]:
        return {"method": "auto", "n_jobs": None, "random_state": 0}

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "components_")


def _holds_numbers(X: Any) -> bool:
    """Tell an array of objects that is meant as a matrix from a column of documents."""
    array = np.asarray(X)
    return array.ndim == 2 and not (array.size and isinstance(array.flat[0], str))
