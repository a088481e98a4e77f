"""From a corpus to the counts that a trainer gets, and to the chosen model."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from importlib.util import find_spec

import numpy as np
import pandas as pd

from ..._base.optional import require
from ..._base.vocabulary import composed
from ..._base.warnings import warn
from ..._choosing.selection.folds import Splitter
from ..._choosing.selection.n_topics import select_n_topics
from ..._choosing.selection.result import TopicSelection
from ..._documents.documents import Documents
from ..._documents.duplicates import near_duplicates
from ..._documents.route import Route
from ..._documents.training import counted
from ..._documents.units import can_hold_out_whole, group_numbers
from ..._estimators.evaluator import default_estimator
from ..._estimators.gensim_lda import GensimLDA
from ..._estimators.tomotopy_lda import TomotopyLDA
from ..._files.corpora.corpus import Corpus
from ..._models.adapters.steps import Step
from ..._models.topic_model import revised
from ..._scoring.evaluation import Settings
from ..._text.cleaning import Cleaning
from ..._text.junk import junk_warning
from ..._topics.measures import MEASURES, needs_order
from ..._topics.top_words import Words, top_words
from .summary import what_was_read

_N_COMMONEST = 30  # Words that stand for the topics, where no final model is fitted.
_PASSES = {"sklearn": "max_iter", "gensim": "passes", "tomotopy": "iterations"}
#: A search by gain makes only so many sweeps in a corpus of over so many tokens. In a smaller one,
#: short fits vary enough to change the choice. The final fits always keep their sweeps, because a
#: consensus of short fits recurs less often.
QUICK_SWEEPS = 100
_LARGE_CORPUS = 200_000
_SEEDS_FOR_A_CLOSE_CALL = 3


@dataclass(frozen=True, kw_only=True)
class Plan:
    """How to choose the number of topics. Most members are arguments of `select_n_topics`."""

    trainer: Step
    settings: Settings
    n_topics: list[int] | None
    cv: Splitter
    binary: bool
    rule: str
    tolerance: float | None
    consensus: int | None
    drop_duplicates: bool
    checkpoint: str | os.PathLike[str] | None
    groups: pd.Series | None
    n_repeats: int
    min_df: int = 1
    refit: bool = True
    fold_params: Mapping[str, object] | None = None
    may_shorten: bool = False  #: Whether the sweeps on the folds are ours to choose.


@dataclass(frozen=True)
class Training:
    """A corpus as the trainer gets it."""

    corpus: Corpus
    documents: Documents
    plan: Plan

    @classmethod
    def prepare(cls, corpus: Corpus, plan: Plan) -> "Training":
        """Count the documents, without rare words and perhaps without duplicates."""
        if plan.min_df > 1 or corpus.stop_words:
            documents = _without_rare_words(counted(corpus), plan.min_df, corpus)
        else:
            documents = counted(corpus, n_topics=max(plan.n_topics or [1]))
        if plan.rule in MEASURES and needs_order([plan.rule]):
            documents = replace(documents, sequences=list(Route(corpus).tokens()))
        if plan.groups is not None:
            documents = replace(documents, groups=group_numbers(plan.groups, len(corpus)))
        if plan.drop_duplicates:
            _, first_rows = np.unique(near_duplicates(documents.rows), return_index=True)
            documents = documents.subset(first_rows)
        if _suits_short_fits(plan, documents):
            plan = replace(plan, fold_params=passes("tomotopy", QUICK_SWEEPS))
        return cls(corpus, documents, plan)

    @property
    def n_dropped(self) -> int:
        """How many documents are left out for repeating another."""
        return len(self.corpus) - self.documents.rows.shape[0]

    def preface(self, quoting: bool) -> list[str]:
        """Say what was read, and what the training leaves out or takes apart."""
        lines = what_was_read(self.corpus, quoting)
        if self.n_dropped:
            lines.append(f"copies and near duplicates left out of training: {self.n_dropped:,}")
        parents = self.documents.parents
        if parents is None or self.plan.groups is not None:
            return lines
        if not can_hold_out_whole(parents):
            lines.append(
                "there are too few documents to hold out whole, so the folds hold out stretches "
                "of passages, and the evidence for the number of topics is of these documents only"
            )
        return lines

    def select(self) -> TopicSelection:
        """Choose the number of topics. The model remembers how the text became words."""
        plan = self.plan
        selection = select_n_topics(
            plan.trainer,
            self.documents,
            plan.n_topics,
            cv=plan.cv,
            n_repeats=plan.n_repeats,
            binary=plan.binary,
            rule=plan.rule,
            tolerance=plan.tolerance,
            fold_params=plan.fold_params,
            refit=plan.refit,
            consensus=plan.consensus,
            checkpoint=plan.checkpoint,
            method=plan.settings.method,
            n_jobs=plan.settings.n_jobs,
            random_state=plan.settings.seed,
            progress=plan.settings.progress,
        )
        if selection.model is None:
            warn_of_junk([self._commonest_words()], self.corpus)
            return selection
        warn_of_junk(top_words(selection.model), self.corpus)
        model = revised(selection.model, splitting=self.corpus.rule_to_remember)
        return replace(selection, _model=model)

    def _commonest_words(self) -> list[str]:
        words = self.documents.vocabulary
        order = np.argsort(-self.documents.rows.sum(axis=0), kind="stable")
        return [words[i] for i in order[:_N_COMMONEST]] if words else []


def best_library() -> str:
    """Name the installed library that trains the best models."""
    return "tomotopy" if find_spec("tomotopy") else "sklearn"


def make_trainer(library: str, seed: int, iterations: int | None = None) -> Step:
    """Make a library's trainer, with its own number of passes unless ``iterations`` is given."""
    if library == "sklearn":
        trainer = default_estimator(seed)
    else:
        require(library, f"Training with {library}")
        trainer = GensimLDA() if library == "gensim" else TomotopyLDA()
    return trainer.set_params(**passes(library, iterations))


