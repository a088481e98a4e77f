"""The type of the wide tables. It has its own module because pandas is slow to import."""

from typing import Any

import pandas as pd


class WideTable(pd.DataFrame):
    """A DataFrame that prints every column.

    To fit a terminal, pandas drops the middle columns, which here hold the answer.
    """

    def __repr__(self) -> str:
        with pd.option_context("display.max_columns", None):
            return super().__repr__()

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle as a plain DataFrame, so that a saved table does not depend on this class."""
        return pd.DataFrame, (), self.__getstate__()
