"""Which topics come back in other fits."""

from collections.abc import Hashable, Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .._adapters.dispatch import is_model, named_model
from .._adapters.kinds import is_a
from .._documents.together import shared_words
from .._model import TopicModel, lookups
from .._utils.checks import check_whole
from .._utils.typing import Vocabulary
from .coherence import TOP_N, spelled, top_words
from .matching import Matches, Roots, match_topics

if TYPE_CHECKING:
    import pandas as pd

_SEVERAL = "a list of two or more fitted models, such as one trainer's with different seeds"


def topic_stability(
    models: Any, *, top_n: int = TOP_N, vocabulary: Vocabulary | None = None
) -> "pd.DataFrame":
    """Say which of the first model's topics come back in the others.

    Its topics are matched one to one with each other model's, by word. A match is *alike* if it
    is nearer to being the same topic than to being an unrelated one: its squared distance is
    under half of that between unrelated topics of these two models.

    Parameters
    ----------
    models : iterable or dict of fitted models
        Two or more, with any numbers of topics. A generator is read one model at a time. Where
        two vocabularies differ, the topics are renormalised to the shared words.
    top_n : int, default=10
        How many of each topic's most probable words to show.
    vocabulary : sequence of str or mapping, default=None
        The words of those models that have none of their own.

    Returns
    -------
    DataFrame
        One row for each topic of the first model.

        - ``top_words``: a list, of ids if the model has no words.
        - ``recurrence``: the share of the other models that have a topic like it.
        - ``distance``: the mean Hellinger distance to its matches, alike or not, from 0 to 1. A
          model with fewer topics leaves some without a match; NaN if every model does.
    """
    import pandas as pd

    from .._utils.wide_table import WideTable

    check_whole("top_n", top_n)
    single = is_model(models) or is_a(models, "sklearn", "BaseEstimator")
    if single or isinstance(models, str) or not isinstance(models, Iterable):
        raise TypeError(f"models must be {_SEVERAL}, not {type(models).__name__}.")
    pairs = models.items() if isinstance(models, Mapping) else enumerate(models)
    named = ((name, named_model(model, vocabulary)) for name, model in pairs)
    first = next(named, None)
    matches = [_match(dict([first, other])) for other in named] if first else []
    if not first or not matches:
        raise ValueError(f"Stability needs {_SEVERAL}.")
    alike, distances = map(np.array, zip(*matches, strict=True))
    columns = {
        "top_words": spelled(first[1], top_words(first[1], top_n)),
        "recurrence": alike.mean(axis=0),
        "distance": pd.DataFrame(distances).mean().to_numpy(),  # It passes over NaN.
    }
    return WideTable(columns, pd.RangeIndex(first[1].n_topics, name="topic"))


def _match(pair: dict[Hashable, TopicModel]) -> Matches:
    words = shared_words(pair) or next(iter(pair.values())).vocabulary
    ours, theirs = (
        Roots.of(
            m.topic_word[:, lookups(m).index.find(words)]
            if words and m.vocabulary
            else m.topic_word
        )
        for m in pair.values()
    )
    return match_topics(ours, theirs)
