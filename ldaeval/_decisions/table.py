"""The table that `compare` returns. It has its own module because pandas is slow to import."""

import pandas as pd


class ComparisonTable(pd.DataFrame):
    """A DataFrame that prints every column.

    To fit a terminal, pandas drops the middle columns, which here hold the answer.
    """

    def __repr__(self) -> str:
        with pd.option_context("display.max_columns", None):
            return super().__repr__()
