"""A model, documents and their labels in; prevalences and a verdict out."""

from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd
import scipy.sparse

from ..._base.checks import check_n_jobs, check_number, resolve_seed
from ..._base.typing import DocumentsLike, Integers, Seed, Sparse, Vocabulary
from ..._documents.documents import as_documents
from ..._documents.reading import Reading, read
from ..._documents.units import group_numbers
from ..._models.topic_model import TopicModel, lookups
from ..top_words import top_words
from . import wording
from .draws import Drawing
from .estimates import Estimates, estimate
from .findings import Finding, middle, surest_pairs, trends
from .labels import Labels, LabelsLike, PeriodsLike, as_labels, check_order, one_label
from .observations import observations
from .table import tabulate

_N_WORDS = 4  # That stand for a topic.


def topic_prevalence(
    model: object,
    X: DocumentsLike,
    by: LabelsLike = None,
    *,
    groups: LabelsLike = None,
    periods: PeriodsLike = "auto",
    level: float = 0.95,
    vocabulary: Vocabulary | None = None,
    unknown: str = "drop",
    n_jobs: int | None = None,
    random_state: Seed = 0,
    progress: bool = False,
) -> pd.DataFrame:
    """Estimate each topic's share of the documents with each label, and say which topics differ.

    A topic's prevalence is the mean of its true proportion over such documents. Averages of
    `topic_proportions` understate the differences, because one prior pulls every document toward
    the same mean. Here each label has a prior of its own. The intervals take the topics as given.
    A few kilobytes a document are held in memory.

    Parameters
    ----------
    model : object
        A fitted LDA: anything that `as_topic_model` takes and that has one Dirichlet prior.
    X, vocabulary, unknown, n_jobs, random_state, progress
        As in `evaluate`.
    by : array-like of shape (n_documents,), default=None
        Each document's label: text, booleans, numbers, dates or a Categorical. Numbers, dates
        and an ordered Categorical are also tested for a rise or a fall. With None, all the
        documents have the label "all".
    groups : array-like of shape (n_documents,), default=None
        Each document's source, such as its author or speech. The documents of one source count
        as one observation in the errors, as duplicates always do. By default, so do the passages
        of one document.
    periods : "auto", int, array-like or None, default="auto"
        How to cut numbers and dates. "auto" cuts them if they have more than 24 values, into at
        most 15 periods with round edges. A number is the most periods to make. An array gives
        the edges, and a period includes its first edge only. None makes each value a label.
    level : float, default=0.95
        The confidence of each interval, and of the verdict as a whole.

    Returns
    -------
    DataFrame
        Indexed by ``label`` and ``topic``, with the columns ``prevalence``, ``std_error``,
        ``lower``, ``upper`` and ``n_documents``. A label with fewer than five independent
        observations has no error or interval. ``attrs["verdict"]`` says which topics surely
        differ, ``attrs["findings"]`` holds that as records, and ``attrs["note"]`` says what was
        cut or left out.

    Examples
    --------
    >>> from ldaeval import TopicModel
    >>> model = TopicModel([[1, 0], [0, 1]], alpha=0.5, vocabulary=["tax", "war"])
    >>> documents = [["tax"] * n + ["war"] * (10 - n) for n in range(11)]
    >>> table = topic_prevalence(model, documents, by=["old"] * 6 + ["new"] * 5)
    >>> table["prevalence"].round(2).loc["new"].tolist()
    [0.77, 0.23]
    """
    check_n_jobs(n_jobs)
    seed = resolve_seed(random_state)
    reading = read(model, as_documents(X, vocabulary), unknown)
    prevalence = measure_prevalence(
        reading,
        by,
        groups,
        periods=periods,
        level=level,
        seed=seed,
        n_jobs=n_jobs,
        progress=progress,
    )
    return prevalence.table


@dataclass(frozen=True)
class Prevalence:
    """The table, and all that is said with it."""

    table: pd.DataFrame
    labels: Labels  #: In the order of the table's rows.
    headline: str | None  #: How many topics differ. None if the documents have no labels.
    #: Rises and falls first, and then each topic's surest pair of labels, both surest first.
    findings: list[Finding]
    notes: list[str]  #: The last says that the intervals take the topics as given.


