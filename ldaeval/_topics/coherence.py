"""How often each topic's top words occur together: in a document, or in a sliding window."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._documents.counts import Chunk
from .._model import TopicModel
from .._numerics.windows import count_windows, index_lists
from .._utils.checks import check_choice, check_whole
from .._utils.limits import MAX_TOKENS, check_limit, check_memory
from .._utils.typing import Flags, Floats, Integers

TOP_N = 10
_EPSILON = 1e-12  # gensim's smoothing, which keeps the log of no co-occurrence finite.
_MOST_PAIRS = 50_000_000  # At about 100 bytes each.


def top_words(model: TopicModel, top_n: int) -> Integers:
    """Give the ids of each topic's most probable words, best first; ties go by id."""
    return np.array([np.argsort(-row, kind="stable")[:top_n] for row in model.topic_word])


def spelled(model: TopicModel, top: Integers) -> list[list[str] | list[int]]:
    """Give the words of these ids, if the model has any."""
    words = model.vocabulary
    return [[words[i] for i in row] if words else row for row in top.tolist()]


def diversity(top: Integers) -> float:
    """Give the share of the topics' top words that are distinct."""
    return len(np.unique(top)) / top.size


def mean_over_topics(scores: Floats) -> float:
    """Average the topics that have a score."""
    return float(np.nanmean(scores)) if np.isfinite(scores).any() else np.nan


class _Tally:
    """The share of the windows of one size that hold each pair of a topic's top words."""

    def __init__(self, top: Integers, n_words: int, window: int | None) -> None:
        advice, (n_topics, top_n) = "Lower top_n.", top.shape
        check_limit(n_topics * top_n * (top_n - 1) // 2, _MOST_PAIRS, "pairs of top words", advice)
        check_memory(50 * top.size * top_n, f"{top_n:,} top words of {n_topics:,} topics", advice)
        self._lists, self._window = index_lists(top, n_words), window
        self._shared, self._n_windows = np.zeros((n_topics, top_n, top_n), np.int64), 0

    def add(self, chunk: Chunk) -> None:
        if self._window is None:
            parts = chunk.counts.indptr, chunk.counts.indices
        else:
            assert chunk.sequence is not None
            parts = chunk.sequence
        starts, ids = (part.astype(np.int64, copy=False) for part in parts)
        size = self._window or MAX_TOKENS
        self._n_windows += count_windows(starts, ids, size, self._lists, self._shared)

    @property
    def present(self) -> Flags:
        return self._shared.diagonal(axis1=1, axis2=2) > 0

    def shares(self) -> Floats:
        """Give an array of shape (n_topics, top_n, top_n), with single words on its diagonal."""
        return (self._shared + self._shared.swapaxes(1, 2)) / (
            self._n_windows * (1 + np.eye(self._shared.shape[1]))
        )


def _mean_over_pairs(scores: Floats, present: Flags) -> Floats:
    """Average the pairs of a word, in a row, with a worse one. Absent words are left out."""
    counted = np.triu(present[:, :, None] & present[:, None, :], 1)
    return np.where(counted, scores, 0).sum(axis=(1, 2)) / counted.sum(axis=(1, 2))


def _pairs_npmi(shares: Floats) -> Floats:
    alone, joint = shares.diagonal(axis1=1, axis2=2), shares + _EPSILON
    return np.log(joint / (alone[:, :, None] * alone[:, None, :])) / -np.log(joint)


def _umass(shares: Floats, present: Flags) -> Floats:
    alone = shares.diagonal(axis1=1, axis2=2)
    return _mean_over_pairs(np.log((shares + _EPSILON) / alone[:, :, None]), present)


def _npmi(shares: Floats, present: Flags) -> Floats:
    """For a pair that is in every document take the limit, 1, where the smoothing gives -1."""
    return _mean_over_pairs(np.where(shares == 1, 1, _pairs_npmi(shares)), present)


def _c_npmi(shares: Floats, present: Flags) -> Floats:
    return _mean_over_pairs(_pairs_npmi(shares), present)


def _c_v(shares: Floats, present: Flags) -> Floats:
    """Give the mean cosine between a word's NPMIs with all the words, and the sum of everyone's."""
    vectors = np.where(present[:, :, None] & present[:, None, :], _pairs_npmi(shares), 0)
    whole = vectors.sum(axis=1, keepdims=True)
    lengths = np.linalg.norm(vectors, axis=2) * np.linalg.norm(whole, axis=2)
    cosines, n_present = (vectors * whole).sum(axis=2) / lengths, present.sum(axis=1)
    return np.where(n_present > 1, np.where(present, cosines, 0).sum(axis=1) / n_present, np.nan)


class _Measure(NamedTuple):
    score: Callable[[Floats, Flags], Floats]
    window: int | None  #: In tokens, or None for the whole document.
    top_n: int  #: By default. For the sliding measures it is gensim's, as their windows are.


_MEASURES = {
    "umass": _Measure(_umass, None, TOP_N),
    "npmi": _Measure(_npmi, None, TOP_N),
    "c_v": _Measure(_c_v, 110, 20),
    "c_npmi": _Measure(_c_npmi, 10, 20),
}


MEASURE_NAMES = tuple(_MEASURES)


def check_measures(names: str | Iterable[str] | None, top_n: int | None = None) -> list[str]:
    """Check a caller's choice of one measure, or several, or none."""
    if top_n is not None:
        check_whole("top_n", top_n, 2)
    several = isinstance(names, Iterable) and not isinstance(names, str)
    chosen = [] if names is None else list(names) if several else [str(names)]
    for name in chosen:
        check_choice("coherence", name, list(_MEASURES))
    return list(dict.fromkeys(chosen))


def needs_order(names: Iterable[str]) -> bool:
    """Say whether any of the measures slides a window."""
    return any(_MEASURES[name].window for name in names)


@dataclass(frozen=True)
class Coherence:
    """Each topic's scores, which are NaN if no two of its top words are in the corpus."""

    scores: Mapping[str, Floats]
    top: Integers  #: The most words that any measure judged.
    n_absent: Integers  #: Of those, how many no document holds. They are left out.


def measure_coherence(
    model: TopicModel, chunks: Iterable[Chunk], names: Iterable[str], top_n: int | None = None
) -> Coherence:
    """Take all the measures in one pass."""
    kinds = {name: (_MEASURES[name].window, top_n or _MEASURES[name].top_n) for name in names}
    widest = max(kinds.values(), key=lambda kind: kind[1])
    top = top_words(model, widest[1])
    tallies = {
        (window, size): _Tally(top[:, :size].copy(), model.n_words, window)
        for window, size in kinds.values()
    }
    for chunk in chunks:
        for tally in tallies.values():
            tally.add(chunk)
    with np.errstate(divide="ignore", invalid="ignore"):
        scores = {
            name: _MEASURES[name].score(tallies[kind].shares(), tallies[kind].present)
            for name, kind in kinds.items()
        }
    return Coherence(scores, top, (~tallies[widest].present).sum(axis=1))
