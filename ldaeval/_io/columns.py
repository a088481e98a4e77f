"""Finding the column that holds the text."""

from .._utils.vocabulary import composed

_USUAL_NAMES = {"text", "document", "body", "content", "tokens"}


def _folded(name: str) -> str:
    return composed(name).strip().strip("\ufeff").casefold()


def find_column(names: list[str], wanted: str | None) -> list[int]:
    """Give the places of the best matches: exact ones, or else those in any letter case."""
    folded = list(map(_folded, names))
    if wanted is None:
        plain = [place for place, name in enumerate(folded) if name == "text"]
        return plain or [place for place, name in enumerate(folded) if name in _USUAL_NAMES]
    exact = [place for place, name in enumerate(names) if name == wanted]
    return exact or [place for place, name in enumerate(folded) if name == _folded(wanted)]


def ask_for_column(names: list[str], wanted: str | None, found: list[int]) -> str:
    """Say that there is no one match, and what to do."""
    listed = ", ".join(repr(name[:30]) for name in names[:12])
    fault = "more than one column could be" if found else "no column is"
    return (
        f"{fault} {wanted or 'text'!r}, among {listed}. Name one with text_column= (--text-column)."
    )
