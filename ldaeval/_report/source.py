"""The documents of a report: as counts, as words in order, and as passages to quote."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np

from .._documents.blocks import is_matrix
from .._documents.counts import checked_blocks
from .._documents.pipelines import needs_steps, parts, peek, vectorizer_inputs
from .._documents.reading import Reading
from .._documents.sequences import NoOrderError, token_lists
from .._io.corpora import Corpus
from .._model import TopicModel
from .._topics.coherence import spelled

_QUOTED, _N_COUNTED = 240, 15  # Characters of a text, and words of a bag.


class Quote(NamedTuple):
    """A document, as the report shows it."""

    label: str
    text: str


@dataclass(frozen=True)
class Source:
    """Documents that can be read many times, for one model."""

    model: TopicModel
    read: Callable[[], Reading]
    X: Any
    steps: list[Any]  #: Those that split raw text, if there are any.
    words: tuple[str, ...] | None  #: What the ids of ``X`` stand for.
    texts: Collection[Any] | None  #: To quote in place of ``X``.

    def tokens(self) -> Iterator[list[str]]:
        """Give each document's words in order. Counts raise `NoOrderError`, perhaps later on."""
        return token_lists(self.X, self.steps)

    def unknown_words(self) -> Counter[str]:
        """Count the words that the model lacks, if the documents name them."""
        found: Counter[str] = Counter()
        try:
            X = self.tokens() if self._is_raw() else self.X
            for _, block in checked_blocks(X) if self.model.vocabulary else ():
                words = block.words or self.words or ()
                named = block.ids < len(words)
                totals = np.bincount(block.ids[named].astype(int), block.counts[named], len(words))
                ids = np.flatnonzero(totals)
                lost = ids[self.model._index.find([words[i] for i in ids.tolist()]) < 0]
                found.update({words[i]: int(totals[i]) for i in lost.tolist()})
        except NoOrderError:  # N-grams.
            return Counter()
        return found

    def quotes(self, rows: Collection[int]) -> dict[int, Quote]:
        """Give these documents' openings, or the commonest words of those that are counts."""
        found = {
            row: Quote(label, _opening(document))
            for row, (label, document) in enumerate(self._labelled())
            if row in rows
        }
        reading, first = self.read(), 0
        if reading.index is not None:
            found = {r: q._replace(label=str(reading.index[r])) for r, q in found.items()}
        bare = np.array([row for row, quote in found.items() if not quote.text], np.int64)
        for chunk in reading.chunks if len(bare) else ():
            last = first + chunk.counts.shape[0]
            for row in bare[(first <= bare) & (bare < last)].tolist():
                bag = chunk.counts[[row - first]]
                top = bag.indices[np.argsort(-bag.data, kind="stable")[:_N_COUNTED]]
                text = ", ".join(map(str, spelled(self.model, top[None])[0]))
                found[row] = found[row]._replace(text=clipped(f"Commonest words: {text}", _QUOTED))
            first = last
        return found

    def _is_raw(self) -> bool:
        return needs_steps(self.X, peek(self.X)[0], self.steps)

    def _labelled(self) -> Iterable[tuple[str, Any]]:
        X = self.X
        if self.texts is not None:
            X = self.texts
        elif isinstance(X, Corpus):
            return X._labelled()
        elif is_matrix(X):
            X = repeat(None, X.shape[0])
        elif self._is_raw():
            X = (text for part in parts(X) for text in _first_input(part, self.steps))
        return zip(repeat(""), X)


def clipped(text: str, size: int) -> str:
    """Cut text to a size, so that no word or document can make the report large."""
    return text if len(text) <= size else text[: size - 1] + "…"


def _first_input(part: Any, steps: list[Any]) -> Iterable[Any]:
    inputs = vectorizer_inputs(part, steps)
    return inputs[0][1] if inputs else repeat(None, len(part))


def _opening(document: Any) -> str:
    if isinstance(document, bytes):
        document = document.decode(errors="replace")
    if isinstance(document, list | tuple | np.ndarray) and all(
        isinstance(w, str) for w in document
    ):
        document = " ".join(document[:_QUOTED])
    text = document[: 20 * _QUOTED] if isinstance(document, str) else ""
    return clipped(" ".join(text.split()), _QUOTED)