def passes(library: str, iterations: int | None) -> dict[str, int]:
    """Give the parameter that sets a library's passes over the corpus, or none for its own."""
    return {} if iterations is None else {_PASSES[library]: iterations}


def default_repeats(rule: str) -> int:
    """Give `explore`'s most seeds a fold. Only the rule of gain is sparing with further ones."""
    return _SEEDS_FOR_A_CLOSE_CALL if rule == "gain" else 1


def warn_of_junk(topics: Iterable[Words], corpus: Corpus) -> None:
    """Warn if the corpus's text was not cleaned, and the topics' top words show it."""
    rule = corpus.rule_to_remember
    if rule is None or isinstance(rule, Cleaning):
        return
    message = junk_warning([list(map(str, words)) for words in topics])
    if message:
        warn(message)


def _suits_short_fits(plan: Plan, documents: Documents) -> bool:
    if not plan.may_shorten or not isinstance(plan.trainer, TomotopyLDA):
        return False
    return plan.rule == "gain" and bool(documents.rows.sum() > _LARGE_CORPUS)


def _without_rare_words(documents: Documents, min_df: int, corpus: Corpus) -> Documents:
    """Drop columns. A file of counts also has columns for its stop words."""
    counts = documents.rows
    words = documents.vocabulary
    if words is None:
        raise ValueError("Leaving out words would renumber the ids. Name them with `vocabulary=`.")
    stop_words = corpus.stop_words if corpus.options.clean is None else frozenset()
    frequent = np.flatnonzero(np.bincount(counts.indices, minlength=len(words)) >= min_df)
    kept = [i for i in frequent.tolist() if composed(words[i].lower()) not in stop_words]
    if not kept:
        raise ValueError("No word is left. Lower `min_df=`, or use fewer stop words.")
    return documents.with_rows(counts[:, kept], tuple(words[i] for i in kept))
