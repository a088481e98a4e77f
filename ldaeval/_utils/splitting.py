"""Splitting raw text into words."""

from collections.abc import Callable
from typing import Any

from .._utils.vocabulary import composed

#: A run of letters, digits, marks and underscores, in any script. Unlike the standard library's,
#: this ``\w`` includes combining marks, without which Hindi or Tamil words fall apart.
DEFAULT_PATTERN = r"\w+"


def make_tokenizer(tokenizer: Any, lowercase: bool) -> Callable[[str], list[str]]:
    """Make the function from text to words, out of a pattern or the caller's own function."""
    split = tokenizer if callable(tokenizer) else _matcher(tokenizer)

    def tokenize(text: str) -> list[str]:
        return list(split(composed(text.lower() if lowercase else text)))

    return tokenize


def _matcher(pattern: Any) -> Callable[[str], list[str]]:
    import regex

    try:
        compiled = regex.compile(DEFAULT_PATTERN if pattern is None else pattern)
    except (regex.error, TypeError) as error:
        raise ValueError(f"{pattern!r} is not a regular expression for a word: {error}.") from None
    return lambda text: [found[0] for found in compiled.finditer(text) if found[0]]
