"""Coherence as a ``scoring=`` argument."""

from dataclasses import dataclass, field
from typing import Any

from .._documents.blocks import check_collection, is_matrix, reusable
from .._documents.reading import read
from .._documents.sequences import token_lists
from .._utils.vocabulary import as_words
from .._utils.warnings import warn
from .coherence import check_measures, mean_over_topics, measure_coherence, needs_order

_MANY_ABSENT = 0.1


def coherence_scorer(
    coherence: str = "c_v", *, texts: Any = None, top_n: int | None = None, vocabulary: Any = None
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
        check_collection(texts := reusable(texts))
        if needs_order([coherence]) and is_matrix(texts):
            token_lists(texts, [])
    words = None if vocabulary is None else as_words(vocabulary)
    return CoherenceScorer(coherence, top_n, words, texts)


@dataclass(frozen=True, repr=False)
class CoherenceScorer:
    """What `coherence_scorer` returns."""

    _name: str
    _top_n: int | None
    _vocabulary: tuple[str, ...] | None
    _texts: Any = field(compare=False)

    def __call__(self, estimator: Any, X: Any, y: Any = None) -> float:
        """Give the mean over the fitted estimator's topics."""
        documents, names = X if self._texts is None else self._texts, [self._name]
        reading = read(
            estimator, documents, self._vocabulary, expect_losses=True, in_order=needs_order(names)
        )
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
