"""The rule by which raw text is split into words."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from typing import Any, Self

from .limits import MAX_TOKENS, check_limit
from .vocabulary import composed

# Unlike the standard library's, the regex package's \w includes combining marks, without which
# Hindi or Tamil words fall apart. But it also has the marks and joiners that make up emoji.
_INSIDE = r"[\w--[\p{Join_Control}\p{Me}\p{Extended_Pictographic}\ufe0e\ufe0f]]"
_JOINED = rf"\p{{Join_Control}}+{_INSIDE}+|(?<=\p{{M}})\p{{Join_Control}}"
DEFAULT_PATTERN = rf"(?V1)[{_INSIDE}--\p{{M}}]{_INSIDE}*(?:{_JOINED})*"
NAMED_PATTERNS = {"mallet": r"\p{L}[\p{L}\p{P}]+\p{L}"}
_ASCII_WORD = re.compile(r"\w+")  # The same on ASCII, and faster.


@dataclass(frozen=True)
class Splitting:
    """A rule, in which None leaves a part open: to a model's own rule, or else the default."""

    pattern: str | Callable[[str], list[str]] | None = None
    lowercase: bool | None = None
    stop_words: frozenset[str] | None = None  #: In lower case and composed form.

    def __post_init__(self) -> None:
        if not callable(self.pattern) and self.pattern is not None:
            _compiled(self.pattern)

    def over(self, other: Self | None) -> "Splitting":
        """Fill in what this rule leaves open from another."""
        pairs = zip(vars(self).values(), vars(other or self).values(), strict=True)
        return Splitting(*(theirs if own is None else own for own, theirs in pairs))

    def __call__(self, document: str | list[str]) -> list[str]:
        """Give a text's words, or a list's, without the stop words."""
        words = self.split(document) if isinstance(document, str) else document
        if not self.stop_words:
            return words
        return [word for word in words if composed(word.lower()) not in self.stop_words]

    def split(self, text: str) -> list[str]:
        """Give all of a text's words."""
        pattern = self.pattern or DEFAULT_PATTERN
        if len(text) > MAX_TOKENS and not callable(pattern):  # Count before any word is held.
            n_words = sum(1 for _ in islice(_compiled(pattern).finditer(text), MAX_TOKENS + 1))
            check_limit(n_words, MAX_TOKENS, "or more tokens in one document", "Split it.")
        text = composed(text if self.lowercase is False else text.lower())
        if callable(pattern):
            return list(pattern(text))
        if pattern == DEFAULT_PATTERN and text.isascii():
            return _ASCII_WORD.findall(text)
        return [found[0] for found in _compiled(pattern).finditer(text) if found[0]]


@lru_cache(maxsize=16)
def _compiled(pattern: str) -> Any:
    import regex

    try:
        return regex.compile(NAMED_PATTERNS.get(pattern, pattern))
    except (regex.error, TypeError) as error:
        raise ValueError(f"{pattern!r} is not a regular expression for a word: {error}.") from None
