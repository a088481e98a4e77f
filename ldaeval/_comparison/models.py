"""Which of several models predicts best, and whether the difference is real."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from .._adapters.dispatch import unwrap
from .._adapters.kinds import is_a
from .._completion import check_observed, score_rest
from .._documents.blocks import is_frame, is_matrix, reusable
from .._documents.counts import Chunk
from .._documents.pipelines import needs_steps, peek
from .._documents.reading import DocumentSource, Reading, named_model, read
from .._documents.shared_words import shared_words
from .._evaluation import Settings, warn_if_worse_than_guessing, warn_of_doubts
from .._model import TopicModel
from .._results import Evaluation
from .._utils.warnings import warn
from ..methods._base import Method
from .difference import ranking
from .paired import subtract_models
from .searches import tabulate_search
from .table import FITTED_MODELS, likelihood_cells, make_table

if TYPE_CHECKING:
    import pandas as pd


def compare(
    models: Any,
    X: Any = None,
    *,
    method: str | Method = "auto",
    observed: float | None = None,
    vocabulary: Any = None,
    unknown: str = "drop",
    n_jobs: int | None = None,
    random_state: Any = 0,
    progress: bool = False,
) -> "pd.DataFrame":
    """Rank models by how well they predict the same documents.

    Models with different vocabularies are compared on the words that all of them know, with
    each model's topics renormalised to those words. The errors are for these very models: to
    cover the luck of training, use `compare_trainers`.

    A search's candidates are paired by fold, with Student's t. Of a halving search, the last
    round with more than one candidate is shown.

    Parameters
    ----------
    models : dict or fitted search
        Fitted models by name. With no ``X``: finished `Evaluation` objects by name, or a fitted
        ``GridSearchCV`` or other search that was scored by ldaeval.
    X, method, vocabulary, unknown, n_jobs, random_state, progress
        As in `evaluate`.
    observed : float, default=None
        Score the rest of each document given this share of it, as `evaluate_completion` does.

    Returns
    -------
    DataFrame
        One row a model, best first. Besides ``perplexity``, ``per_token``, ``n_tokens`` and
        ``n_unreliable`` it has:

        - ``difference``: nats per token against the best, so at most 0.
        - ``difference_std_error``: paired by document, with Monte Carlo error included.
        - ``p_worse``: the probability that the model is worse than the best on documents
          like these. 0.5 is a toss-up, and the best itself has 0.
        - ``vocabulary``, only if the vocabularies differ: how many words were shared. Then
          ``attrs["note"]`` says so too.

        A search has ``margin`` and ``plausible``, as in `compare_trainers`, in place of the
        counts. Where the errors leave out the luck of training, ``attrs["luck"]`` says so, and
        the table prints that.
    """
    if is_a(models, "sklearn", "BaseSearchCV"):
        if X is not None:
            raise ValueError("A search is compared on its own folds. Leave out X.")
        return tabulate_search(models)
    if not isinstance(models, Mapping):
        raise TypeError(
            "models must be a dict from names to models, such as {'a': lda, 'b': other}."
        )
    if not models:
        raise ValueError("models is empty: there is nothing to compare.")
    settings = Settings.check(method, n_jobs, random_state, progress)
    check_observed(observed)
    finished = [isinstance(model, Evaluation) for model in models.values()]
    if any(finished) != all(finished) or all(finished) != (X is None):
        raise ValueError("Pass models together with documents X, or only Evaluations and no X.")
    if X is None:
        warn_of_doubts(models.values(), None)
        return tabulate(dict(models), {})
    return tabulate(*evaluate_together(models, X, settings, observed, vocabulary, unknown))


def evaluate_together(
    models: Mapping[Any, Any],
    X: Any,
    settings: Settings,
    observed: float | None = None,
    vocabulary: Any = None,
    unknown: str = "drop",
) -> tuple[dict[Any, Evaluation], dict[Any, int]]:
    """Score each model on the shared words. Also give the size of each one's own vocabulary."""
    evaluations, sizes = {}, {}
    for name, reading, size in read_together(models, reusable(X), vocabulary, unknown, models):
        evaluations[name], sizes[name] = (
            score_rest(reading, settings, observed, settings.seed),
            size,
        )
    warn_of_doubts(evaluations.values(), settings.method)
    warn_if_worse_than_guessing(max(evaluations.values(), key=lambda found: found.total))
    return evaluations, sizes


def tabulate(evaluations: dict[Any, Evaluation], sizes: dict[Any, int]) -> "pd.DataFrame":
    """Make the table of `compare`."""
    _check_comparable(evaluations)
    rows = _rank(evaluations)
    table = make_table(rows, "model", luck=FITTED_MODELS)
    n_shared = next(iter(evaluations.values()))._provenance.n_words
    if any(size != n_shared for size in sizes.values()):
        table["vocabulary"] = [f"{n_shared:,} shared of {sizes[name]:,}" for name in rows]
        table.attrs["note"] = (
            f"The vocabularies differ. Only the {n_shared:,} shared words were scored, with each "
            "model renormalised to them."
        )
    return table


