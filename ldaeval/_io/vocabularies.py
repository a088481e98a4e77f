"""Vocabulary files."""

import csv
import json
import os
import re
from itertools import pairwise
from typing import Any

from .._utils.vocabulary import as_words
from .decoding import TextFile, excerpt, existing, plain_name, read_text

_ID_FIRST = re.compile(r'"?\d{1,9}(?:\.0)?"? *([\t,;]).')
_ID_LAST = re.compile(r'.+([\t,;]) *"?\d{1,9}(?:\.0)?"?$')


def load_vocabulary(vocabulary: Any, encoding: str | None = None) -> tuple[str, ...] | None:
    """Take words as they are, or read them from the file that is named."""
    if not isinstance(vocabulary, str | os.PathLike):
        return None if vocabulary is None else as_words(vocabulary)
    file = read_text(existing(vocabulary), encoding)
    words = _from_json(file) if plain_name(file.path).endswith(".json") else _from_lines(file)
    if not words:
        raise file.problem(None, "it holds no words.")
    try:
        return as_words(words)
    except (TypeError, ValueError) as error:
        raise file.problem(None, str(error)) from None


def _from_json(file: TextFile) -> Any:
    with file.open() as stream:
        try:
            return json.load(stream)
        except (ValueError, RecursionError) as error:
            raise file.problem(
                getattr(error, "lineno", None), f"this is not JSON ({error})."
            ) from None


def _from_lines(file: TextFile) -> list[str]:
    lines = list(file.lines())
    for pattern, id_column in ((_ID_FIRST, 0), (_ID_LAST, -1)):
        found = [pattern.match(line) for _, line in lines]
        numbered = [match for match in found if match]
        if numbered and len(numbered) >= len(lines) / 2:
            start = found.index(numbered[0])  # Past any title and header.
            return _from_table(file, lines[start:], numbered[0][1], id_column)
    for (before, _), (number, _) in pairwise(lines):
        if number > before + 1:
            raise file.problem(
                before + 1, "it is blank, so later words' ids are unclear. Remove it."
            )
    return [line for _, line in lines]


def _from_table(
    file: TextFile, lines: list[tuple[int, str]], delimiter: str, id_column: int
) -> list[str]:
    """Read words with their ids, which start at 0 or 1."""
    words: dict[int, str] = {}
    quoting: Any = (
        csv.QUOTE_NONE if delimiter == "\t" and '"' not in lines[0][1] else csv.QUOTE_MINIMAL
    )
    for number, line in lines:
        if not line.strip(delimiter):
            continue
        try:
            reader = csv.reader(
                [line], delimiter=delimiter, quoting=quoting, skipinitialspace=True, strict=True
            )
            cells = next(reader)
            word_id, word = int(cells[id_column].removesuffix(".0")), cells[id_column + 1].strip()
        except (ValueError, IndexError, csv.Error):
            raise file.problem(number, f"expected an id and a word, not {excerpt(line)}.") from None
        if word_id in words:
            raise file.problem(number, f"the id {word_id} occurs twice.")
        words[word_id] = word
    if min(words) not in (0, 1) or max(words) - min(words) + 1 != len(words):
        raise file.problem(None, "its ids must run from 0 or 1 with no gaps.")
    return [words[word_id] for word_id in sorted(words)]
