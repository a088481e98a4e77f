"""Coherence as a ``scoring=`` argument."""

from dataclasses import dataclass, field

from numpy.typing import ArrayLike

from .._documents.documents import as_documents
from .._documents.reading import read
from .._documents.sequences import token_lists
from .._utils.typing import DocumentsLike, Vocabulary
from .._utils.vocabulary import as_words
from .._utils.warnings import warn
from .coherence import check_measures, mean_over_topics, measure_coherence, needs_order

_MANY_ABSENT = 0.1


def coherence_scorer(
    coherence: str = "c_v",
    *,
    texts: object = None,
    top_n: int | None = None,
    vocabulary: Vocabulary | None = None,
) -> "CoherenceScorer":
    """Make a picklable scorer that gives the mean coherence of a model's topics.

    Parameters
    ----------
    coherence : {"c_v", "c_npmi", "npmi", "umass"}, default="c_v"
    texts : collection of documents, default=None
        Where to count co-occurrence, for every fit. By default it is each fold's held-out
        documents, which may be few, and which as counts have no order for a sliding window.
    top_n, vocabulary
        As in `topic_quality`.

    Returns
    -------
    callable
        To be passed as ``scoring=``, alone or in a dict beside `likelihood_scorer`.
    """
    # A search would turn an error in these into a NaN for every candidate, and pick the first.
    if not isinstance(coherence, str):
        raise TypeError(f"A scorer gives one measure, such as 'c_v', not {coherence!r}.")
    check_measures(coherence, top_n)
    if texts is not None:
        documents = as_documents(texts, reread=True)
        if needs_order([coherence]) and documents.is_matrix:
            token_lists(documents, [])
        texts = documents.unwrapped()
    words = None if vocabulary is None else as_words(vocabulary)
    return CoherenceScorer(coherence, top_n, words, texts)


@dataclass(frozen=True, repr=False)
class CoherenceScorer:
    """What `coherence_scorer` returns."""

    _name: str
    _top_n: int | None
    _vocabulary: tuple[str, ...] | None
    _texts: object = field(compare=False)

    def __call__(self, estimator: object, X: DocumentsLike, y: ArrayLike | None = None) -> float:
        """Give the mean over the fitted estimator's topics."""
        documents = as_documents(X if self._texts is None else self._texts, self._vocabulary)
        names = [self._name]
        reading = read(estimator, documents, expect_losses=True, in_order=needs_order(names))
        found = measure_coherence(reading.model, reading.chunks, names, self._top_n)
        if found.n_absent.sum() > _MANY_ABSENT * found.top.size:
            warn(
                f"Over {_MANY_ABSENT:.0%} of the topics' top words are not in the documents, and "
                "leaving them out may flatter the coherence. Pass the whole corpus as texts=."
            )
        return mean_over_topics(found.scores[self._name])

    def _accept_sample_weight(self) -> bool:
        return False

    def __repr__(self) -> str:
        return f"coherence_scorer({self._name!r})"