def measure_prevalence(
    reading: Reading,
    by: LabelsLike = None,
    groups: LabelsLike = None,
    *,
    periods: PeriodsLike = "auto",
    level: float = 0.95,
    seed: int = 0,
    n_jobs: int | None = None,
    progress: bool = False,
) -> Prevalence:
    """Do the work of `topic_prevalence`."""
    model = reading.model
    check_number("level", level, 0, 1)
    _require_one_dirichlet(model)
    check_order(reading.documents.labels, by, groups)
    if groups is None:
        groups = reading.documents.parents
    counts = _usable_counts(reading)
    labels = _labels_for(by, periods, counts.shape[0])
    is_empty = np.diff(counts.indptr) == 0
    rows = np.flatnonzero(~is_empty & (labels.codes >= 0))
    if not len(rows):
        raise ValueError("No document has both a label and a word that the model knows.")
    sources = None if groups is None else group_numbers(groups, counts.shape[0])[rows]
    counts = counts[rows]
    independent = observations(counts, lookups(model).column_keys, sources)

    drawing = Drawing(model, seed, n_jobs, progress)
    study = _Study(drawing, counts, labels.codes[rows], independent.units)
    estimates = study.by_label(len(labels.values))
    findings, can_compare = study.compare(estimates, labels, 1 - level)

    topic_names = _topic_names(model)
    sentences = [wording.sentence(each, topic_names[each.topic], labels) for each in findings]
    notes = [
        *wording.notes_on_spelling(labels),
        *wording.notes_on_rows(labels, is_empty),
        *wording.notes_on_units(independent, has_groups=groups is not None),
        *wording.notes_on_sizes(labels, estimates.n_documents, estimates.has_interval),
    ]
    table = tabulate(estimates, labels, level)
    headline = None
    verdict = wording.AS_GIVEN
    if by is not None:
        headline = wording.headline(findings, model.n_topics, can_compare, level, labels.name)
        verdict = f"{wording.verdict(headline, findings, sentences)}\n{verdict}"
    table.attrs["verdict"] = verdict
    if notes:
        table.attrs["note"] = "\n".join(notes)
    table.attrs["findings"] = [asdict(finding) for finding in findings]
    table.attrs["display"] = _for_display(labels, topic_names, level)
    return Prevalence(table, labels, headline, findings, [*notes, wording.AS_GIVEN])


@dataclass(frozen=True)
class _Study:
    """The documents that have both a label and words."""

    drawing: Drawing
    counts: Sparse
    codes: Integers
    units: Integers

    def by_label(self, n_labels: int) -> Estimates:
        """Estimate the prevalences under each label."""
        alpha = self.drawing.model.alpha
        start = np.tile(alpha / alpha.sum(), (n_labels, 1))
        return estimate(self.drawing, self.counts, self.codes, self.units, start)

    def compare(
        self, estimates: Estimates, labels: Labels, miss: float
    ) -> tuple[list[Finding], bool]:
        """Give the sure differences, and whether any could be tested at all."""
        has_pairs = bool(estimates.has_interval.sum() > 1)
        filled = np.flatnonzero(estimates.n_documents)
        if not labels.is_ordered or len(filled) < 3:
            return surest_pairs(estimates, labels.texts, miss), has_pairs
        n_earlier = middle(estimates.n_documents[filled])
        earlier = filled[:n_earlier]
        later = filled[n_earlier:]
        halves = self._by_half(estimates, earlier, later)
        texts = [labels.span(half[0], half[-1]) for half in (earlier, later)]
        # The two kinds of test share the chance of a false finding.
        findings = trends(halves, texts, miss / 2) + surest_pairs(estimates, labels.texts, miss / 2)
        return findings, has_pairs or bool(halves.has_interval.all())

    def _by_half(self, estimates: Estimates, earlier: Integers, later: Integers) -> Estimates:
        """Estimate each half anew: an average would add up the biases of many small labels."""
        start = [
            np.average(estimates.prevalence[half], axis=0, weights=estimates.n_documents[half])
            for half in (earlier, later)
        ]
        codes = (self.codes >= later[0]).astype(np.int64)
        return estimate(self.drawing, self.counts, codes, self.units, np.array(start))


def _require_one_dirichlet(model: TopicModel) -> None:
    if not hasattr(model, "alpha"):
        raise ValueError(
            "Prevalence is estimated by moving the mean of LDA's one Dirichlet prior to each "
            f"label's own, but this model's prior is {model.prior!r}. To use its topics with LDA's "
            "prior, take m = as_topic_model(model), and pass "
            "tune_alpha(TopicModel(m.topic_word, 0.1, m.vocabulary), X)."
        )


def _usable_counts(reading: Reading) -> Sparse:
    """Hold all the counts, without the words that no topic can produce, which say nothing."""
    counts = scipy.sparse.csr_array(scipy.sparse.vstack([chunk.counts for chunk in reading.chunks]))
    is_possible = np.asarray(reading.model.topic_word.any(axis=0))
    if not is_possible.all():
        counts = counts.copy()
        counts.data[~is_possible[counts.indices]] = 0
        counts.eliminate_zeros()
    return counts


def _labels_for(by: LabelsLike, periods: PeriodsLike, n_documents: int) -> Labels:
    if by is None:
        return one_label(n_documents)
    labels = as_labels(by, periods)
    if len(labels.codes) != n_documents:
        raise ValueError(
            f"`by=` has {len(labels.codes):,} labels, but there are {n_documents:,} documents. "
            "Give each document one, the empty ones too, and None where it is unknown."
        )
    return labels


def _topic_names(model: TopicModel) -> list[str]:
    """Name each topic by its top words. Word ids would say nothing."""
    return [
        ", ".join(word for word in words if isinstance(word, str))
        for words in top_words(model, _N_WORDS)
    ]


def _for_display(labels: Labels, topic_names: list[str], level: float) -> dict[str, object]:
    """Give what a plot needs besides the rows, in types that a Parquet file can keep."""
    keys = [str(value) for value in labels.values]
    return {
        "topics": topic_names,
        "level": float(level),
        "name": labels.name,
        "scale": labels.scale if labels.is_ordered else "category",
        "texts": dict(zip(keys, labels.texts, strict=True)),
        "positions": dict(zip(keys, labels.places, strict=True)),
    }
