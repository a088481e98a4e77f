"""From the command line's arguments to models and documents."""

from argparse import Namespace
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from .._adapters.dispatch import unwrap
from .._adapters.steps import vectorizers
from .._documents.documents import Documents
from .._documents.training import counted
from .._io import corpora
from .._io.corpora import Corpus
from .._io.models import read_model
from .._io.recognition.layouts import Hints
from .._io.text_rules import TextOptions
from .._utils.typing import Sparse
from .._utils.vocabulary import composed

_HINTS = ("format", "text_column", "encoding", "header", "delimiter", "quoted", "sheet")


def open_corpus(arguments: Namespace) -> Corpus:
    """Open the corpus as the options say."""
    hints = Hints(**{name: getattr(arguments, name) for name in _HINTS})
    text = TextOptions.checked(
        arguments.token_pattern,
        arguments.lowercase,
        arguments.stop_words,
        arguments.clean,
        arguments.encoding,
    )
    zero_based = None if arguments.first_id is None else arguments.first_id == 0
    return corpora.open_corpus(arguments.corpus, hints, text, arguments.vocabulary, zero_based)


def open_models(
    paths: list[str], arguments: Namespace
) -> tuple[dict[str, object], Corpus, Documents]:
    """Give the models by name, the corpus, and its documents in the form that they take.

    A pickled Pipeline splits raw text with its own vectorizer, as it did in training, unless
    the options say how to split it.
    """
    options = arguments.alpha, arguments.keys, arguments.encoding, arguments.allow_pickle
    loaded = {path: read_model(path, *options) for path in paths}
    corpus = open_corpus(arguments)
    models = {path: saved.with_words(corpus.vocabulary) for path, saved in loaded.items()}
    if not corpus.reader.is_text:
        return {**models}, corpus, corpus
    pipelines = {p: s.pickled for p, s in loaded.items() if vectorizers(unwrap(s.pickled)[0])}
    if pipelines and corpus.options == TextOptions():
        if arguments.alpha is not None:
            raise ValueError("--alpha cannot change a Pipeline. Add --token-pattern, or drop it.")
        return {**models, **pipelines}, corpus, Documents(rows=_RawText(corpus))
    for path, model in models.items():
        if model.vocabulary is None:
            raise ValueError(f"{path} has no words to match text to. Give them with --vocabulary.")
    return {**models}, corpus, corpus


@dataclass
class _RawText:
    """A corpus's text as it stands in the file."""

    corpus: Corpus

    def __iter__(self) -> Iterator[object]:
        return (document for _, document in self.corpus.reader.documents())


def training_counts(corpus: Corpus, arguments: Namespace) -> tuple[Sparse, Sequence[str] | None]:
    """Give the corpus as a matrix, without stop words and rare words, and the words kept."""
    stop_words = corpus.stop_words if corpus.options.clean is None else frozenset()
    will_shrink = arguments.min_df > 1 or bool(stop_words)
    documents = counted(corpus, None, 1 if will_shrink else max(arguments.topics))
    counts, words = documents.rows, documents.vocabulary
    if not will_shrink:
        return counts, words
    if words is None:
        raise ValueError("Leaving out words would renumber the ids. Name them with --vocabulary.")
    frequent = np.bincount(counts.indices, minlength=len(words)) >= arguments.min_df
    kept = [
        i for i in np.flatnonzero(frequent).tolist() if composed(words[i].lower()) not in stop_words
    ]
    if not kept:
        raise ValueError("No word is left. Lower --min-df, or use fewer stop words.")
    return counts[:, kept], [words[i] for i in kept]


def groups(corpus: Corpus, column: str | None) -> list[str | None] | None:
    """Give each document's group. An empty cell is none, and is refused later."""
    if column is None:
        return None
    return [str(cell).strip() or None for cell in corpus.reader.column(column)]
