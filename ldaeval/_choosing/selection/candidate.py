"""A candidate: an untrained estimator together with its documents."""

import copy
import difflib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from joblib import parallel_config
from sklearn.base import clone

from ..._base.checks import resolve_seed
from ..._base.vocabulary import as_words
from ..._documents.documents import Documents, Form
from ..._documents.route import with_order
from ..._documents.training import check_training_size, counted
from ..._estimators.evaluator import untrained_route
from ..._estimators.library_lda import LibraryLDA
from ..._models.adapters.dispatch import is_model, unwrap
from ..._models.adapters.from_weights import is_factorisation
from ..._models.adapters.kinds import is_a
from ..._models.adapters.steps import Step, route
from .counting import accept_tokens, count_first


@dataclass(frozen=True)
class Candidate:
    """`prepare` checks both before any time goes into training."""

    estimator: Step
    documents: Documents
    is_counted: bool = False  #: Whether the final model must be told the words of its columns.

    @classmethod
    def prepare(
        cls,
        estimator: Step,
        documents: Documents,
        seed: int,
        n_topics: int = 1,
        in_order: bool = False,
    ) -> Self:
        """Copy the estimator, and bring the documents to a form that suits it at this size.

        ``in_order`` keeps the order of the words, and refuses documents that have none.
        """
        if not hasattr(estimator, "fit") or isinstance(estimator, type):
            raise _cannot_be_trained(estimator)
        try:
            own = clone(estimator, safe=False)
        except (TypeError, RuntimeError, copy.Error) as error:
            raise _cannot_be_trained(estimator, "since each fit needs a copy of it") from error
        if documents.y is None:
            _cut_after_the_model(own)
        *steps, lda = untrained_route(own, seed)
        if getattr(lda, "prefit", False) or _is_frozen(own, lda):
            raise TypeError("This model is fitted, so folds would not train it. Use compare.")
        accept_tokens(steps, documents)
        if in_order:
            documents = with_order(documents, steps)
        if steps:
            return cls(own, documents.held())
        if documents.is_matrix and is_factorisation(lda):  # It may hold weights.
            named = replace(documents.held(), vocabulary=documents.vocabulary)
            return cls(own, named, is_counted=named.vocabulary is not None)
        if documents.form is Form.FRAME or (documents.is_matrix and documents.vocabulary is None):
            documents.check_counts()
            check_training_size(n_topics, documents.n_columns or 0)
            return cls(own, documents.held())
        # One matrix gives every fold the same columns, and suits scikit-learn's LDA too.
        given = getattr(lda, "id2word", None)
        is_counted = not documents.is_matrix
        documents = counted(documents, None if given is None else as_words(given), n_topics)
        if isinstance(lda, LibraryLDA):
            lda.set_params(id2word=documents.vocabulary)
        return cls(own, documents, is_counted)

    @property
    def steps(self) -> list[Any]:
        """Untrained copies of the steps before the LDA."""
        return untrained_route(clone(self.estimator, safe=False), 0)[:-1]

    @property
    def frozen_steps(self) -> list[bool]:
        """Which of the steps must not be fitted. Only those survive cloning as the same object."""
        return [first is second for first, second in zip(self.steps, self.steps, strict=True)]

    def with_n_topics(self, n_topics: int) -> Self:
        """Give a candidate with this many topics."""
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

    def with_params(self, params: Mapping[str, object]) -> Self:
        """Give a candidate whose estimator has these parameters."""
        estimator = clone(self.estimator, safe=False)
        for name, value in params.items():
            _check_parameter(estimator, name)
            estimator.set_params(**{name: value})
        return replace(self, estimator=estimator)

    def seeded(self, entropy: Sequence[int]) -> Step:
        """Give an untrained estimator whose seeds are drawn from its own and from ``entropy``."""
        estimator = clone(self.estimator, safe=False)
        for place, step in enumerate(untrained_route(estimator, 0)):
            if hasattr(step, "random_state"):
                own = step.random_state
                root = [] if own is None else [resolve_seed(copy.deepcopy(own))]
                sequence = np.random.SeedSequence([*entropy, place, len(root), *root])
                step.random_state = int(sequence.generate_state(1)[0] >> 1)
        return estimator

    def fit_to_all(self, seed: int) -> Step:
        """Train on every document. If they came as words, the model keeps those."""
        estimator = clone(self.estimator, safe=False)
        lda = untrained_route(estimator, seed)[-1]
        if getattr(lda, "random_state", seed) is None:
            lda.random_state = seed % 2**32
        with parallel_config("loky", n_jobs=1):  # Only the estimator's own n_jobs counts.
            train(estimator, self.documents)
        if self.is_counted and not isinstance(lda, LibraryLDA):
            count_first(unwrap(estimator)[1], self.documents.vocabulary)
        return estimator


def train(estimator: Step, documents: Documents) -> None:
    """Train, without ``y`` unless there is one."""
    if documents.y is None:
        estimator.fit(documents.rows)
    else:
        estimator.fit(documents.rows, documents.y)


def _check_parameter(estimator: Step, name: str) -> None:
    """Refuse a name that the estimator lacks. A Pipeline's have their step's name in front."""
    known = list(estimator.get_params())
    if name in known:
        return
    in_steps = [own for own in known if own.endswith(f"__{name}")]
    likely = in_steps or difflib.get_close_matches(str(name), known, n=1)
    advice = f"Did you mean {likely[-1]!r}?" if likely else "Its get_params() lists those it has."
    raise ValueError(f"{type(estimator).__name__} has no parameter {name!r}. {advice}")


def _cannot_be_trained(estimator: object, why: str = "") -> TypeError:
    name = (
        f"The class {estimator.__name__}"
        if isinstance(estimator, type)
        else type(estimator).__name__
    )
    reason = f", {why}" if why else ""
    return TypeError(
        f"{name} cannot be trained here{reason}. Pass an unfitted estimator: scikit-learn's "
        "LatentDirichletAllocation, GensimLDA, TomotopyLDA or a Pipeline. Models that you have "
        "fitted yourself can be passed to compare."
    )


def _cut_after_the_model(estimator: Step) -> None:
    """Leave out the steps after the LDA, such as a classifier, which would need labels."""
    while is_a(estimator, "sklearn", "Pipeline") and route(estimator, is_model):
        last = max(i for i, (_, step) in enumerate(estimator.steps) if route(step, is_model))
        estimator.steps = estimator.steps[: last + 1]
        estimator = estimator.steps[-1][1]


def _is_frozen(estimator: Step, lda: Step) -> bool:
    """Only what is frozen survives cloning as the very same object."""
    return untrained_route(clone(estimator, safe=False), 0)[-1] is lda
