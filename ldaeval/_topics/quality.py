"""Measures of how readable and how distinct a model's topics are."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from .._documents.documents import as_documents
from .._documents.reading import read
from .._posterior import posterior_means
from .._utils.checks import check_n_jobs, check_whole, resolve_seed
from .._utils.limits import check_memory
from .._utils.typing import DocumentsLike, Floats, Seed, Vocabulary
from .coherence import (
    TOP_N,
    check_measures,
    diversity,
    mean_over_topics,
    measure_coherence,
    needs_order,
    spelled,
)

if TYPE_CHECKING:
    import pandas as pd

_BY_DOCUMENT = ("umass", "npmi")
_TINY = np.finfo(np.float64).tiny


def topic_quality(
    model: object,
    X: DocumentsLike,
    *,
    top_n: int | None = None,
    coherence: str | Iterable[str] | None = None,
    vocabulary: Vocabulary | None = None,
) -> "pd.DataFrame":
    """Describe each topic: its top words, their coherence, and its distance from the rest.

    Parameters
    ----------
    model, X, vocabulary
        As in `evaluate`. Co-occurrence is counted in ``X``, so use many documents; the
        training set will do.
    top_n : int, default=None
        How many of each topic's most probable words to judge; at least 2. By default it is 10,
        but for ``c_v`` and ``c_npmi`` it is 20, as in gensim.
    coherence : list of {"c_v", "c_npmi"}, default=None
        Add these sliding-window measures, which equal gensim's. They need the words' order, so
        ``X`` must be tokens or raw text.

    Returns
    -------
    DataFrame
        One row a topic. Higher is better in every measure.

        - ``top_words``: a list, of ids if the model has no words.
        - ``umass``, ``npmi``: the mean coherence of pairs of top words, by shared documents.
        - ``c_v``, ``c_npmi``, if asked for: by shared windows of 110 and of 10 tokens.
        - ``exclusivity``: the topic's mean share of its top words' probability in all topics.
        - ``nearest_topic``, ``nearest_distance``: by Hellinger distance, from 0 to 1.
        - ``n_absent``: top words that are not in ``X``, and so are left out of the coherence.
    """
    import pandas as pd

    from .._utils.wide_table import WideTable

    names = check_measures([*_BY_DOCUMENT, *check_measures(coherence)], top_n)
    reading = read(model, as_documents(X, vocabulary), in_order=needs_order(names))
    found = measure_coherence(reading.model, reading.chunks, names, top_n)
    topic_word, top = reading.model.topic_word, found.top[:, : top_n or TOP_N]
    shares = np.take_along_axis(topic_word, top, axis=1) / (topic_word.sum(axis=0)[top] + _TINY)
    _check_pairs(topic_word)
    roots = np.sqrt(topic_word)
    overlap = roots @ roots.T
    np.fill_diagonal(overlap, -np.inf)
    alone = len(top) == 1
    columns = {
        "top_words": spelled(reading.model, top),
        **found.scores,
        "exclusivity": shares.mean(axis=1),
        "nearest_topic": [None] if alone else overlap.argmax(axis=1),
        "nearest_distance": np.nan if alone else np.sqrt(np.maximum(1 - overlap.max(axis=1), 0)),
        "n_absent": found.n_absent,
    }
    return WideTable(columns, pd.RangeIndex(len(top), name="topic"))


def model_quality(
    model: object,
    X: DocumentsLike,
    *,
    top_n: int = 10,
    vocabulary: Vocabulary | None = None,
    n_jobs: int | None = None,
    random_state: Seed = 0,
) -> "pd.DataFrame":
    """Give the whole-model figures that users of tmtoolkit and ldatuning know.

    Parameters
    ----------
    model, X, top_n, vocabulary
        As in `topic_quality`.
    n_jobs, random_state
        As in `evaluate`, for the topic proportions that Arun's measure needs.

    Returns
    -------
    DataFrame
        The rows are ``umass``, ``npmi``, ``diversity``, ``cao_juan``, ``arun`` and ``deveaud``.
        The column ``value`` has the figure, and ``better`` says "higher" or "lower".
    """
    import pandas as pd

    check_whole("top_n", top_n, 2)
    check_n_jobs(n_jobs)
    seed, reading = resolve_seed(random_state), read(model, as_documents(X, vocabulary))
    reading = replace(reading, chunks=list(reading.chunks))
    topic_word = reading.model.topic_word
    found = measure_coherence(reading.model, reading.chunks, _BY_DOCUMENT, top_n)
    _check_pairs(topic_word)
    lengths = np.concatenate([chunk.n_tokens for chunk in reading.chunks])
    if not lengths.any():
        raise ValueError("There are no tokens to measure on: the model knows no word of X.")
    masses = lengths @ posterior_means(reading, seed, n_jobs) / lengths.max()
    rows = {
        **{name: (mean_over_topics(scores), "higher") for name, scores in found.scores.items()},
        "diversity": (diversity(found.top), "higher"),
        "cao_juan": (_cao_juan(topic_word), "lower"),
        "arun": (_arun(topic_word, masses), "lower"),
        "deveaud": (_deveaud(topic_word), "higher"),
    }
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["value", "better"])
    return table.rename_axis("measure")


def _check_pairs(topic_word: Floats) -> None:
    n_bytes = 24 * (len(topic_word) ** 2 + topic_word.size)
    check_memory(n_bytes, f"comparing {len(topic_word):,} topics in pairs", "Use fewer topics.")


def _mean_over_pairs(matrix: Floats) -> float:
    off_diagonal = ~np.eye(len(matrix), dtype=bool)
    return float(matrix[off_diagonal].mean()) if len(matrix) > 1 else np.nan


def _cao_juan(topic_word: Floats) -> float:
    """Give the mean cosine between topics."""
    directions = topic_word / np.linalg.norm(topic_word, axis=1, keepdims=True)
    return _mean_over_pairs(directions @ directions.T)


def _arun(topic_word: Floats, masses: Floats) -> float:
    """Give the symmetric divergence of the singular values from the topics' masses.

    Both are sorted, so that the topics' numbering cannot matter.
    """
    singular = np.full(len(masses), _TINY)
    singular[: min(topic_word.shape)] += np.linalg.svd(topic_word, compute_uv=False)
    masses = np.sort(masses)[::-1]
    return float((singular - masses) @ (np.log(singular) - np.log(masses)))


def _deveaud(topic_word: Floats) -> float:
    """Give half the mean Kullback-Leibler divergence between topics, as ldatuning scales it."""
    cross = topic_word @ np.log(topic_word + _TINY).T
    return _mean_over_pairs(np.diag(cross)[:, None] - cross) / 2
