"""Finding the topic model in an object, and the steps that lead documents to it."""

from functools import singledispatch
from typing import Any

from .._model import TopicModel
from . import from_gensim, from_sklearn, from_tomotopy
from .kinds import is_a, not_lda


@singledispatch
def as_topic_model(obj: Any) -> TopicModel:
    """Read the topics, prior and words of a fitted model, without changing it.

    Parameters
    ----------
    obj : object
        scikit-learn's ``LatentDirichletAllocation``; gensim's ``LdaModel``, ``LdaMulticore``,
        ``HdpModel`` or ``EnsembleLda``; tomotopy's ``LDAModel``; an `LDAEvaluator` or
        `GensimLDA`; or a Pipeline, fitted search or ``FrozenEstimator`` around one. Add your
        own type with ``as_topic_model.register``.

    Returns
    -------
    TopicModel
    """
    steps, inner = unwrap(obj)
    if inner is not obj:
        return from_sklearn.with_words(as_topic_model(inner), steps)
    if is_a(obj, "sklearn", "LatentDirichletAllocation"):
        return from_sklearn.convert(obj)
    if is_a(obj, "gensim", "SaveLoad"):
        return from_gensim.convert(obj)
    if is_a(obj, "tomotopy", "LDAModel"):
        return from_tomotopy.convert(obj)
    raise not_lda(obj)


@as_topic_model.register
def _(obj: TopicModel) -> TopicModel:
    return obj


@singledispatch
def peel(obj: Any) -> tuple[list[Any], Any]:
    """Take one wrapper off: give its preprocessing steps and what it holds, or itself."""
    return from_sklearn.peel(obj)


def unwrap(obj: Any) -> tuple[list[Any], Any]:
    """Take every wrapper off: give the steps that prepare documents, and the model proper."""
    steps, inner = peel(obj)
    if inner is obj:
        return [], obj
    later, inner = unwrap(inner)
    return steps + later, inner
