"""Noticing that a search compares nats per token across vocabularies.

A scorer sees one candidate at a time, and in a parallel search every worker has a copy of its
own. So a score that is made in a worker carries a note of what was scored, which is read as the
score arrives in the search's own process.
"""

import multiprocessing
import threading
from typing import Any

from .._utils.warnings import warn

ADVICE = (
    "Nats per token do not compare across vocabularies: the smallest always wins. Use "
    "scoring=gain_scorer() to search min_df, max_features or stop words, or for a learning curve."
)
_MOST_REMEMBERED = 1000
_lock = threading.Lock()
_tokens_scored: dict[tuple[str, str], int] = {}  #: By scorer, and by digest of the documents.


def watched(score: float, scorer: str, documents: str, n_tokens: int) -> float:
    """Give the score, and warn if this scorer once found other tokens in these documents."""
    with _lock:
        earlier = _tokens_scored.setdefault((scorer, documents), n_tokens)
        if earlier != n_tokens:  # Forget the other folds too, which would all say the same.
            for key in [key for key in _tokens_scored if key[0] == scorer]:
                del _tokens_scored[key]
            _tokens_scored[scorer, documents] = n_tokens
        if len(_tokens_scored) > _MOST_REMEMBERED:
            del _tokens_scored[next(iter(_tokens_scored))]
    if earlier != n_tokens:
        warn(f"The same documents were scored on different words. {ADVICE}")
    if multiprocessing.parent_process() is None:
        return score
    sent = _SentHome(score)
    sent.note = scorer, documents, n_tokens
    return sent


class _SentHome(float):
    note: tuple[str, str, int]

    def __reduce__(self) -> tuple[Any, ...]:
        return watched, (float(self), *self.note)
