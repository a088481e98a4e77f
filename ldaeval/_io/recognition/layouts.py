"""What the caller has said of a file, and the descriptions that recognition gives."""

from dataclasses import dataclass
from pathlib import Path

from ..decoding import TextFile
from ..grids.base import Grid


@dataclass(frozen=True)
class Hints:
    """The options of `load_corpus` that settle a reading. None leaves one open."""

    format: str | None = None
    text_column: str | int | None = None
    header: int | None = None
    delimiter: str | None = None
    quoted: bool | None = None
    sheet: str | None = None
    encoding: str | None = None


@dataclass(frozen=True)
class Table:
    """Where the data lies in a grid."""

    grid: Grid
    first_line: int  #: Rows before this are a title or the header.
    width: int
    names: tuple[str, ...] | None  #: The header, if there is one.


@dataclass(frozen=True)
class TextTable(Table):
    """A table with a document's text in each row."""

    column: int


@dataclass(frozen=True)
class NumberTable(Table):
    """A matrix, perhaps with names along its top and its left side."""

    n_labels: int  #: The columns before the numbers.
    decimal_comma: bool

    @property
    def heads(self) -> tuple[str, ...] | None:
        """The names of the columns of numbers."""
        return self.names and self.names[self.n_labels :]


@dataclass(frozen=True)
class CorpusLayout:
    """How to read a corpus. A table has ``table``; other text has ``file``."""

    format: str
    path: Path
    file: TextFile | None = None
    table: Table | None = None
    field: str | None = None  #: Of JSON records.
    is_split: bool = False  #: Whether its writer has split the text, with spaces between words.


@dataclass(frozen=True)
class VocabularyLayout:
    """How to read a vocabulary: the word's cell of each row, and the id's if there is one."""

    rows: list[tuple[int, list[str]]]
    word: int
    id: int | None
