"""Writing a report on a model, a comparison or a selection."""

import os
import warnings
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._comparison.models import evaluate_together, judge_models
from .._comparison.verdict import Verdict
from .._documents.documents import Documents, as_documents
from .._documents.together import read_together
from .._evaluation import Settings, score
from .._io.corpora import Corpus
from .._model import TopicModel
from .._results import Evaluation, count_tokens, title_of
from .._selection.result import TopicSelection
from .._topics.stability import topic_stability
from .._utils.atomic import atomic_write, check_writable
from .._utils.checks import check_flag
from .._utils.typing import DocumentsLike, Floats, Seed, Vocabulary
from ..methods._base import Method
from . import leads
from .page import render
from .quotes import clipped
from .sections import Sections, describe
from .survey import Survey, survey


def write_report(
    subject: object,
    X: DocumentsLike,
    path: str | os.PathLike[str],
    *,
    texts: Iterable[str] | None = None,
    documents: bool = True,
    method: str | Method = "auto",
    vocabulary: Vocabulary | None = None,
    n_jobs: int | None = None,
    random_state: Seed = 0,
    progress: bool = False,
) -> None:
    """Score documents, and write one HTML file with the verdict, the topics and the misfits.

    **The report quotes the documents.** Use ``documents=False`` for one that is to be shared.

    Parameters
    ----------
    subject : fitted model, dict of them, or TopicSelection
        Of a dict the best is described, and of a selection its ``best_estimator``.
    X, method, vocabulary, n_jobs, random_state, progress
        As in `evaluate`. An iterator is held in memory; a corpus from `load_corpus` is not.
    path : path
        A name that ends in ``.html``. The file appears whole or not at all.
    texts : collection of str, default=None
        Each document's text, to quote where ``X`` is counts or tokens.
    documents : bool, default=True
        If False, leave out the documents' text, their names and their unknown words. The model's
        own words are still shown.
    """
    settings = Settings.check(method, n_jobs, random_state, progress)
    check_flag("documents", documents)
    check_report_path(path)
    if isinstance(X, Corpus) and Path(path).exists() and X.path.samefile(path):
        raise ValueError(f"{path} is the corpus, and would be overwritten. Use another name.")
    quoted = None if texts is None else list(as_documents(texts))
    call = f"ldaeval.write_report({_kind(subject)}, {_kind(X)}, random_state={settings.seed})"
    report = Report(
        path, as_documents(X, vocabulary, reread=True, texts=quoted), settings, call, documents
    )
    if isinstance(subject, TopicSelection):
        return report.of_selection(subject, subject.best_estimator)
    models = dict(subject) if isinstance(subject, Mapping) else {"model": subject}
    if not models or any(isinstance(model, Evaluation) for model in models.values()):
        raise ValueError(
            "A report shows topics, so it needs fitted models: one, or a dict of them."
        )
    evaluations, sizes = evaluate_together(models, report.documents, settings)
    if len(models) == 1:
        return report.of_model(*next(zip(models.values(), evaluations.values(), strict=True)))
    verdict = judge_models(evaluations, sizes)
    return report.of_comparison(models, verdict, evaluations[verdict.choice])


def check_report_path(path: str | os.PathLike[str]) -> None:
    """Refuse, before any work, a name that a browser would not open or that cannot be written."""
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise ValueError(f"{path}: a report's name must end in .html.")
    check_writable(path)


@dataclass(frozen=True)
class Report:
    """Where a report goes, and the documents that it is about."""

    path: str | os.PathLike[str]
    documents: Documents
    settings: Settings
    command: str
    quoting: bool

    def of_model(self, model: object, evaluation: Evaluation) -> None:
        """Report on a model that has been scored."""
        found, sections, run = self._describe({"": model}, evaluation)
        self._write(leads.of_model(evaluation, found.unigram), sections, run)

    def of_comparison(
        self, models: Mapping[Any, object], verdict: Verdict, best: Evaluation
    ) -> None:
        """Report on a comparison, and on the best of its models."""
        _, sections, run = self._describe({name: models[name] for name in verdict.rows.index}, best)
        self._write(leads.of_comparison(verdict), sections, run)

    def of_selection(self, selection: TopicSelection, model: object) -> None:
        """Report on a selection, and on its final model if there is one."""
        sections, run = None, dict[str, str]()
        if model is not None:
            _, sections, run = self._describe({"": model}, None, selection._recurrence)
        self._write(leads.of_selection(selection), sections, run)

    def _describe(
        self,
        models: Mapping[Hashable, object],
        evaluation: Evaluation | None,
        recurrence: Floats | None = None,
    ) -> tuple[Survey, Sections, dict[str, str]]:
        """Describe the first of the models, on the words that all of them know."""
        model, *others = models.values()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UserWarning)  # Scoring has warned about the documents.
            _, reading, _ = next(read_together(models, self.documents))
            evaluation = evaluation or score(reading, self.settings)
            self._check_documents(evaluation)
            if others:
                table = topic_stability(
                    [reading.model, *others], vocabulary=self.documents.vocabulary
                )
                recurrence = table["recurrence"].to_numpy()
            found = survey(reading)
            sections = describe(reading, evaluation, found, recurrence, self.quoting)
        origin = "" if isinstance(model, TopicModel) else f", from {_kind(model)}"
        scoring = f"{title_of(evaluation)}, with the seed {self.settings.seed}"
        return found, sections, {"Model": f"{reading.model!r}{origin}", "Scoring": scoring}

    def _check_documents(self, evaluation: Evaluation) -> None:
        count_tokens(evaluation)
        if (texts := self.documents.texts) is not None and len(texts) != len(evaluation.n_tokens):
            raise ValueError(
                f"There are {len(texts):,} texts for {len(evaluation.n_tokens):,} documents. "
                "Pass one for each row of X, in order."
            )

    def _write(self, lead: leads.Lead, sections: Sections | None, run: dict[str, str]) -> None:
        page = render(lead, sections, {"Run": self.command, **run})
        with atomic_write(self.path) as stream:
            stream.write(page)


def _kind(value: object) -> str:
    """Name an estimator with its parameters, and anything else, which may hold text, by type."""
    text = repr(value) if hasattr(value, "get_params") else type(value).__name__
    return clipped(" ".join(text.split()), 600)
