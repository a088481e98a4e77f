"""Each language's stop words, and finding which languages a corpus is in."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import chain

import numpy as np

from .words import HAN, as_listed

_NAMES = """
    af afrikaans ar arabic hy armenian eu basque bn bengali br breton bg bulgarian ca catalan
    zh chinese hr croatian cs czech da danish nl dutch en english eo esperanto et estonian
    fi finnish fr french gl galician de german el greek gu gujarati ha hausa he hebrew hi hindi
    hu hungarian id indonesian ga irish it italian ja japanese ko korean ku kurdish la latin
    lv latvian lt lithuanian ms malay mr marathi no norwegian fa persian pl polish pt portuguese
    ro romanian ru russian sk slovak sl slovenian so somali st sotho es spanish sw swahili
    sv swedish tl tagalog th thai tr turkish uk ukrainian ur urdu vi vietnamese yo yoruba zu zulu
""".split()  # noqa: SIM905
#: Each language's ISO 639-1 code, by its name.
CODES = dict(zip(_NAMES[1::2], _NAMES[::2], strict=True))

# stopwordsiso's English list has "research" and "computer", so we amend scikit-learn's instead.
_ENGLISH_CONTENT = """
    amount bill bottom call cry describe detail empty fill fire front interest mill mine move name
    serious side sincere system thick thin top
"""
_ENGLISH_MISSING = """
    ain't aren't can't couldn't didn't doesn't don't hadn't hasn't haven't isn't mustn't needn't
    shan't shouldn't wasn't weren't won't wouldn't let's didnt doesnt dont im isnt ive thats wasnt
    wont ll ve al et vs did does doing having just ought shall theirs got said says
    according despite including like regarding using
"""

_PASSAGE = 50  #: Tokens.
_LEAST_COVERED = 0.02  #: The share of the tokens that the first language's list must cover.
_LEAD = 4  #: The distinct stop words by which a further language must win a passage.
_LEAST_WON = 0.004  #: The share of the tokens that must be in the passages that it wins.
_HAN = re.compile(f"[{HAN}]+")
_KANA = re.compile("[\u3040-\u30ff]+")
_HANGUL = re.compile("[\uac00-\ud7a3]+")
_UNSPACED_RUN = re.compile(f"[{HAN}\u3040-\u30ff\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff]{{7,}}")


def find_language(name: str) -> str | None:
    """Give the language that a name or an ISO 639-1 code stands for, if it has a list."""
    name = name.strip().lower()
    return next((language for language, code in CODES.items() if name in (language, code)), None)


def named_language(name: object) -> str:
    """Give the language that a name or code stands for, or say which ones there are."""
    if isinstance(name, str) and (language := find_language(name)):
        return language
    raise ValueError(
        f"There is no list of stop words for the language {name!r}. Pass languages=[], and a list "
        f"of your own as stop_words=. These languages have one: {', '.join(CODES)}."
    )


@cache
def stop_list(language: str, cleaning: bool = True) -> frozenset[str]:
    """Give a language's stop words. Without cleaning, English has scikit-learn's list as it is."""
    if language != "english":
        import stopwordsiso

        return frozenset(map(as_listed, stopwordsiso.stopwords(CODES[language])))
    from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS

    if not cleaning:
        return frozenset(ENGLISH_STOP_WORDS)
    return ENGLISH_STOP_WORDS.difference(_ENGLISH_CONTENT.split()).union(_ENGLISH_MISSING.split())


def has_chinese(text: str) -> bool:
    """Say whether a text has much Chinese. Japanese and Korean use its characters too."""
    if text.isascii():
        return False
    han, kana, hangul = (sum(map(len, s.findall(text))) for s in (_HAN, _KANA, _HANGUL))
    return han > max(0.02 * len(text), 2 * kana, hangul / 4)


def is_unsegmented(texts: Sequence[str]) -> bool:
    """Say whether much of the text is in whole clauses of a script that has no spaces."""
    text = " ".join(texts)
    return not text.isascii() and sum(map(len, _UNSPACED_RUN.findall(text))) > 0.2 * len(text)


def find_languages(documents: list[list[str]]) -> dict[str, frozenset[str]]:
    """Give the languages of a sample of documents, the main one first, with their stop words.

    The first language is the one whose list has the most hits. Another is added while it clearly
    beats those found so far on enough passages, which a close relative of one of them does not.
    """
    passages = [
        tokens[start : start + _PASSAGE]
        for tokens in documents
        for start in range(0, len(tokens), _PASSAGE)
    ]
    if not passages:
        return {}
    names, sizes = _candidates(), np.array([len(passage) for passage in passages])
    hits = _count_hits(passages)
    found = [int(hits.sum(axis=0).argmax())]  # English comes first, and so wins a tie.
    if not hits.any() or hits[:, found[0]].sum() < _LEAST_COVERED * sizes.sum():
        return {}
    while True:
        lead = hits - hits[:, found].max(axis=1, keepdims=True)
        wins = (lead >= _LEAD) & (lead == lead.max(axis=1, keepdims=True))
        if (won := sizes @ wins).max() < _LEAST_WON * sizes.sum():
            break
        found.append(int(won.argmax()))
    spoken = [names[found[place]] for place in hits[:, found].argmax(axis=1)]
    return _without_false_friends([names[column] for column in found], passages, spoken)


def fits_poorly(documents: list[list[str]], stop_words: frozenset[str]) -> bool:
    """Spot a list that belongs to a relative of the text's language, as Norwegian to Icelandic.

    In an alphabet, most uses of words of two or three letters are of function words.
    """
    counts = Counter(chain.from_iterable(documents))
    short = [word for word in counts if 1 < len(word) < 4 and word.isalpha() and word.islower()]
    total, listed = sum(counts[w] for w in short), sum(counts[w] for w in short if w in stop_words)
    return total > max(100, 0.1 * counts.total(), 2 * listed)


def _without_false_friends(
    languages: list[str], passages: list[list[str]], spoken: list[str]
) -> dict[str, frozenset[str]]:
    """Spare a stop word, such as the German "war", that is mostly another language's word."""
    if len(languages) == 1:
        return {languages[0]: stop_list(languages[0])}
    uses = {language: Counter[str]() for language in languages}
    for passage, language in zip(passages, spoken, strict=True):
        uses[language].update(passage)

    def is_content(word: str) -> bool:
        return sum(n[word] * (-1 if word in stop_list(name) else 1) for name, n in uses.items()) > 0

    return {name: frozenset(w for w in stop_list(name) if not is_content(w)) for name in languages}


def _count_hits(passages: list[list[str]]) -> np.ndarray:
    """Count the distinct stop words of each language (columns) in each passage (rows)."""
    index, width = _listed_in(), len(CODES)
    hits = np.zeros((len(passages), width), np.int64)
    for row, passage in enumerate(passages):
        columns = b"".join(map(index.__getitem__, index.keys() & passage))
        hits[row] = np.bincount(np.frombuffer(columns, np.uint8), minlength=width)
    return hits


def _candidates() -> list[str]:
    return list(dict.fromkeys(chain(["english"], CODES)))


@cache
def _listed_in() -> dict[str, bytes]:
    """Map each stop word to the numbers of the languages that list it."""
    index = defaultdict[str, bytes](bytes)
    for column, language in enumerate(_candidates()):
        for word in stop_list(language):
            # Some lists hold the whole alphabet and the digits, which are no sign of a language.
            if not word.isascii() or (len(word) > 1 and word.isalpha()):
                index[word] += bytes([column])
    return dict(index)
