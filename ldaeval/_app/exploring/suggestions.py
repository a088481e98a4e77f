"""Finding the columns by which a person may want to compare the topics."""

import pandas as pd

from ..._topics.prevalence.cells import read_cells
from ..._topics.prevalence.estimates import FEWEST_OBSERVATIONS

_YEARS = (1400, 2100)
_MOST_CATEGORIES = 12
_LONGEST_CATEGORY = 60  # In characters. Longer cells are prose.
_MOST_SUGGESTED = 3


def columns_to_compare(table: pd.DataFrame) -> list[str]:
    """Name a few columns of years or dates, and then of a few categories."""
    times = []
    categories = []
    for name, column in table.loc[:, ~table.columns.duplicated(keep=False)].items():
        cells = column.dropna().astype(str)
        if not isinstance(name, str) or "`" in name or 2 * len(cells) < len(column):
            continue
        sizes = cells.value_counts()
        if len(sizes) > 1 and (_are_years(sizes) or _are_dates(sizes)):
            times.append(name)
        elif _are_few_categories(sizes):
            categories.append(name)
    return [*times, *categories][:_MOST_SUGGESTED]


def _are_years(sizes: pd.Series) -> bool:
    """Recognise years, given how often each cell occurs. Serial numbers do not repeat."""
    numbers = pd.to_numeric(sizes.index.to_series(), errors="coerce")
    are_in_range = numbers.between(*_YEARS) & (numbers % 1 == 0)
    return bool(are_in_range.all() and sizes.max() > 1)


def _are_dates(sizes: pd.Series) -> bool:
    return bool(read_cells(sizes.index).dtype.kind == "M")


def _are_few_categories(sizes: pd.Series) -> bool:
    if len(sizes) > _MOST_CATEGORIES or (sizes >= FEWEST_OBSERVATIONS).sum() < 2:
        return False
    return bool(sizes.index.str.len().max() <= _LONGEST_CATEGORY)
