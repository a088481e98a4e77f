"""The words on which models with different vocabularies can be set side by side."""

from typing import Any

from .._model import TopicModel
from .._utils.vocabulary import composed


def shared_words(models: dict[Any, TopicModel]) -> list[str] | None:
    """Give the words that all the models know, or None if they all know the same ones."""
    known = [set(map(composed, model.vocabulary)) for model in models.values() if model.vocabulary]
    wordless = [name for name, model in models.items() if model.vocabulary is None]
    orders = {model.vocabulary for model in models.values()} - {None}
    if wordless and (len({model.n_words for model in models.values()}) > 1 or len(orders) > 1):
        raise ValueError(
            f"The models' vocabularies differ, and {wordless[0]!r} has no words to match by. Give "
            "it some, with TopicModel(topic_word, alpha, vocabulary) or a Pipeline."
        )
    if all(words == known[0] for words in known):
        return None
    shared = sorted(set.intersection(*known))
    if not shared:
        raise ValueError("The models have no word in common, so they cannot be compared.")
    return shared
