"""What a report leads with: the conclusion in plain words, its figures and its plot."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from .._comparison.difference import Difference, Spread, plausible
from .._comparison.paired import subtract_models
from .._results import Evaluation, ratio_variance, summarise
from .._selection.result import TopicSelection
from .._utils.rounding import format_table, listed, notes
from .._utils.typing import Floats
from ..plots import ComparisonDisplay, DocumentDisplay

if TYPE_CHECKING:
    import pandas as pd

_HEADLINES = {
    1: "The model predicts these documents better than word frequencies alone.",
    0: "These documents cannot tell the model from word frequencies alone.",
    -1: "The model predicts these documents worse than word frequencies alone.",
}
_HELD_OUT = "This holds only if the model was not trained on these documents."
_DIFFERENCE = "“difference” is nats a token against the best, and “+/-” its standard error."
_IN_SAMPLE = (
    "The sections below describe the chosen model as fitted to all the documents. On those it "
    "does better than it would on new ones."
)


@dataclass(frozen=True)
class Verdict:
    """The first of the sentences is the headline."""

    sentences: list[str]
    table: list[list[str]]  #: Each row starts with its label.
    heading: list[str] | None
    draw: Callable[[Any], object]  #: On an Axes.
    caption: str
    height: float = 3.6  #: Of the plot, in inches.


def judge(evaluation: Evaluation, unigram: Floats) -> int:
    """Give 1 if a model is clearly better than the unigram model, -1 if worse, and otherwise 0.

    The margin is not printed: the unigram model leans towards these very documents, so as an
    interval it misses too often, on the low side.
    """
    gains, lengths = evaluation.log_likelihood - unigram, evaluation.n_tokens
    spread = Spread(ratio_variance(gains, lengths), max(int(np.count_nonzero(lengths)) - 1, 1))
    gain = Difference(float(gains.sum() / lengths.sum()), (spread,))
    return int(np.sign(gain.value)) if abs(gain.value) > gain.margin + 1e-6 else 0


def of_model(evaluation: Evaluation, unigram: Floats) -> Verdict:
    """Set a model against the unigram model."""
    lengths, n_doubted = evaluation.n_tokens, int((~evaluation.reliable).sum())
    theirs = np.exp(-unigram.sum() / lengths.sum())
    n_wins = (evaluation.log_likelihood > unigram + 1e-6).sum()
    sentences = [
        _HEADLINES[judge(evaluation, unigram)],
        f"Its perplexity is {evaluation.perplexity:,.1f}, and lower is better. A unigram model, "
        f"which knows only how common each word is, has {theirs:,.1f}. The topics beat it on "
        f"{n_wins:,} of the {np.count_nonzero(lengths):,} documents.",
    ]
    if not math.isfinite(evaluation.total):
        sentences = ["The model gives some of these documents no probability at all."]
    if n_doubted:
        sentences.append(f"Unreliable, and perhaps scored too low: {n_doubted:,} documents.")
    return Verdict(
        [*sentences, _HELD_OUT],
        list(map(list, summarise(evaluation))),
        None,
        DocumentDisplay(evaluation).plot,
        "Each document's log-likelihood a token, against its length. Higher is better.",
    )


def of_comparison(table: "pd.DataFrame", evaluations: dict[Any, Evaluation]) -> Verdict:
    """Name the best, unless others cannot be told from it."""
    best = table.index[0]
    finite = {name: e for name, e in evaluations.items() if math.isfinite(e.total)}
    kept = [f"“{name}”" for name in plausible(finite, subtract_models)]
    if not kept:
        headline = "Every model gives some of these documents no probability at all."
    elif len(kept) > 1:
        headline = f"No clear winner: these documents cannot tell {listed(kept)} apart, at 95%."
    else:
        headline = f"Of these fitted models, “{best}” predicts the documents best."
    return Verdict(
        [headline, *notes(table), f"The sections below describe “{best}”."],
        *_cells(table),
        ComparisonDisplay(_for_drawing(table)).plot,
        f"Each model against the best, with its 95% interval. In the table, {_DIFFERENCE}",
        1.2 + 0.4 * len(table),
    )


def of_selection(selection: TopicSelection) -> Verdict:
    """Say what the selection itself says."""
    fitted = selection.best_estimator is not None
    return Verdict(
        [
            *selection._verdict(),
            _IN_SAMPLE if fitted else "No model was kept, so it has no topics.",
        ],
        *_cells(selection.table),
        selection.plot,
        "Where the band reaches the dashed line, that number of topics cannot be told from the "
        f"best. In the table, {_DIFFERENCE}",
    )


def _cells(table: "pd.DataFrame") -> tuple[list[list[str]], list[str]]:
    shown = format_table(table)
    rows = [list(map(str, row)) for row in shown.itertuples()]
    return rows, [str(table.index.name), *shown.columns]


def _for_drawing(table: "pd.DataFrame") -> "pd.DataFrame":
    """Leave out the notes, which the page has, and keep the ends of long names such as paths."""
    names = ["".join(filter(str.isprintable, str(name))) for name in table.index]
    plain = table.set_axis([name if len(name) <= 24 else f"…{name[-23:]}" for name in names])
    plain.attrs = {}
    return plain
