"""tomotopy's plain LDA model."""

from typing import Any

import numpy as np
from scipy.special import chdtrc
from sklearn.exceptions import NotFittedError

from .._model import TopicModel
from .._utils.typing import Floats
from .kinds import not_lda


def convert(model: Any) -> TopicModel:
    """Read the topics over ``used_vocabs``, and the alpha that training has learned."""
    own = next(k for k in type(model).__mro__ if k.__module__.partition(".")[0] == "tomotopy")
    if own.__name__ != "LDAModel":
        raise not_lda(model, ", although it is a subclass of LDAModel")
    if int(model.tw) != 0:
        raise ValueError(
            "This tomotopy model weights its terms, so it gives documents no likelihood. Train "
            "it with tw=TermWeight.ONE."
        )
    words = list(model.used_vocabs)  # While there are none, asking for a topic would crash.
    counts = topic_counts(model) if words else None
    if counts is None or (model.global_step == 0 and _is_random_start(counts, model, words)):
        raise NotFittedError("This tomotopy model is untrained. Call train first.")
    return TopicModel(counts + _word_priors(model, words), model.alpha, words)


def topic_counts(model: Any) -> Floats:
    """Give each topic's count of each word. tomotopy adds ``eta`` whatever a word's prior is."""
    rows = [model.get_topic_word_dist(topic, normalize=False) for topic in range(model.k)]
    return np.rint(np.array(rows, np.float64) - model.eta)


def _word_priors(model: Any, words: list[str]) -> Floats:
    priors = np.full((model.k, len(words)), model.eta)
    for column, word in enumerate(words):
        if len(own := model.get_word_prior(word)):  # It is empty until some word has a prior.
            priors[:, column] = own
    return priors


def _is_random_start(counts: Floats, model: Any, words: list[str]) -> bool:
    """Say whether the words are dealt out evenly. A model converted from HDP has had no steps."""
    priors = _word_priors(model, words)
    counts = counts[:, (priors == priors[0]).all(axis=0) & counts.any(axis=0)]
    counts = counts[counts.any(axis=1)]
    freedom = (counts.shape[0] - 1) * (counts.shape[1] - 1)
    if freedom <= 0:
        return bool(model.k > 1)
    expected = np.outer(counts.sum(axis=1), counts.sum(axis=0)) / counts.sum()
    return bool(chdtrc(freedom, ((counts - expected) ** 2 / expected).sum()) > 1e-6)
