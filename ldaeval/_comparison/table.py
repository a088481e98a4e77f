"""The table of a comparison, and what it says in words."""

from collections.abc import Collection, Hashable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from .._utils.typing import Name
from .difference import Difference

if TYPE_CHECKING:
    import pandas as pd

FITTED_MODELS = (
    "The errors are for these fitted models, and do not cover the luck of training: another seed "
    "may reverse the order. To compare settings, use compare_trainers or select_n_topics."
)
ONE_FIT = (
    "One split and one seed cannot measure the luck of training, so the errors cover the "
    "documents alone: another seed may reverse the order. Use more folds, or n_repeats=2."
)
BY_GAIN = (
    "The vocabularies differ, so the perplexities do not compare. The ranking and the differences "
    "are of the gain: nats a document over a unigram model."
)


def likelihood_cells(per_token: float) -> dict[str, float]:
    """Give a row's first two cells."""
    with np.errstate(over="ignore"):
        return {"perplexity": float(np.exp(-per_token)), "per_token": per_token}


def verdict_cells(difference: Difference, name: Hashable, kept: Collection) -> dict[str, float]:
    """Give the cells of a row whose error covers the luck of training."""
    return {"margin": difference.margin, "plausible": name in kept}


def make_table(
    rows: Mapping[Name, Mapping[str, object]], title: str, **notes: str | None
) -> "pd.DataFrame":
    """Make a table that prints every column, and then the notes."""
    import pandas as pd

    from .._utils.wide_table import WideTable

    table = WideTable(list(rows.values()), pd.Index(list(rows), name=title, tupleize_cols=False))
    table.attrs.update({name: note for name, note in notes.items() if note})
    return table
