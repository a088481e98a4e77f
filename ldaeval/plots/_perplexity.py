"""Perplexity against the number of topics."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._adapters.kinds import is_a
from ._axes import ACCENT, MAIN, Z_95, new_axes, tidy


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

    Attributes
    ----------
    ax_, figure_ : matplotlib Axes and Figure
    """

    def __init__(
        self, n_topics: ArrayLike, perplexity: ArrayLike, std_error: ArrayLike, best_n_topics: int
    ) -> None:
        self.n_topics = n_topics
        self.perplexity = perplexity
        self.std_error = std_error
        self.best_n_topics = best_n_topics

    @classmethod
    def from_selection(cls, selection: Any, *, ax: Any = None) -> Self:
        """Plot the result of `select_n_topics`."""
        table = selection.table
        columns = table.index, table["perplexity"], table["difference_std_error"]
        return cls(*columns, selection.best_n_topics).plot(ax)

    @classmethod
    def from_search(cls, search: Any, *, metric: str | None = None, ax: Any = None) -> Self:
        """Plot a fitted search over ``n_components`` that was scored in nats per token.

        Where other parameters vary too, each number of topics shows its best setting. The
        errors are paired by fold. ``metric`` names the score, if the search has several.
        """
        if not hasattr(search, "cv_results_"):
            raise ValueError("Pass a fitted GridSearchCV: this has no cv_results_.")
        results, metric = search.cv_results_, _likelihood_metric(search, metric)
        names = [name for name in results if name.endswith("_n_components")]
        if len(names) != 1:
            raise ValueError(f"The search must vary one n_components, but varies {len(names)}.")
        tried = np.ma.filled(results[names[0]], 0).astype(int)
        folds = np.column_stack(
            [results[f"split{i}_test_{metric}"] for i in range(search.n_splits_)]
        )
        means = np.nan_to_num(folds.mean(axis=1), nan=-np.inf, neginf=-np.inf)
        if not np.isfinite(means).any():
            raise ValueError(
                "No candidate has a score. Search with error_score='raise' to see why."
            )
        grid = np.unique(tried[tried > 0])
        rows = [max(np.flatnonzero(tried == k), key=means.__getitem__) for k in grid]
        errors = np.full(len(grid), np.nan)
        if search.n_splits_ > 1:
            differences = folds[rows] - folds[means.argmax()]
            errors = differences.std(axis=1, ddof=1) / np.sqrt(search.n_splits_)
        choice = tried[getattr(search, "best_index_", means.argmax())]
        return cls(grid, np.exp(-folds[rows].mean(axis=1)), errors, int(choice)).plot(ax)

    def plot(self, ax: Any = None) -> Self:
        """Draw on ``ax``, or on a new figure."""
        ax = new_axes((6.4, 4)) if ax is None else ax
        grid, perplexity = np.asarray(self.n_topics), np.asarray(self.perplexity, float)
        margin = np.exp(Z_95 * np.asarray(self.std_error, float))
        ax.plot(grid, perplexity, "o-", color=MAIN, markersize=4)
        band = {"color": MAIN, "alpha": 0.2, "linewidth": 0, "label": "95% band against the best"}
        ax.fill_between(grid, perplexity / margin, perplexity * margin, **band)
        ax.axhline(np.nanmin(perplexity), color=MAIN, linestyle="--", linewidth=0.8)
        chosen = grid == self.best_n_topics
        ring = {"color": ACCENT, "fillstyle": "none", "markersize": 12, "markeredgewidth": 2}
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
        tidy(ax)
        self.ax_, self.figure_ = ax, ax.figure
        return self


def _likelihood_metric(search: Any, metric: str | None) -> str:
    """Name the search's score that is ours: any other would make a plausible, wrong plot."""
    scorers = search.scoring if isinstance(search.scoring, dict) else {"score": search.scoring}
    final = search.estimator
    while is_a(final, "sklearn", "Pipeline"):
        final = final.steps[-1][1]
    for name, scorer in scorers.items():
        own_score = scorer is None and is_a(final, "ldaeval", "ScoringEstimator")
        if metric in (None, name) and (own_score or is_a(scorer, "ldaeval", "LikelihoodScorer")):
            return str(name)
    raise ValueError(
        "This search's score is not the held-out likelihood. Search with "
        "scoring=likelihood_scorer(), or over an LDAEvaluator or GensimLDA."
    )
