"""Corpora of raw text: one document a line, a folder of files, and JSON Lines."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .columns import ask_for_column, find_column
from .decoding import TextFile, warn_of_guesses
from .reader import Reader

_CLUTTER = {"thumbs.db", "desktop.ini", "__macosx"}


class LineReader(Reader):
    """Each line that is not blank is a document."""

    is_text = True

    def __init__(self, file: TextFile) -> None:
        self._file = file
        self._count()

    def documents(self) -> Iterator[tuple[int, Any]]:
        """Give each line."""
        return self._file.lines()


class FolderReader(Reader):
    """Each file in the folder or below it is a document, in order of name. Hidden ones are not."""

    is_text = True

    def __init__(self, folder: Path, encoding: str | None) -> None:
        self._folder = folder
        paths = [path for path in folder.rglob("*") if self._is_document(path)]
        self._files = [TextFile(path, encoding) for path in sorted(paths, key=Path.as_posix)]
        self.n_documents = len(self._files)
        warn_of_guesses(self._files)

    def documents(self) -> Iterator[tuple[str, Any]]:
        """Give each file's text."""
        for file in self._files:
            with file.open() as stream:
                yield file.path.relative_to(self._folder).as_posix(), stream.read()

    def _is_document(self, path: Path) -> bool:
        parts = path.relative_to(self._folder).parts
        return path.is_file() and not any(p.startswith(".") or p.lower() in _CLUTTER for p in parts)


class JsonLinesReader(Reader):
    """Each line is text or a list of tokens, or an object that holds one."""

    is_text = True

    def __init__(self, file: TextFile, text_column: str | None) -> None:
        self._file, self._text_column = file, text_column
        self._count()

    def documents(self) -> Iterator[tuple[int, Any]]:
        """Give each line's text or tokens."""
        for number, line in self._file.lines():
            try:
                value = json.loads(line, strict=False)
            except (ValueError, RecursionError) as error:
                reason = getattr(error, "msg", "too deep or too large")
                raise self._file.problem(
                    number, f"this is not one JSON value ({reason}). Put one record on each line."
                ) from None
            if isinstance(value, dict):
                value = self._field(value, number)
            tokens = isinstance(value, list) and all(isinstance(token, str) for token in value)
            if not (tokens or isinstance(value, str | None)):
                raise self._file.problem(number, f"expected text or tokens, not {value!r:.40}.")
            yield number, value or ""

    def _field(self, record: dict[str, Any], number: int) -> Any:
        if self._text_column not in record:
            names = list(record)
            found = find_column(names, self._text_column)
            if len(found) != 1:
                raise self._file.problem(number, ask_for_column(names, self._text_column, found))
            self._text_column = names[found[0]]  # Later lines must use the same field.
        return record[str(self._text_column)]
