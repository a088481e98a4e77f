"""Spotting topics that were trained on text that needed cleaning."""

from collections import Counter
from collections.abc import Sequence

from .languages import CODES, stop_list
from .words import as_listed

#: What plain splitting leaves of tags, entities and links.
_MARKUP = frozenset(
    "amp br div gt href html http https lt mml nbsp quot www xlink xmlns".split()  # noqa: SIM905
)
_LEAST_SHARE, _FEWEST_WORDS = 0.15, 4


def junk_warning(top_words: Sequence[Sequence[str]]) -> str | None:
    """Word a warning if many of the topics' top words are plainly junk, and else give None."""
    counts = Counter(as_listed(word) for topic in top_words for word in topic)
    # One list only, since all the lists together hold many words of every language.
    lists = (stop_list(language).intersection(counts) for language in CODES)
    function_words = max(lists, key=lambda words: sum(counts[w] for w in words if len(w) > 1))
    junk = [
        word
        for word, _ in counts.most_common()
        if word in function_words or word in _MARKUP or _is_number_or_letter(word)
    ]
    share = sum(counts[word] for word in junk) / max(counts.total(), 1)
    # Where no top word is a real word, the words are ids or symbols, which cleaning would remove.
    if share < _LEAST_SHARE or len(junk) < _FEWEST_WORDS or all(map(_is_number_or_letter, counts)):
        return None
    return (
        f"{share:.0%} of the topics' top words are numbers, single letters, markup or function "
        f"words, such as {', '.join(map(repr, junk[:5]))}. To remove them, train with --clean "
        "(in Python, load_corpus(..., clean=True) or TextCleaner)."
    )


def _is_number_or_letter(word: str) -> bool:
    """Count only letters that have a case, since one Chinese character can be a word."""
    return not any(map(str.isalpha, word)) or (len(word) == 1 and word.upper() != word)
