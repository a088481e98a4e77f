"""The type of the wide tables. It has its own module because pandas is slow to import."""

import html
import textwrap
from typing import Any

import pandas as pd


def caveats_of(table: pd.DataFrame) -> dict[str, str]:
    """Give what must be said with a table."""
    return {name: table.attrs[name] for name in ("note", "luck") if name in table.attrs}


class WideTable(pd.DataFrame):
    """A DataFrame that prints every column, and then its notes.

    To fit a terminal, pandas drops the middle columns, which here hold the answer.
    """

    def __repr__(self) -> str:
        with pd.option_context("display.max_columns", None):
            return "\n".join(
                [super().__repr__(), *(textwrap.fill(n, 100) for n in caveats_of(self).values())]
            )

    def _repr_html_(self) -> str | None:
        table = super()._repr_html_()
        return table and table + "".join(
            f"<p>{html.escape(note)}</p>" for note in caveats_of(self).values()
        )

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle as a plain DataFrame, so that a saved table does not depend on this class."""
        return pd.DataFrame, (), self.__getstate__()
