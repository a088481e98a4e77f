"""The result of choosing the number of topics."""

import html
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from .._comparison.difference import RISK
from .._utils.rounding import format_table, listed, notes
from .._utils.typing import Floats
from ..plots import PerplexityDisplay

if TYPE_CHECKING:
    import pandas as pd

#: For a pickle from a release that gave every fit the same seed.
_ONE_SEED = "These fits shared one seed, so the errors do not cover the luck of training."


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
    best_estimator: Any
    table: "pd.DataFrame"
    rule: str
    tolerance: float | None = None
    #: For each topic of ``best_estimator``, the share of the folds' fits that have one like it.
    _recurrence: Floats | None = None

    @property
    def plausible_n_topics(self) -> list[int]:
        """The numbers that cannot be told from the best at 95%, allowing for its being picked."""
        table = self.table
        if "plausible" in table:
            return table.index[table["plausible"]].tolist()
        ruled_out = table["p_worse"] > 1 - RISK / max(len(table), 2)
        return table.index[table["per_token"].notna() & ~ruled_out].tolist()

    def plot(self, ax: Any = None) -> PerplexityDisplay:
        """Draw perplexity against the number of topics, with error bands and the choice."""
        return PerplexityDisplay.from_selection(self, ax=ax)

    def __repr__(self) -> str:
        return "\n".join([format_table(self.table).to_string(), *self._verdict()])

    def _repr_html_(self) -> str:
        words = "".join(f"<p>{html.escape(line)}</p>" for line in self._verdict())
        return format_table(self.table).to_html() + words

    def _verdict(self) -> list[str]:
        """Say what the evidence shows, what was chosen and why, and what the errors leave out."""
        kept, choice = self.plausible_n_topics, self.best_n_topics
        best = best_of(self.table)
        cautions = notes(self.table) if "plausible" in self.table else [_ONE_SEED]
        if self.table["per_token"].count() == 1:
            lines = [f"Only one number of topics was scored, {best}, so there is no verdict."]
        elif len(kept) > 1:
            each = "both" if len(kept) == 2 else "all"
            lines = [f"No clear winner: {listed(kept)} topics are {each} plausible, at 95%."]
        elif "luck" in self.table.attrs or "plausible" not in self.table:
            lines = [f"The fit with {best} topics is the only plausible best of these fits."]
        else:
            lines = [f"Best number of topics: {best}. No other is plausible, at 95%."]
        reaches = ["one standard error"] * (self.rule == "one-se")
        reaches += [f"{100 * self.tolerance:g}%"] if self.tolerance else []
        if reaches:
            lines.append(f"Fewest topics within {' or '.join(reaches)} of the best: {choice}")
        elif len(kept) > 1:
            lines.append(f"Taken for its lowest perplexity, which may be luck: {choice}")
        advice = advice_on_the_grid(self.table, choice, self.tolerance)
        return lines + [advice] * bool(advice) + cautions


def best_of(table: "pd.DataFrame") -> int:
    """Give the number of topics with the highest score."""
    return int(table["gain" if "gain" in table else "per_token"].idxmax())


def advice_on_the_grid(table: "pd.DataFrame", choice: int, tolerance: float | None) -> str:
    """Say so if the best is at an end of the grid, unless the curve has flattened before it."""
    scored, best = table.index[table["per_token"].notna()], best_of(table)
    if (
        len(scored) == 1
        or best == 1
        or best not in scored[[0, -1]]
        or (tolerance and choice < best)
    ):
        return ""
    side = "more" if best == scored[-1] else "fewer"
    return f"The best number of topics, {best}, is at an end of the grid. Try {side} topics too."
