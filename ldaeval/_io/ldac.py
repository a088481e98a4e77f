"""lda-c's models: ``final.beta`` and ``final.other``."""

from pathlib import Path

import numpy as np

from .._utils.limits import check_model_size
from .._utils.typing import Floats
from .decoding import TextFile, excerpt, plain_name, problem, read_text

_SUM_TOLERANCE = 0.01


def find_parts(path: Path) -> tuple[Path, Path] | None:
    """Give the two files, from either of them or from their folder; None if it is no such thing."""
    if path.is_dir():
        folder, stem = path, "final"
    elif plain_name(path).endswith((".beta", ".other")):
        folder, stem = path.parent, plain_name(path).rpartition(".")[0]
    else:
        return None
    files = {plain_name(file): file for file in [*sorted(folder.iterdir(), reverse=True), path]}
    for name in (f"{stem}.beta", f"{stem}.other"):
        if name not in files:
            raise problem(path, None, f"an lda-c model needs {name}, which is not in {folder}.")
    return files[f"{stem}.beta"], files[f"{stem}.other"]


def read_model(beta: Path, other: Path) -> tuple[Floats, float]:
    """Give the topics, and the alpha that every topic shares."""
    n_topics, n_words, alpha = _read_sizes(read_text(other))
    file, number = read_text(beta), 1
    topics: list[Floats] = []
    for number, line in file.lines():
        try:
            logs = np.array(line.split(), np.float64)
        except ValueError:
            raise file.problem(number, "it holds something other than numbers.") from None
        if len(logs) != n_words or len(topics) == n_topics:
            claim = f"{other.name} says {n_topics} topics of {n_words} words"
            raise file.problem(number, f"topic {len(topics)} has {len(logs)} values, but {claim}.")
        if not (logs.max() <= 0 and abs(np.exp(logs).sum() - 1) < _SUM_TOLERANCE):
            raise file.problem(number, "these are not the logs of probabilities that sum to 1.")
        topics.append(np.exp(logs))
    if len(topics) < n_topics:
        raise file.problem(
            number, f"it ends after {len(topics)} of the {n_topics} topics in {other.name}."
        )
    return np.array(topics), alpha


def _read_sizes(file: TextFile) -> tuple[int, int, float]:
    values: dict[str, float] = {}
    for number, line in file.lines():
        try:
            name, value = line.split()
            values[name] = float(value) if name == "alpha" else int(value)
        except ValueError:
            raise file.problem(
                number, f"expected a name and a number, not {excerpt(line)}."
            ) from None
    for name in ("num_topics", "num_terms", "alpha"):
        if not values.get(name, 0) > 0:
            raise file.problem(None, f"it needs a line with a positive {name}. Is it truncated?")
    n_topics, n_words = int(values["num_topics"]), int(values["num_terms"])
    try:
        check_model_size(n_topics, n_words)
    except ValueError as error:
        raise file.problem(None, str(error)) from None
    return n_topics, n_words, values["alpha"]
