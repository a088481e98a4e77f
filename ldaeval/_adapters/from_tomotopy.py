"""tomotopy's plain LDA model."""

from typing import Any

import numpy as np
from sklearn.exceptions import NotFittedError

from .._model import TopicModel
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
    if model.global_step == 0:  # Asking for a topic now would crash the interpreter.
        raise NotFittedError("This tomotopy model is untrained. Call train first.")
    topic_word = np.array([model.get_topic_word_dist(topic) for topic in range(model.k)])
    return TopicModel(topic_word, model.alpha, list(model.used_vocabs))
