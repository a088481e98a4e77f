"""Writing a report on a model, a comparison or a selection."""

import os
import warnings
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .._adapters.dispatch import unwrap
from .._comparison.models import evaluate_together, read_together, tabulate
from .._documents.blocks import check_collection, reusable
from .._documents.reading import DocumentSource, Reading, named_model
from .._evaluation import Settings, score
from .._io.corpora import Corpus
from .._model import TopicModel
from .._results import Evaluation
from .._selection.result import TopicSelection
from .._topics.stability import topic_stability
from .._utils.atomic import atomic_write, check_writable
from .._utils.checks import check_flag
from .._utils.typing import Floats
from .._utils.vocabulary import as_words
from ..methods._base import Method
from . import verdicts
from .page import render
from .sections import Sections, describe
from .source import Source, clipped
from .survey import Survey, survey

if TYPE_CHECKING:
    import pandas as pd


def write_report(
    subject: Any,
    X: Any,
    path: str | os.PathLike[str],
    *,
    texts: Any = None,
    documents: bool = True,
    method: str | Method = "auto",
    vocabulary: Any = None,
    n_jobs: int | None = None,
    random_state: Any = 0,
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
    if isinstance(X, Corpus) and Path(path).exists() and X._layout.path.samefile(path):
        raise ValueError(f"{path} is the corpus, and would be overwritten. Use another name.")
    if texts is not None:
        check_collection(texts := reusable(texts))
    words = None if vocabulary is None else as_words(vocabulary)
    call = f"ldaeval.write_report({_kind(subject)}, {_kind(X)}, random_state={settings.seed})"
    report = Report(path, reusable(X), settings, call, documents, words, texts)
    if isinstance(subject, TopicSelection):
        return report.of_selection(subject, subject.best_estimator)
    models = dict(subject) if isinstance(subject, Mapping) else {"model": subject}
    if not models or any(isinstance(model, Evaluation) for model in models.values()):
        raise ValueError(
            "A report shows topics, so it needs fitted models: one, or a dict of them."
        )
    evaluations, sizes = evaluate_together(models, report.X, settings, vocabulary=words)
    if len(models) == 1:
        return report.of_model(*models.values(), *evaluations.values())
    return report.of_comparison(models, tabulate(evaluations, sizes), evaluations)


def check_report_path(path: str | os.PathLike[str]) -> None:
    """Refuse, before any work, a name that a browser would not open or that cannot be written."""
    if Path(path).suffix.lower() not in (".html", ".htm"):
        raise ValueError(f"{path}: a report's name must end in .html.")
    check_writable(path)


@dataclass(frozen=True)
class Report:
    """Where a report goes, and the documents that it is about."""

    path: str | os.PathLike[str]
    X: Any
    settings: Settings
    command: str
    quoting: bool
    words: tuple[str, ...] | None = None
    texts: Collection[Any] | None = None

    def of_model(self, model: Any, evaluation: Evaluation) -> None:
        """Report on a model that has been scored."""
        with _reading_again():
            found, sections, run = self._describe(
                model, self._source({"": model}, ""), evaluation, None
            )
        self._write(verdicts.of_model(evaluation, found.unigram), sections, run)

    def of_comparison(
        self, models: dict[Any, Any], table: "pd.DataFrame", evaluations: dict[Any, Evaluation]
    ) -> None:
        """Report on a comparison, and on the best of its models."""
        best, *others = table.index
        with _reading_again():
            source = self._source(models, best)
            fits = [source.model, *(models[name] for name in others)]
            recurrence = topic_stability(fits, vocabulary=self._words)["recurrence"].to_numpy()
            _, sections, run = self._describe(models[best], source, evaluations[best], recurrence)
        self._write(verdicts.of_comparison(table, evaluations), sections, run)

    def of_selection(self, selection: TopicSelection, model: Any) -> None:
        """Report on a selection, and on its final model if there is one."""
        sections, run = None, dict[str, str]()
        if model is not None:
            with _reading_again():
                source = self._source({"": model}, "")
                _, sections, run = self._describe(model, source, None, selection._recurrence)
        self._write(verdicts.of_selection(selection), sections, run)

    @property
    def _words(self) -> tuple[str, ...] | None:
        return self.words or (self.X.vocabulary if isinstance(self.X, DocumentSource) else None)

    def _describe(
        self,
        model: Any,
        source: Source,
        evaluation: Evaluation | None,
        recurrence: Floats | None,
    ) -> tuple[Survey, Sections, dict[str, str]]:
        evaluation = evaluation or score(source.read(), self.settings)
        evaluation._token_count()
        if self.texts is not None and len(self.texts) != len(evaluation.n_tokens):
            raise ValueError(
                f"There are {len(self.texts):,} texts for {len(evaluation.n_tokens):,} documents. "
                "Pass one for each row of X, in order."
            )
        found = survey(source.read)
        origin = "" if isinstance(model, TopicModel) else f", from {_kind(model)}"
        run = {
            "Model": f"{source.model!r}{origin}",
            "Scoring": f"{evaluation._title()}, with the seed {self.settings.seed}",
        }
        return found, describe(source, evaluation, found, recurrence, self.quoting), run

    def _source(self, models: dict[Any, Any], name: Any) -> Source:
        def stream() -> Reading:
            return next(read_together(models, self.X, self.words, "drop", [name]))[1]

        first, X = stream(), self.X
        read: Callable[[], Reading] = (lambda: first) if isinstance(first.chunks, list) else stream
        if isinstance(X, DocumentSource):
            X = X._split_as({key: named_model(m, self._words) for key, m in models.items()})
        steps = next(filter(None, (unwrap(m)[0] for m in (models[name], *models.values()))), [])
        return Source(first.model, read, X, steps, self._words, self.texts)

    def _write(
        self, verdict: verdicts.Verdict, sections: Sections | None, run: dict[str, str]
    ) -> None:
        page = render(verdict, sections, {"Run": self.command, **run})
        with atomic_write(self.path) as stream:
            stream.write(page)


@contextmanager
def _reading_again() -> Iterator[None]:
    """Spare the warnings about the documents, which the first reading gave."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        yield


def _kind(value: Any) -> str:
    """Name an estimator with its parameters, and anything else, which may hold text, by type."""
    text = repr(value) if hasattr(value, "get_params") else type(value).__name__
    return clipped(" ".join(text.split()), 600)
