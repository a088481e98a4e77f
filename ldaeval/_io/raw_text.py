"""Corpora of raw text: one document a line, and JSON records."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

from .._utils.limits import MAX_DOCUMENTS
from .decoding import TextFile
from .json_values import array_values, line_values
from .reader import Reader
from .recognition.text import choose_column

_NAME_AND_LABEL = re.compile(r"\S*[\s,]*\S*[\s,]*")  # As MALLET's import-file reads them.


class LineReader(Reader):
    """Each line that is not blank is a document."""

    is_text = True

    def __init__(self, file: TextFile) -> None:
        self._file = file
        file.check_n_lines(MAX_DOCUMENTS, "documents")
        self._count()

    def documents(self) -> Iterator[tuple[int, Any]]:
        """Give each line."""
        return self._file.lines()


class MalletLineReader(LineReader):
    """Each line has a name, a label and then the text."""

    def documents(self) -> Iterator[tuple[int, Any]]:
        """Give each line's text."""
        return ((n, _NAME_AND_LABEL.sub("", line, count=1)) for n, line in self._file.lines())


class GibbsLdaReader(LineReader):
    """The first line has the number of documents. gensim writes an empty one as a blank line."""

    def __init__(self, file: TextFile) -> None:
        self._first, claim = next(file.lines(), (1, ""))
        self._keeps_blanks = claim == str(file.n_lines - self._first)
        super().__init__(file)
        if claim != str(self.n_documents):
            fault = f"it should state the number of documents, which is {self.n_documents:,}"
            raise file.problem(self._first, f"{fault}. Is the file truncated?")

    def documents(self) -> Iterator[tuple[int, Any]]:
        """Give each line after the first."""
        with self._file.open() as stream:
            for number, line in islice(enumerate(stream, 1), self._first, None):
                if self._keeps_blanks or line.strip():
                    yield number, line.strip()


class JsonReader(Reader):
    """Each value of an array, or each line, is text or tokens, or an object that holds one."""

    is_text = True

    def __init__(self, file: TextFile, is_array: bool, field: str | None) -> None:
        self._file, self._is_array, self._field = file, is_array, field
        if not is_array:
            file.check_n_lines(MAX_DOCUMENTS, "documents")
        self._count()

    def documents(self) -> Iterator[tuple[int, Any]]:
        """Give each record's text or tokens."""
        for number, value in self._values():
            if isinstance(value, dict):
                value = self._get(value, self._field, number, "--text-column")
            tokens = isinstance(value, list) and all(isinstance(token, str) for token in value)
            if not (tokens or isinstance(value, str | None)):
                raise self._problem(number, f"expected text or tokens, not {value!r:.40}.")
            yield number, value or ""

    def column(self, wanted: str) -> Iterator[Any]:
        """Give each record's field."""
        for number, value in self._values():
            found = self._get(
                value if isinstance(value, dict) else {}, wanted, number, "--group-column"
            )
            yield "" if found is None else str(found)

    def _values(self) -> Iterator[tuple[int, Any]]:
        return array_values(self._file) if self._is_array else line_values(self._file)

    def _get(self, record: dict[str, Any], field: str | None, number: int, option: str) -> Any:
        if field in record:
            return record[str(field)]
        try:
            return [*record.values()][choose_column([*record], [[""]] * len(record), field, option)]
        except ValueError as error:
            raise self._problem(number, str(error)) from None

    def _problem(self, number: int, message: str) -> ValueError:
        if self._is_array:
            return self._file.problem(None, f"in record {number}, {message}")
        return self._file.problem(number, message)
