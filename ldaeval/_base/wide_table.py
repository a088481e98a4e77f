"""The type of the public tables. Saved tables name this module."""

import html
import textwrap
from contextlib import AbstractContextManager

import pandas as pd

#: The keys of a table's ``attrs`` that hold sentences to print below it. ``note`` is about what
#: was compared, and ``luck`` says that the errors leave out the variation between training runs.
_CAVEATS = ("verdict", "binary", "note", "luck", "unseen", "search", "fold_params", "duplicates")


def caveats_of(table: pd.DataFrame) -> dict[str, str]:
    """Give what must be said with a table."""
    return {name: table.attrs[name] for name in _CAVEATS if name in table.attrs}


class WideTable(pd.DataFrame):
    """A DataFrame that prints whole, and then its caveats. Tables made from it do the same.

    To fit a terminal, pandas would drop the middle columns and cut the lists of top words.
    """

    @property
    def _constructor(self) -> type["WideTable"]:
        return WideTable

    def __repr__(self) -> str:
        with _showing_all():
            caveats = (textwrap.fill(caveat, 100) for caveat in caveats_of(self).values())
            return "\n".join([super().__repr__(), *caveats])

    def _repr_html_(self) -> str | None:
        with _showing_all():
            table = super()._repr_html_()
        return table and table + "".join(
            f"<p>{html.escape(c)}</p>" for c in caveats_of(self).values()
        )


def _showing_all() -> AbstractContextManager[None]:
    limits = ("max_rows", "max_columns", "max_colwidth", "max_seq_items")
    return pd.option_context(*(part for name in limits for part in (f"display.{name}", None)))
