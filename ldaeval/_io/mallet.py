"""MALLET's state, topic-word weights and topic keys."""

import math
from array import array
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from .._utils.limits import check_model_size
from .._utils.typing import Floats
from .._utils.vocabulary import WordIndex
from .decoding import FileProblem, TextFile, excerpt

_MOST_UNSEEN_WORDS = 1_000_000
_LARGEST_KEYS_FILE = 50_000_000


def read_state(file: TextFile) -> tuple[Floats, Floats, list[str]]:
    """Give the topics, which are the counts plus beta, and alpha and the words."""
    lines = file.lines()
    next(lines)
    alpha, beta = _prior_line(file, lines, "alpha"), _prior_line(file, lines, "beta")
    words: dict[int, str] = {}
    counts: Counter[tuple[int, int]] = Counter()
    for number, line in lines:
        try:
            # Split from the right, because a document's source may hold spaces.
            start, position, id_text, word, topic_text = line.rsplit(" ", 4)
            word_id, topic = int(id_text), int(topic_text)
            sound = min(int(start.partition(" ")[0]), int(position), word_id, topic) >= 0
        except ValueError:
            sound = False
        if not sound:
            expected = "document, source, position, word id, word and topic"
            raise file.problem(
                number, f"expected {expected}, not {excerpt(line)}. Is it truncated?"
            )
        if topic >= len(alpha):
            raise file.problem(
                number, f"topic {topic} is past the {len(alpha)} that have an alpha."
            )
        if words.setdefault(word_id, word) != word:
            raise file.problem(number, f"id {word_id} is both {words[word_id]!r} and {word!r}.")
        if word_id > len(words) + _MOST_UNSEEN_WORDS:
            raise file.problem(number, f"the word id {word_id} is absurdly large.")
        counts[topic, word_id] += 1
    if not counts or len(beta) != 1:
        raise file.problem(None, "a state needs one beta and some tokens. Is it truncated?")
    n_words = max(words) + 1
    check_model_size(len(alpha), n_words)
    topic_word = np.full((len(alpha), n_words), beta[0])
    topic_word[tuple(np.array(list(counts)).T)] += list(counts.values())
    # MALLET's alphabet can hold words that no training token has. They keep their ids.
    return topic_word, alpha, [words.get(i, f"<unseen word {i}>") for i in range(n_words)]


def _prior_line(file: TextFile, lines: Iterator[tuple[int, str]], name: str) -> Floats:
    number, line = next(lines, (None, ""))
    label, _, values = line.partition(":")
    with suppress(ValueError):
        prior = np.array(values.split(), np.float64)
        if label.strip() == f"#{name}" and len(prior) and ((prior > 0) & (prior < np.inf)).all():
            return prior
    raise file.problem(number, f"expected '#{name} :' and positive numbers, not {excerpt(line)}.")


def read_weights(file: TextFile) -> tuple[Floats, list[str]]:
    """Give the topics, which already include beta, and the words."""
    words: list[str] = []
    weights = array("d")
    number = None
    for number, line in file.lines():
        try:
            topic_text, word, weight_text = _cells(line)
            topic, weight = int(topic_text), float(weight_text)
        except ValueError:
            topic, word, weight = -1, "", math.nan
        if not 0 <= weight < math.inf:
            raise file.problem(
                number, f"expected a topic, a word and a weight, not {excerpt(line)}."
            )
        if topic == 0 and len(words) == len(weights):
            words.append(word)
        elif not words or (topic, word) != (
            len(weights) // len(words),
            words[len(weights) % len(words)],
        ):
            raise file.problem(number, "every topic must list the same words in the same order.")
        weights.append(weight)
    if len(weights) % len(words):
        raise file.problem(number, "the last topic lacks some words. Is the file truncated?")
    return np.frombuffer(weights).reshape(-1, len(words)), words


def _cells(line: str) -> list[str]:
    """Split at tabs, undoing the quotes that a spreadsheet puts around every cell."""
    cells = [cell.strip() for cell in line.split("\t")]
    return [cell[1:-1].replace('""', '"') for cell in cells] if line[0] == '"' else cells


def read_keys(file: TextFile, topic_word: Floats, words: list[str]) -> Floats:
    """Give alpha, having checked that the top words are those of these topics."""
    alpha: list[float] = []
    index = WordIndex(words)
    for number, line in file.lines():
        try:
            topic_text, prior_text, *top = " ".join(_cells(line)).split()
            # Java writes this number with the decimal mark of its locale.
            topic, prior = int(topic_text), float(prior_text.replace(",", "."))
        except ValueError:
            raise file.problem(
                number, f"expected a topic, its alpha and words, not {excerpt(line)}."
            ) from None
        if not 0 < prior < math.inf:
            raise file.problem(number, f"alpha must be positive, not {prior_text}.")
        if topic != len(alpha) or topic >= len(topic_word):
            raise file.problem(
                number, f"topic {topic} is out of place among {len(topic_word)} topics."
            )
        listed = topic_word[topic, [i for i in index.find(top) if i >= 0]]
        if top and not (len(listed) and listed.max() == topic_word[topic].max()):
            raise file.problem(
                number, "its top word is not that of the weights. Is it from another run?"
            )
        alpha.append(prior)
    if len(alpha) != len(topic_word):
        raise file.problem(
            None, f"it has {len(alpha)} topics, and the weights have {len(topic_word)}."
        )
    return np.array(alpha)


def find_keys(weights: Path, topic_word: Floats, words: list[str], encoding: str | None) -> Floats:
    """Give alpha from the keys file beside the weights, if one fits them."""
    found, failure = set(), ""
    for path in sorted(weights.parent.iterdir()):
        named = "key" in path.name.lower() and path != weights
        if named and path.is_file() and path.stat().st_size < _LARGEST_KEYS_FILE:
            try:
                found.add(tuple(read_keys(TextFile(path, encoding), topic_word, words)))
            except (FileProblem, OSError) as error:
                failure = f" ({error})"
    if len(found) != 1:
        raise ValueError(
            f"MALLET's weights have no alpha, and no one keys file beside them fits{failure}. Pass "
            "keys= (--keys) or alpha= (--alpha): each topic's value, not MALLET's sum over topics."
        )
    return np.array(found.pop())
