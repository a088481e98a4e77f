"""Perplexity against the number of topics."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._adapters.steps import Step
from .._comparison.searches import Search
from .._comparison.verdict import Verdict
from ._axes import ACCENT, MAIN, Z_95, Axes, caption, new_axes, tidy


class PerplexityDisplay:
    """Held-out perplexity against the number of topics, with the choice marked.

    The band is the 95% interval of each difference from the best, so it closes there. Where it
    reaches down to the dashed line, the data cannot tell that number of topics from the best.

    Parameters
    ----------
    n_topics, perplexity : array-like of shape (n_candidates,)
    std_error : array-like of shape (n_candidates,)
        Of each difference from the best, in nats per token.
    best_n_topics : int
    margin : array-like of shape (n_candidates,), default=None
        Half the width of each difference's interval; by default, 1.96 standard errors.
    notes : sequence of str, default=()
        Cautions to print above the plot.

    Attributes
    ----------
    ax_, figure_ : matplotlib Axes and Figure
    """

    # For a pickle that is older than these.
    margin: ArrayLike | None = None
    notes: Sequence[str] = ()

    def __init__(
        self,
        n_topics: ArrayLike,
        perplexity: ArrayLike,
        std_error: ArrayLike,
        best_n_topics: int,
        *,
        margin: ArrayLike | None = None,
        notes: Sequence[str] = (),
    ) -> None:
        self.n_topics = n_topics
        self.perplexity = perplexity
        self.std_error = std_error
        self.best_n_topics = best_n_topics
        self.margin = margin
        self.notes = notes

    @classmethod
    def from_selection(cls, selection: Any, *, ax: Axes | None = None) -> Self:
        """Plot the result of `select_n_topics`."""
        table, verdict = selection.table, Verdict.from_table(selection.table)
        columns = table.index, table["perplexity"], table["difference_std_error"]
        notes = list(verdict.caveats.values())
        return cls(*columns, selection.best_n_topics, margin=verdict.margins, notes=notes).plot(ax)

    @classmethod
    def from_search(
        cls, search: Step, *, metric: str | None = None, ax: Axes | None = None
    ) -> Self:
        """Plot a fitted search over ``n_components`` that was scored in nats per token.

        Where other parameters vary too, each number of topics shows its best setting. The
        errors are paired by fold, and the band is Student's t. Of a halving search, the last round
        with more than one number of topics is shown. ``metric`` names the score, if the search
        has several.
        """
        columns = [
            name for name in getattr(search, "cv_results_", ()) if name.endswith("_n_components")
        ]
        name = columns[0].removeprefix("param_") if columns else ""
        found = Search.read(search, metric, name)
        if len(columns) != 1:
            raise ValueError(f"The search must vary one n_components, but varies {len(columns)}.")
        if found.by_gain:
            raise ValueError(
                "This search was scored by gain, which is no perplexity. Draw it with "
                "ComparisonDisplay.from_comparison(compare(search))."
            )
        tried = {row: found.parameters(row).get(name) for row in found.rows}
        differences = found.differences()
        best_rows = {tried[row]: row for row in reversed(differences)}
        grid = sorted({int(k) for k in tried.values() if k})
        points = np.full((3, len(grid)), np.nan)
        for place, k in enumerate(grid):
            if (row := best_rows.get(k)) is not None:
                error, margin = differences[row].std_error, differences[row].margin
                points[:, place] = np.exp(-found.scores[row].mean()), error, margin
        choice = found.parameters(getattr(search, "best_index_", next(iter(differences)))).get(
            name, 0
        )
        cautions = [note for note in (found.note, found.luck) if note]
        return cls(
            np.array(grid), points[0], points[1], int(choice), margin=points[2], notes=cautions
        ).plot(ax)

    def plot(self, ax: Axes | None = None) -> Self:
        """Draw on ``ax``, or on a new figure."""
        ax = new_axes((6.4, 4)) if ax is None else ax
        grid, perplexity = np.asarray(self.n_topics), np.asarray(self.perplexity, float)
        reach = Z_95 * np.asarray(self.std_error, float) if self.margin is None else self.margin
        margin = np.exp(np.asarray(reach, float))
        ax.plot(grid, perplexity, "o-", color=MAIN, markersize=4)
        band: dict[str, Any] = {
            "color": MAIN,
            "alpha": 0.2,
            "linewidth": 0,
            "label": "95% band against the best",
        }
        ax.fill_between(grid, perplexity / margin, perplexity * margin, **band)
        ax.axhline(np.nanmin(perplexity), color=MAIN, linestyle="--", linewidth=0.8)
        chosen = grid == self.best_n_topics
        ring: dict[str, Any] = {
            "color": ACCENT,
            "fillstyle": "none",
            "markersize": 12,
            "markeredgewidth": 2,
        }
        ax.plot(
            grid[chosen], perplexity[chosen], "o", label=f"chosen: {self.best_n_topics}", **ring
        )
        if grid.max() >= 8 * grid.min() and np.ptp(np.diff(grid, prepend=0)[1:]) > 0:
            ax.set_xscale("log")
        ax.minorticks_off()
        ticks = grid[:: -(-len(grid) // 15)]
        labels = np.where(np.isfinite(perplexity[np.isin(grid, ticks)]), "", "\n(no score)")
        ax.set_xticks(ticks, [f"{k}{label}" for k, label in zip(ticks, labels, strict=True)])
        ax.set(xlabel="Number of topics", ylabel="Held-out perplexity (lower is better)")
        ax.legend(frameon=False)
        caption(ax, self.notes)
        tidy(ax)
        self.ax_, self.figure_ = ax, ax.figure
        return self
