"""The result of choosing the number of topics."""

import html
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .._utils.rounding import format_table
from ..plots import PerplexityDisplay

if TYPE_CHECKING:
    import pandas as pd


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
        One row for each number of topics. ``perplexity``, ``per_token``, ``difference``,
        ``difference_std_error``, ``p_worse`` and ``n_unreliable`` are as in `compare`, over the
        held-out documents of all folds. ``coherence`` (NPMI), ``diversity`` and ``fit_time``
        (seconds) are means over the folds. ``error`` says why a row failed, and is otherwise
        empty.
    rule : str
        The rule that made the choice.
    """

    __module__ = "ldaeval"

    best_n_topics: int
    best_estimator: Any
    table: "pd.DataFrame"
    rule: str

    def plot(self, ax: Any = None) -> PerplexityDisplay:
        """Draw perplexity against the number of topics, with error bands and the choice."""
        return PerplexityDisplay.from_selection(self, ax=ax)

    def __repr__(self) -> str:
        return f"{format_table(self.table).to_string()}\n{self._verdict()}"

    def _repr_html_(self) -> str:
        return f"{format_table(self.table).to_html()}<p>{html.escape(self._verdict())}</p>"

    def _verdict(self) -> str:
        if self.rule == "best":
            return f"Best number of topics: {self.best_n_topics}"
        return f"Fewest topics within one standard error of the best: {self.best_n_topics}"
