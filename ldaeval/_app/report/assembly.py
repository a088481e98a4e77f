"""Putting a report together: on a model, a comparison, a selection or an exploration."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from ..._choosing.comparison.verdict import Verdict
from ..._choosing.selection.result import TopicSelection
from ..._documents.documents import Documents
from ..._documents.reading import Reading
from ..._documents.together import read_together
from ..._models.topic_model import TopicModel
from ..._scoring.evaluation import Settings, score
from ..._scoring.proportions import Proportions, proportions_in_parts
from ..._scoring.results import Evaluation, count_tokens, title_of
from ..._topics.prevalence.measure import Prevalence
from ..._topics.stability import topic_stability
from ..advice import Call
from ..tables.checks import Check, check_of_model, check_of_selection
from ..tables.prevalence import Grouping
from ..tables.reading import held_reading, quietly
from ..tables.topics import Recurrence, describe_topics, recurrence_of
from ..tables.usage import Usage, measure_usage
from . import leads
from .baseline import measure_baseline
from .cleaning import cleanliness
from .differences import describe_differences
from .page import Page
from .quotes import clipped
from .sections import describe, topic_rows


@dataclass(frozen=True)
class _Subject:
    """The one model that a report describes, with what has been measured of it."""

    model: object  #: As the caller gave it.
    reading: Reading
    evaluation: Evaluation
    usage: Usage
    topics: pd.DataFrame
    prevalence: Prevalence | None
    check: Check
    labels: Mapping[int, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Report:
    """The documents that a report is about. Each method gives the contents of one kind of page."""

    documents: Documents
    settings: Settings
    call: Call
    quoting: bool
    grouping: Grouping | None = None

    def of_model(self, model: object, evaluation: Evaluation, check: Check | None = None) -> bytes:
        """Report on a model that has been scored, and perhaps checked."""
        with quietly():
            subject = self._measure({"": model}, evaluation, check=check)
            return self._page(subject, lead=None).render()

    def of_comparison(
        self, models: Mapping[Any, object], verdict: Verdict, best: Evaluation
    ) -> bytes:
        """Report on a comparison, and on the best of its models."""
        best_first = {name: models[name] for name in verdict.rows.index}
        with quietly():
            subject = self._measure(best_first, best)
            return self._page(subject, leads.of_comparison(verdict)).render()

    def of_selection(self, selection: TopicSelection) -> bytes:
        """Report on a selection, and on its final model if there is one."""
        lead = leads.of_selection(selection)
        if selection.best_estimator is None:
            return Page(lead, self.call).render()
        with quietly():
            subject = self._measure({"": selection}, None, recurrence_of(selection))
            return self._page(subject, lead).render()

    def of_exploration(
        self,
        selection: TopicSelection,
        topics: pd.DataFrame,
        labels: Mapping[int, str],
        proportions: Proportions,
        prevalence: Prevalence | None,
        check: Check,
    ) -> bytes:
        """Report on topics that are measured already. The evidence for their number follows."""
        reading = held_reading(selection, self.documents)
        if sum(len(chunk.n_unknown) for chunk in reading.chunks) != len(proportions.means):
            raise ValueError("The documents have changed since they were explored. Explore again.")
        usage = measure_usage([proportions], len(topics))
        with quietly():
            evaluation = score(reading, self.settings)
            subject = _Subject(
                selection, reading, evaluation, usage, topics, prevalence, check, labels
            )
            page = self._page(subject, leads.of_selection(selection))
            return page.render(topics_first=True)

    def _measure(
        self,
        models: Mapping[Hashable, object],
        evaluation: Evaluation | None,
        recurrence: Recurrence | None = None,
        check: Check | None = None,
    ) -> _Subject:
        """Measure the first of the models, on the words that all of them know."""
        model, *others = models.values()
        _, reading, _ = next(read_together(models, self.documents))
        if evaluation is None:
            evaluation = score(reading, self.settings)
        self._check_documents(evaluation)
        if others:
            table = topic_stability([reading.model, *others], vocabulary=self.documents.vocabulary)
            recurrence = Recurrence(table["recurrence"].to_numpy())
        settings = self.settings
        prevalence = self.grouping.measure(reading, settings) if self.grouping else None
        parts = proportions_in_parts(reading, settings.seed, settings.n_jobs, settings.progress)
        usage = measure_usage(parts, reading.model.n_topics)
        topics = describe_topics(reading, usage.prevalence, recurrence)
        if isinstance(model, TopicSelection):
            check = check_of_selection(model, self.documents)
        elif check is None:
            check = check_of_model(reading, settings)
        return _Subject(model, reading, evaluation, usage, topics, prevalence, check)

    def _page(self, subject: _Subject, lead: leads.Lead | None) -> Page:
        """Describe the subject. With no other lead, it is set against a unigram model."""
        reading = subject.reading
        baseline = measure_baseline(reading, subject.usage.prevalence)
        topics = topic_rows(subject.topics, subject.usage, subject.labels)
        facts = {
            "Model": f"{reading.model!r}{_origin(subject.model)}",
            "Scoring": f"{title_of(subject.evaluation)}, with the seed {self.settings.seed}",
        }
        differences = None
        if subject.prevalence:
            differences = describe_differences(subject.prevalence, subject.labels)
        return Page(
            lead or leads.of_model(subject.evaluation, baseline.unigram),
            self.call,
            facts,
            describe(reading, subject.evaluation, baseline, topics, self.quoting),
            cleanliness(subject.model, self.documents, reading, topics, self.quoting),
            differences,
            subject.check,
        )

    def _check_documents(self, evaluation: Evaluation) -> None:
        count_tokens(evaluation)
        texts = self.documents.texts
        if texts is not None and len(texts) != len(evaluation.n_tokens):
            raise ValueError(
                f"There are {len(texts):,} texts for {len(evaluation.n_tokens):,} documents. "
                "Pass one for each row of X, in order."
            )


def kind_of(value: object) -> str:
    """Name an estimator with its parameters. Anything else may hold text, so give its type."""
    text = repr(value) if hasattr(value, "get_params") else type(value).__name__
    return clipped(" ".join(text.split()), 600)


def _origin(model: object) -> str:
    if isinstance(model, TopicSelection) and model.consensus is not None:
        return "" if model.consensus == 1 else f", the consensus of {model.consensus} fits"
    source = model.best_estimator if isinstance(model, TopicSelection) else model
    return "" if isinstance(source, TopicModel) else f", from {kind_of(source)}"
