"""From the command line's arguments to models and documents."""

from argparse import Namespace
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .._adapters.dispatch import unwrap
from .._adapters.steps import vectorizers
from .._documents.training import count_matrix
from .._io.corpora import Corpus, load_corpus
from .._io.decoding import existing, read_text
from .._io.models import read_model
from .._utils.vocabulary import composed


def open_corpus(arguments: Namespace) -> Corpus:
    """Open the corpus as the options say."""
    return load_corpus(
        arguments.corpus,
        format=arguments.format,
        vocabulary=arguments.vocabulary,
        text_column=arguments.text_column,
        tokenizer=arguments.token_pattern,
        lowercase=not arguments.keep_case,
        encoding=arguments.encoding,
        zero_based=None if arguments.first_id is None else arguments.first_id == 0,
    )


def open_models(paths: list[str], arguments: Namespace) -> tuple[dict[str, Any], Corpus, Any]:
    """Give the models by name, the corpus, and its documents in the form that they take.

    A pickled Pipeline splits raw text with its own vectorizer, as it did in training, unless
    the options say how to split it.
    """
    options = arguments.alpha, arguments.keys, arguments.encoding, arguments.allow_pickle
    loaded = {path: read_model(path, *options) for path in paths}
    corpus, models = open_corpus(arguments), {path: model for path, (model, _) in loaded.items()}
    if not corpus._reader.is_text:
        return models, corpus, corpus
    pipelines = {p: saved for p, (_, saved) in loaded.items() if vectorizers(unwrap(saved)[0])}
    if pipelines and arguments.token_pattern is None and not arguments.keep_case:
        if arguments.alpha is not None:
            raise ValueError("--alpha cannot change a Pipeline. Add --token-pattern, or drop it.")
        return models | pipelines, corpus, _RawText(corpus)
    for path, model in models.items():
        if model.vocabulary is None and corpus.vocabulary is None:
            raise ValueError(f"{path} has no words to match text to. Give them with --vocabulary.")
    return models, corpus, corpus


class _RawText:
    """A corpus's text as it stands in the file."""

    def __init__(self, corpus: Corpus) -> None:
        self._corpus = corpus

    def __iter__(self) -> Iterator[Any]:
        return (document for _, document in self._corpus._reader.documents())


def training_counts(arguments: Namespace) -> tuple[Any, Sequence[str] | None]:
    """Give the corpus as a matrix, without stop words and rare words, and the words kept."""
    counts, words = count_matrix(open_corpus(arguments), None)
    if arguments.min_df <= 1 and arguments.stop_words is None:
        return counts, words
    if words is None:
        raise ValueError("Leaving out words would renumber the ids. Name them with --vocabulary.")
    stop_words = _stop_words(arguments.stop_words, arguments.encoding)
    frequent = np.bincount(counts.indices, minlength=len(words)) >= arguments.min_df
    kept = [
        i for i in np.flatnonzero(frequent).tolist() if composed(words[i].lower()) not in stop_words
    ]
    if not kept:
        raise ValueError("No word is left. Lower --min-df, or use fewer stop words.")
    return counts[:, kept], [words[i] for i in kept]


def _stop_words(source: str | None, encoding: str | None) -> frozenset[str]:
    if source is None:
        return frozenset()
    if source == "english" and not Path(source).exists():
        from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS

        return frozenset(ENGLISH_STOP_WORDS)
    lines = read_text(existing(source), encoding).lines()
    return frozenset(composed(word.lower()) for _, line in lines for word in line.split())
