"""What a report leads with: a verdict, its figures and its plot."""

from collections.abc import Callable
from dataclasses import dataclass

from .._comparison.paired import against_unigram
from .._comparison.verdict import Verdict
from .._results import Evaluation, summarise
from .._selection.result import TopicSelection, verdict_of
from .._utils.typing import Floats
from ..plots import ComparisonDisplay, DocumentDisplay
from ..plots._axes import Axes

_DIFFERENCE = "“difference” is nats a token against the best, and “+/-” its standard error."
_IN_SAMPLE = (
    "The sections below describe the chosen model as fitted to all the documents. On those it "
    "does better than it would on new ones."
)


@dataclass(frozen=True)
class Lead:
    """The first section of a report."""

    sentences: list[str]  #: The first is the headline.
    table: list[list[str]]  #: Each row starts with its label.
    heading: list[str] | None
    draw: Callable[[Axes], object]
    caption: str
    height: float = 3.6  #: Of the plot, in inches.


def of_model(evaluation: Evaluation, unigram: Floats) -> Lead:
    """Set a model against the unigram model."""
    sentences, facts = against_unigram(evaluation, unigram).sentences, summarise(evaluation)
    caption = "Each document's log-likelihood a token, against its length. Higher is better."
    return Lead(sentences, list(map(list, facts)), None, DocumentDisplay(evaluation).plot, caption)


def of_comparison(verdict: Verdict) -> Lead:
    """Rank fitted models. The plot keeps the ends of long names, such as paths."""
    names = ["".join(filter(str.isprintable, str(name))) for name in verdict.rows.index]
    rows = verdict.rows.set_axis([name if len(name) <= 24 else f"…{name[-23:]}" for name in names])
    caption = f"Each model against the best, with its 95% interval. In the table, {_DIFFERENCE}"
    sentences = [*verdict.sentences, f"The sections below describe “{verdict.choice}”."]
    return Lead(
        sentences, *_cells(verdict), ComparisonDisplay(rows).plot, caption, 1.2 + 0.4 * len(rows)
    )


def of_selection(selection: TopicSelection) -> Lead:
    """Say what the selection itself says."""
    verdict, has_model = verdict_of(selection), selection.best_estimator is not None
    closing = _IN_SAMPLE if has_model else "No model was kept, so it has no topics."
    caption = (
        "Where the band reaches the dashed line, that number of topics cannot be told from the "
        f"best. In the table, {_DIFFERENCE}"
    )
    return Lead([*verdict.sentences, closing], *_cells(verdict), selection.plot, caption)


def _cells(verdict: Verdict) -> tuple[list[list[str]], list[str]]:
    shown = verdict.rounded()
    rows = [list(map(str, row)) for row in shown.itertuples()]
    return rows, [str(verdict.rows.index.name), *shown.columns]
