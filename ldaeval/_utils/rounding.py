"""Result tables, rounded for reading."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

_FORMATS = {
    "gain": ".2f",
    "perplexity": ",.1f",
    "difference": ".4f",
    "difference_std_error": ".4f",
    "p_worse": ".2f",
    "coherence": ".3f",
    **dict.fromkeys(["c_v", "c_npmi", "npmi", "umass"], ".3f"),
    "diversity": ".2f",
    "stability": ".2f",
    "fit_time": ".1f",
    "n_tokens": ",",
}
_HEADINGS = {
    "difference_std_error": "+/-",
    "n_unreliable": "unreliable",
    "n_tokens": "tokens",
    "n_fits": "fits",
}


def notes(table: "pd.DataFrame") -> list[str]:
    """Give what must be said with a table: of its vocabularies, and of the luck of training."""
    return [table.attrs[name] for name in ("note", "luck") if name in table.attrs]


def listed(items: Sequence[object]) -> str:
    """Join as in "5, 10 and 20"."""
    *others, last = map(str, items)
    return f"{', '.join(others)} and {last}" if others else last


def format_table(table: "pd.DataFrame") -> "pd.DataFrame":
    """Round the figures into text, and drop the columns that add nothing at a glance."""
    idle = [name for name in ("error", "n_unreliable") if name in table and not table[name].any()]
    if "n_fits" in table:
        idle.append("n_tokens")
    shown = table.drop(columns=["per_token", "margin", *idle], errors="ignore")
    if "plausible" in shown:
        shown["plausible"] = ["yes" if kept else "" for kept in shown["plausible"]]
    for name in shown.columns.intersection(list(_FORMATS)):
        shown[name] = [format(value, _FORMATS[name]) for value in shown[name]]
    # With the index's name over the columns, the heading takes one line.
    return shown.rename(columns=_HEADINGS).rename_axis(index=None, columns=table.index.name)
