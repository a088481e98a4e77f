"""The Gibbs samplers of the packages ``lda`` and topica."""

from typing import Any

from sklearn.exceptions import NotFittedError

from .._model import TopicModel


def convert_lda(model: Any) -> TopicModel:
    """Read ``lda.LDA``, which has no words, and whose ``alpha`` is each topic's own."""
    if not hasattr(model, "topic_word_"):
        raise NotFittedError("This lda.LDA is not fitted yet. Call fit first.")
    return TopicModel(model.topic_word_, model.alpha)


def convert_topica(model: Any) -> TopicModel:
    """Read ``topica.LDA``: its averaged topics, and the alpha that it learned."""
    try:
        parts = model.topic_word, model.alpha, model.vocabulary
    except RuntimeError as error:
        raise NotFittedError(f"This topica.LDA has no topics: {error}.") from None
    return TopicModel(*parts)
