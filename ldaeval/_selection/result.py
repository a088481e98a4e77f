"""The result of choosing the number of topics."""

from dataclasses import dataclass, replace

import pandas as pd

from .._adapters.steps import Step
from .._comparison.verdict import Verdict
from .._comparison.wording import ONE_SEED, word_n_topics
from .._utils.typing import Floats
from ..plots import PerplexityDisplay
from ..plots._axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class TopicSelection:
    """The number of topics that `select_n_topics` chose, and the evidence.

    Attributes
    ----------
    best_n_topics : int
        The choice.
    best_estimator : estimator or None
        The estimator with that many topics, fitted to all the documents; None with
        ``refit=False``, or if that fit failed.
    table : DataFrame
        The table of `compare_trainers`, with one row for each number of topics, in order. It
        adds ``stability``: the share of a fit's topics that come back in the next fold's fit, as
        `topic_stability` judges that.
    rule : str
        The rule that made the choice.
    tolerance : float or None
        The share of perplexity that the choice was allowed to give up.
    """

    __module__ = "ldaeval"

    best_n_topics: int
    best_estimator: Step | None
    table: pd.DataFrame
    rule: str
    tolerance: float | None = None
    #: For each topic of ``best_estimator``, the share of the folds' fits that have one like it.
    _recurrence: Floats | None = None

    @property
    def plausible_n_topics(self) -> list[int]:
        """The numbers that cannot be told from the best at 95%, allowing for its being picked."""
        return verdict_of(self).plausible

    def plot(self, ax: Axes | None = None) -> PerplexityDisplay:
        """Draw perplexity against the number of topics, with error bands and the choice."""
        return PerplexityDisplay.from_selection(self, ax=ax)

    def __repr__(self) -> str:
        return verdict_of(self).to_text()

    def _repr_html_(self) -> str:
        return verdict_of(self).to_html()


def verdict_of(selection: TopicSelection) -> Verdict:
    """Give a selection's verdict, in words too."""
    verdict = replace(Verdict.from_table(selection.table), choice=selection.best_n_topics)
    if "plausible" not in selection.table:  # It is from a release that gave every fit one seed.
        verdict = replace(verdict, caveats={"luck": ONE_SEED})
    return word_n_topics(verdict, selection.rule, selection.tolerance)
