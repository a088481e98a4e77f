"""An untrained estimator together with its documents."""

import copy
import hashlib
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
import scipy.sparse
from sklearn.base import clone

from .._adapters.dispatch import is_model, unwrap
from .._adapters.kinds import is_a
from .._adapters.steps import route, vectorizers
from .._batching.batches import document_keys
from .._documents.blocks import Block, check_collection, is_matrix, read_blocks
from .._documents.counts import check_matrix
from .._documents.pipelines import vectorizer_inputs
from .._documents.sequences import token_lists
from .._documents.training import check_training_size, count_matrix
from .._estimators.evaluator import untrained_route
from .._estimators.library_lda import LibraryLDA
from .._numerics.hashing import scramble
from .._utils.checks import resolve_seed
from .._utils.typing import Sparse
from .._utils.vocabulary import as_words


@dataclass(frozen=True)
class Candidate:
    """`prepare` checks both before any time goes into training."""

    estimator: Any
    X: Any  #: With rows that can be picked.
    y: Any
    words: Sequence[str] | None  #: Of the columns, if the documents came as words.
    tokens: list[list[str]] | None = None  #: The documents' words in order, if ``X`` has lost that.

    @classmethod
    def prepare(cls, estimator: Any, X: Any, y: Any, seed: int, n_topics: int = 1) -> Self:
        """Copy the estimator, and bring the documents to a form that suits it at this size."""
        if not hasattr(estimator, "fit") or isinstance(estimator, type):
            raise TypeError(
                f"{type(estimator).__name__} cannot be trained here. Pass an unfitted estimator: "
                "scikit-learn's LatentDirichletAllocation, GensimLDA, TomotopyLDA or a Pipeline."
            )
        own, words = clone(estimator, safe=False), None
        if y is None:
            _cut_after_the_model(own)
        *steps, lda = untrained_route(own, seed)
        if getattr(lda, "prefit", False) or _is_frozen(own, lda):
            raise TypeError("This model is fitted, so folds would not train it. Use compare.")
        check_collection(X)
        if is_matrix(X) and not steps:
            check_matrix(X)
            check_training_size(n_topics, X.shape[1])
        elif not steps:
            # One matrix gives every fold the same columns, and suits scikit-learn's LDA too.
            given = getattr(lda, "id2word", None)
            X, words = count_matrix(X, None if given is None else as_words(given), n_topics)
            if isinstance(lda, LibraryLDA):
                lda.set_params(id2word=words)
        if scipy.sparse.issparse(X):
            X = X.tocsr()
        return cls(own, X if hasattr(X, "shape") else list(X), y, words)

    @property
    def steps(self) -> list[Any]:
        """Untrained copies of the steps before the LDA."""
        return untrained_route(clone(self.estimator, safe=False), 0)[:-1]

    def with_order(self, X: Any) -> Self:
        """Keep the order of the words in ``X``, the documents as given, or refuse counts."""
        steps = self.steps
        if steps and not is_matrix(X):
            if vectorizers(steps[:1]):  # Later ones get their text only once others are fitted.
                next(token_lists(self.X, steps), None)
            return self
        return replace(self, tokens=list(token_lists(X, steps)))

    def with_n_topics(self, n_topics: int) -> Self:
        """Give a trainer for this many topics."""
        estimator = clone(self.estimator, safe=False)
        lda = untrained_route(estimator, 0)[-1]
        name = next((name for name in ("n_components", "n_topics") if hasattr(lda, name)), None)
        if name is None:
            raise TypeError(
                f"{type(estimator).__name__} has no number of topics to train with. Pass "
                "LatentDirichletAllocation, GensimLDA, TomotopyLDA, or a Pipeline that holds one."
            )
        setattr(lda, name, n_topics)
        return replace(self, estimator=estimator)

    def seeded(self, entropy: Sequence[int]) -> Any:
        """Give an untrained estimator whose seeds are drawn from its own and from ``entropy``."""
        estimator = clone(self.estimator, safe=False)
        for place, step in enumerate(untrained_route(estimator, 0)):
            if hasattr(step, "random_state"):
                own = step.random_state
                root = [] if own is None else [resolve_seed(copy.deepcopy(own))]
                sequence = np.random.SeedSequence([*entropy, place, len(root), *root])
                step.random_state = int(sequence.generate_state(1)[0] >> 1)
        return estimator

    def fit_to_all(self, seed: int) -> Any:
        """Train on every document. If they came as words, the model keeps those."""
        estimator = clone(self.estimator, safe=False)
        lda = untrained_route(estimator, seed)[-1]
        if getattr(lda, "random_state", seed) is None:
            lda.random_state = seed % 2**32
        fit(estimator, self.X, self.y)
        if self.words is not None and not isinstance(lda, LibraryLDA):
            unwrap(estimator)[1].feature_names_in_ = np.array(self.words, object)
        return estimator

    def contents(self) -> list[Hashable]:
        """Give a key for each document, which its copies share. Empty ones are no copies."""
        if is_matrix(self.X) and self.X.shape[0]:
            counts = scipy.sparse.vstack(list(map(_as_sparse, read_blocks(self.X))), format="csr")
            counts.data = counts.data.view(np.uint64)  # Steps may take fractions.
            keys = document_keys(counts, scramble(np.arange(counts.shape[1], dtype=np.uint64)))
            return [key or -row - 1 for row, key in enumerate(keys.tolist())]
        bags = zip(*self._token_streams(), strict=True)
        return [_digest(parts) or row for row, parts in enumerate(bags)]

    def _token_streams(self) -> list[Any]:
        """Split raw text as the vectorizers will, or else take each row as it stands."""
        inputs = vectorizer_inputs(self.X, self.steps, fit=True)
        if streams := [map(v.build_analyzer(), texts) for v, texts in inputs if v.input != "file"]:
            return streams
        rows = self.X.to_numpy() if hasattr(self.X, "columns") else self.X
        return [([repr(row.tolist() if hasattr(row, "tolist") else row)] for row in rows)]


def fit(estimator: Any, X: Any, y: Any) -> None:
    """Train, without ``y`` unless there is one."""
    estimator.fit(*([X] if y is None else [X, y]))


def _as_sparse(block: Block) -> Sparse:
    parts = block.counts.astype(np.float64), block.ids.copy(), block.starts
    matrix = scipy.sparse.csr_array(parts, shape=(len(block.starts) - 1, block.width))
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix


def _digest(streams: tuple[list[Any], ...]) -> bytes | None:
    bags = [sorted(Counter(map(str, tokens)).items()) for tokens in streams]
    return hashlib.blake2b(ascii(bags).encode(), digest_size=16).digest() if any(bags) else None


def _cut_after_the_model(estimator: Any) -> None:
    """Leave out the steps after the LDA, such as a classifier, which would need labels."""
    while is_a(estimator, "sklearn", "Pipeline") and route(estimator, is_model):
        last = max(i for i, (_, step) in enumerate(estimator.steps) if route(step, is_model))
        estimator.steps = estimator.steps[: last + 1]
        estimator = estimator.steps[-1][1]


def _is_frozen(estimator: Any, lda: Any) -> bool:
    """Only what is frozen survives cloning as the very same object."""
    return untrained_route(clone(estimator, safe=False), 0)[-1] is lda
