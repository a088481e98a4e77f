"""Result tables, rounded for reading."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

_FORMATS = {
    "perplexity": ",.1f",
    "difference": ".4f",
    "difference_std_error": ".4f",
    "p_worse": ".2f",
    "coherence": ".3f",
    "diversity": ".2f",
    "fit_time": ".1f",
    "n_tokens": ",",
}
_HEADINGS = {"difference_std_error": "+/-", "n_unreliable": "unreliable", "n_tokens": "tokens"}


def format_table(table: "pd.DataFrame") -> "pd.DataFrame":
    """Round the figures into text, and drop the columns that add nothing at a glance."""
    idle = [name for name in ("error", "n_unreliable") if name in table and not table[name].any()]
    shown = table.drop(columns=["per_token", *idle])
    for name in shown.columns.intersection(list(_FORMATS)):
        shown[name] = [format(value, _FORMATS[name]) for value in shown[name]]
    # With the index's name over the columns, the heading takes one line.
    return shown.rename(columns=_HEADINGS).rename_axis(index=None, columns=table.index.name)
