"""What the reader of each corpus format provides."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import Any


class Reader(ABC):
    """Reads one corpus, as often as asked. Making one checks the whole file."""

    n_documents: int
    n_words: int | None = None  #: The number of columns, if the file declares it.
    is_text = False  #: Whether the documents are text or tokens, and not (id, count) pairs.

    @abstractmethod
    def documents(self) -> Iterator[tuple[int | str, Any]]:
        """Give each document with its source: a line, a row's number, or a file's name."""

    def check_vocabulary_size(self, n_words: int) -> None:  # noqa: B027
        """Object if the file's ids may not be those of a vocabulary of this size."""

    def _count(self) -> None:
        """Read everything once, so that damage is found before anything is scored."""
        self.n_documents = sum(1 for _ in self.documents())
