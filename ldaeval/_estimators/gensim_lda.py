"""gensim's LDA behind the scikit-learn interface."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
import scipy.sparse
from sklearn.utils.validation import validate_data

from .._documents.blocks import is_frame, is_matrix
from .._documents.training import count_matrix
from .._utils.checks import check_whole, resolve_seed
from .._utils.limits import check_model_size
from .._utils.vocabulary import as_words
from .base import ScoringEstimator


class GensimLDA(ScoringEstimator):
    """Train gensim's ``LdaModel`` on counts, bags of words or lists of tokens.

    ``score``, ``perplexity`` and ``transform`` are those of `LDAEvaluator`, with the default
    method. The other parameters are gensim's own.

    Parameters
    ----------
    n_components : int, default=10
        The number of topics.
    id2word : sequence of str or mapping, default=None
        The word of each id, such as a gensim ``Dictionary``. Give it with bags of words, so
        that every fold of a search has the whole vocabulary.
    alpha : float, array-like, "symmetric", "asymmetric" or "auto", default="symmetric"
        The prior on topic proportions; ``"auto"`` learns it.
    eta : float, array-like, "symmetric", "auto" or None, default=None
        The prior on each topic's words.
    passes : int, default=10
        Passes over the corpus. gensim's own default, 1, undertrains all but large corpora.
    iterations : int, default=50
        The most inference steps for one document.
    chunksize : int, default=2000
        Documents in each update.
    update_every : int, default=1
        Chunks between updates; 0 for batch learning.
    decay, offset : float, default=0.5 and 1.0
        The schedule of the learning rate.
    random_state : int, Generator, RandomState or None, default=None
        Seeds the training.

    Attributes
    ----------
    model_ : gensim.models.LdaModel
        The trained model.
    components_ : ndarray of shape (n_components, n_features_in_)
        The topics' unnormalised weights, as in scikit-learn's LDA.
    n_features_in_ : int
        The number of words.
    feature_names_in_ : ndarray of str
        The column names seen in training, if there were any.
    """

    def __init__(
        self,
        n_components: int = 10,
        *,
        id2word: Any = None,
        alpha: Any = "symmetric",
        eta: Any = None,
        passes: int = 10,
        iterations: int = 50,
        chunksize: int = 2000,
        update_every: int = 1,
        decay: float = 0.5,
        offset: float = 1.0,
        random_state: Any = None,
    ) -> None:
        self.n_components = n_components
        self.id2word = id2word
        self.alpha = alpha
        self.eta = eta
        self.passes = passes
        self.iterations = iterations
        self.chunksize = chunksize
        self.update_every = update_every
        self.decay = decay
        self.offset = offset
        self.random_state = random_state

    def fit(self, X: Any, y: Any = None) -> Self:
        """Train on the documents. ``y`` is ignored."""
        for name in ("n_components", "passes", "iterations", "chunksize"):
            check_whole(name, getattr(self, name))
        check_whole("update_every", self.update_every, 0)
        seed = resolve_seed(self.random_state) % 2**32
        self.__dict__.pop("feature_names_in_", None)
        if is_frame(X):
            validate_data(self, X, skip_check_array=True)
        elif is_matrix(X) or (hasattr(X, "__array__") and _holds_numbers(X)):
            X = validate_data(self, X, accept_sparse="csr")
        counts, words = count_matrix(X, None if self.id2word is None else as_words(self.id2word))
        check_model_size(self.n_components, counts.shape[1])
        self.model_ = self._train(counts, words, seed)
        self.components_ = self.model_.state.get_lambda()
        self.n_features_in_ = counts.shape[1]
        return self

    def _train(self, counts: Any, words: Sequence[str] | None, seed: int) -> Any:
        try:
            from gensim.matutils import Sparse2Corpus
            from gensim.models import LdaModel
            from gensim.utils import FakeDict
        except ImportError as error:
            raise ImportError("GensimLDA needs gensim: pip install gensim") from error
        own = (
            "alpha",
            "eta",
            "passes",
            "iterations",
            "chunksize",
            "update_every",
            "decay",
            "offset",
        )
        return LdaModel(
            Sparse2Corpus(scipy.sparse.csr_matrix(counts), documents_columns=False),
            num_topics=self.n_components,
            # Without a full mapping gensim would stop at the largest id that it sees.
            id2word=FakeDict(counts.shape[1]) if words is None else dict(enumerate(words)),
            eval_every=None,  # It would compute a costly bound only to log it.
            random_state=seed,
            **{name: getattr(self, name) for name in own},
        )

    def _model(self) -> Any:
        return self.model_

    def _options(self) -> dict[str, Any]:
        return {"method": "auto", "n_jobs": None, "random_state": 0}

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "model_")


def _holds_numbers(X: Any) -> bool:
    """Tell an array of objects that is meant as a matrix from a column of documents."""
    array = np.asarray(X)
    return array.ndim == 2 and not (array.size and isinstance(array.flat[0], str))
