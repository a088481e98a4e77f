"""The demo: choose K on the bundled corpus, and set scikit-learn's default trainer beside it."""

import textwrap
from argparse import Namespace
from functools import partial
from importlib.util import find_spec
from typing import Any

from sklearn.decomposition import LatentDirichletAllocation

from .._documents.documents import as_documents
from .._estimators.tomotopy_lda import TomotopyLDA
from .._evaluation import Settings
from .._selection.n_topics import select_n_topics
from .._selection.result import TopicSelection, verdict_of
from .._selection.trainers import compare_trainers
from .._utils.checks import check_whole
from .._utils.typing import Sparse
from ..datasets import load_state_of_the_union
from .output import Output, check_outputs, check_plot, check_report, report
from .terminal import is_watched

_FOLDS = 3
_GIBBS_GRID, _VARIATIONAL_GRID = [5, 20, 80, 320], [2, 10, 40]
_SWEEPS = 150


def demo(arguments: Namespace) -> Output:
    """Choose the number of topics with the best trainer at hand."""
    check_whole("--seed", arguments.seed, 0)
    check_plot(arguments.plot)
    check_report(arguments)
    check_outputs([arguments.plot, arguments.report])
    corpus, has_gibbs = load_state_of_the_union(), find_spec("tomotopy") is not None
    options: dict[str, Any] = {
        "cv": _FOLDS,
        "n_jobs": -1,
        "random_state": arguments.seed,
        "progress": is_watched(),
    }
    trainer = TomotopyLDA(iterations=_SWEEPS) if has_gibbs else LatentDirichletAllocation()
    grid = arguments.topics or (_GIBBS_GRID if has_gibbs else _VARIATIONAL_GRID)
    refit = bool(arguments.report)
    chosen = select_n_topics(trainer, corpus.counts, grid, tolerance=0.01, refit=refit, **options)
    verdict = verdict_of(chosen)
    table = verdict.rounded().drop(columns=["p_worse", "diversity", "fit_time", "fits"])
    paragraphs = [
        *verdict.sentences,
        "",
        f"Held-out likelihood chooses {chosen.best_n_topics} topics for this trainer.",
        _against_scikit_learn(chosen, corpus.counts, options)
        if has_gibbs
        else "Gibbs sampling predicts much better. To see it, pip install tomotopy.",
    ]
    output = Output(
        "State of the Union, 1901 to 1981: {:,} paragraphs, {:,} words.\n".format(
            *corpus.counts.shape
        )
        + f"{trainer!r}, with a seed of its own on each of {_FOLDS} folds:\n\n"
        + f"{table.to_string()}\n\n"
        + "\n".join(textwrap.fill(paragraph, 90) for paragraph in paragraphs)
    )
    output.add_plot(chosen, arguments.plot)
    if arguments.report:
        documents = as_documents(corpus.counts, corpus.vocabulary)
        page = report(arguments, documents, Settings.check("auto", -1, arguments.seed))
        output.writers.append(partial(page.of_selection, chosen, chosen.best_estimator))
    return output


def _against_scikit_learn(chosen: TopicSelection, counts: Sparse, options: dict[str, Any]) -> str:
    """Train scikit-learn's default on the same folds, with no more topics than were tried."""
    n_topics = min(10, int(chosen.table.index.max()))
    table = compare_trainers({"": LatentDirichletAllocation(n_topics)}, counts, **options)
    theirs, ours = table["perplexity"].iloc[0], chosen.table["perplexity"][chosen.best_n_topics]
    return (
        f"Its perplexity is {ours:,.0f}. On the same folds scikit-learn's default trainer, with "
        f"{n_topics} topics, has {theirs:,.0f}: {abs(theirs / ours - 1):.0%} "
        f"{'higher' if theirs > ours else 'lower'}."
    )