def _rank(evaluations: dict[Any, Evaluation]) -> dict[Any, dict[str, Any]]:
    differences = ranking(evaluations, lambda found: found.per_token, subtract_models)
    for name in differences:
        if n_infinite := np.isinf(evaluations[name].log_likelihood).sum():
            warn(f"Model {name!r} gives -inf to {n_infinite:,} documents, so it is ranked last.")
    return {
        name: {
            **likelihood_cells(evaluations[name].per_token),
            **difference.columns(),
            "n_tokens": int(evaluations[name].n_tokens.sum()),
            "n_unreliable": int((~evaluations[name].reliable).sum()),
        }
        for name, difference in differences.items()
    }


def _check_comparable(evaluations: dict[Any, Evaluation]) -> None:
    # Measure the others against one that has words, if any does.
    first = max(evaluations, key=lambda name: evaluations[name]._provenance.by_word is not None)
    ours = evaluations[first]._provenance
    for name, evaluation in evaluations.items():
        theirs = evaluation._provenance
        if theirs.n_words != ours.n_words or theirs.vocabulary not in (None, ours.vocabulary):
            raise ValueError(
                f"{first!r} and {name!r} were evaluated with different vocabularies, so their "
                "scores do not compare. Pass the models and X, to compare on the shared words."
            )
        if theirs.by_id != ours.by_id if theirs.by_word is None else theirs.by_word != ours.by_word:
            raise ValueError(
                f"{first!r} and {name!r} were evaluated on different documents. They need the "
                "same documents in the same order, split into the same words."
            )


def read_together(
    models: Mapping[Any, Any], X: Any, vocabulary: Any, unknown: str, names: Iterable[Any]
) -> Iterator[tuple[Any, Reading, int]]:
    """Give each named model's documents on the shared words, and its own number of words."""
    if vocabulary is None and isinstance(X, DocumentSource):
        vocabulary = X.vocabulary
    converted = {name: named_model(model, vocabulary) for name, model in models.items()}
    if isinstance(X, DocumentSource):
        X = X._split_as(converted)
    shared = shared_words(converted)
    first, _ = peek(X)
    if vocabulary is None and _are_ids(X, first):
        _require_one_numbering(
            {n: m for n, m in converted.items() if not needs_steps(X, first, unwrap(models[n])[0])}
        )
    readers = [name for name, model in models.items() if needs_steps(X, first, unwrap(model)[0])]
    for name in names:
        model = converted[name]
        # A model that cannot split raw text borrows a Pipeline that can.
        reader = readers[0] if name not in readers and readers and isinstance(first, str) else name
        reading = read(models[reader], X, vocabulary, unknown)
        if reader != name and shared is None and model.vocabulary is None:
            reading = replace(reading, model=model)
        elif reader != name or shared is not None:
            reading = _restricted(name, model, reading, shared or list(model.vocabulary or ()))
        yield name, reading, model.n_words


def _are_ids(X: Any, first: Any) -> bool:
    """Recognise bags of words, and a matrix whose columns have no names."""
    if is_matrix(X):
        return not is_frame(X)
    pair = first[0] if isinstance(first, list | tuple) and first else None
    return isinstance(pair, list | tuple) and not isinstance(pair[0], str)


def _require_one_numbering(models: dict[Any, TopicModel]) -> None:
    named = {name: model.vocabulary for name, model in models.items() if model.vocabulary}
    longest = max(named, key=lambda name: len(named[name]), default=None)
    for name, words in named.items():
        if words != named[longest][: len(words)]:
            raise ValueError(
                f"The documents are word ids, and {longest!r} and {name!r} number their words "
                "differently. Pass lists of tokens, or the documents' own words as vocabulary=."
            )


def _restricted(name: Any, model: TopicModel, reading: Reading, words: list[str]) -> Reading:
    """Cut a model, and documents read for any model, down to these words."""
    topic_word = model.topic_word[:, model._index.find(words)]
    # A topic with none of the words can produce no token of what is left, and so drops out.
    kept = topic_word.any(axis=1)
    if not kept.any():
        raise ValueError(f"Model {name!r} gives the shared words no probability at all.")
    columns = (
        reading.model._index.find(words) if reading.model.vocabulary else np.arange(len(words))
    )

    def cut(chunk: Chunk) -> Chunk:
        return replace(chunk, counts=chunk.counts[:, columns])

    restricted = TopicModel(topic_word[kept], model.alpha[kept], words)
    return replace(reading, model=restricted, chunks=map(cut, reading.chunks))
