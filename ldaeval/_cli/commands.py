"""Each command, from its arguments to its report."""

import sys
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from typing import Any

from .._adapters import as_topic_model
from .._comparison.models import evaluate_together, tabulate
from .._evaluation import Settings, evaluate
from .._io.corpora import Corpus
from .._model import TopicModel
from .._results import Evaluation
from .._utils.checks import check_whole
from .._utils.rounding import format_table
from .inputs import open_models, training_counts
from .output import Report, check_outputs, check_plot, strict_json, write_per_document


def score(arguments: Namespace) -> Report:
    """Score a corpus under one model."""
    options = _scoring_options(arguments)
    check_outputs([arguments.per_document], [arguments.model, *_inputs(arguments)])
    models, corpus, documents = open_models([arguments.model], arguments)
    result = evaluate(models[arguments.model], documents, **options)
    summary = {
        "perplexity": result.perplexity,
        "per_token": result.per_token,
        "per_token_std_error": result.per_token_std_error,
        "total": result.total,
        "total_interval": result.total_interval(),
        "n_documents": len(result.n_tokens),
        "n_tokens": int(result.n_tokens.sum()),
        "n_unknown": int(result.n_unknown.sum()),
        "n_unreliable": int((~result.reliable).sum()),
        "method": arguments.method,
    }
    text = strict_json(summary) if arguments.json else repr(result)
    return Report(text, _per_document(arguments, {arguments.model: result}, corpus))


def compare(arguments: Namespace) -> Report:
    """Rank several models on one corpus."""
    settings = Settings.check(**_scoring_options(arguments))
    if len(set(arguments.models)) < max(2, len(arguments.models)):
        raise ValueError("compare needs two or more models, each named once. For one, use score.")
    check_outputs([arguments.per_document], [*arguments.models, *_inputs(arguments)])
    models, corpus, documents = open_models(arguments.models, arguments)
    evaluations, sizes = evaluate_together(models, documents, settings)
    table = tabulate(evaluations, sizes)
    note = table.attrs.get("note")
    if arguments.json:
        text = strict_json({"models": table.reset_index().to_dict("records"), "note": note})
    else:
        text = "\n".join(filter(None, [format_table(table).to_string(), note]))
    return Report(text, _per_document(arguments, evaluations, corpus))


def select(arguments: Namespace) -> Report:
    """Choose the number of topics for a corpus."""
    from .._estimators.evaluator import default_estimator
    from .._estimators.gensim_lda import GensimLDA
    from .._selection.n_topics import select_n_topics

    options = _scoring_options(arguments)
    check_whole("--folds", arguments.folds, 2)
    check_whole("--min-df", arguments.min_df)
    check_plot(arguments.plot)
    check_outputs([arguments.plot, arguments.save], [arguments.stop_words, *_inputs(arguments)])
    counts, words = training_counts(arguments)
    if counts.shape[0] < arguments.folds:
        raise ValueError(f"{counts.shape[0]} documents are too few for --folds {arguments.folds}.")
    trainer = GensimLDA() if arguments.trainer == "gensim" else default_estimator(arguments.seed)
    refit = arguments.save is not None
    chosen = select_n_topics(
        trainer, counts, arguments.topics, cv=arguments.folds, refit=refit, **options
    )
    rows = chosen.table.reset_index().to_dict("records")
    summary = {"best_n_topics": chosen.best_n_topics, "table": rows}
    report = Report(strict_json(summary) if arguments.json else repr(chosen))
    if refit:
        report.writers.append(partial(_save, chosen.best_estimator, words, arguments.save))
    report.add_plot(chosen, arguments.plot)
    return report


def demo(arguments: Namespace) -> Report:
    """Set our perplexity beside scikit-learn's, on the bundled corpus."""
    from sklearn.decomposition import LatentDirichletAllocation
    from sklearn.model_selection import ShuffleSplit

    from .._selection.n_topics import select_n_topics
    from ..datasets import load_state_of_the_union

    check_plot(arguments.plot)
    check_outputs([arguments.plot], [])
    fitted = {}

    class RememberedLDA(LatentDirichletAllocation):
        """Keeps each fit, so that scikit-learn can score the very same model."""

        def fit(self, X: Any, y: Any = None) -> Any:
            fitted[self.n_components] = self
            return super().fit(X)

    counts = load_state_of_the_union().counts
    train, test = next(ShuffleSplit(1, test_size=0.2, random_state=0).split(counts))
    options: dict[str, Any] = {
        "cv": [(train, test)],
        "refit": False,
        "progress": sys.stderr.isatty(),
    }
    chosen = select_n_topics(RememberedLDA(max_iter=10), counts, arguments.topics, **options)
    theirs = chosen.table.index.to_series().map(lambda k: fitted[k].perplexity(counts[test]))
    table = format_table(chosen.table)[["perplexity", "difference", "+/-", "coherence"]]
    table["scikit-learn's perplexity"] = [f"{value:,.0f}" for value in theirs]
    report = Report(
        f"State of the Union, 1901 to 1981: {len(train):,} paragraphs to train, {len(test):,} held "
        f"out, {counts.shape[1]:,} words.\n\n{table.to_string()}\n\n"
        f"Held-out likelihood chooses {chosen.best_n_topics} topics; scikit-learn's figure would "
        f"choose {theirs.idxmin()}.\n'difference' is nats per token against the best, with its "
        "paired standard error."
    )
    report.add_plot(chosen, arguments.plot)
    return report


def _scoring_options(arguments: Namespace) -> dict[str, Any]:
    check_whole("--seed", arguments.seed, 0)
    if arguments.jobs == 0:
        raise ValueError("--jobs must be a number of workers, or -1 for every core, not 0.")
    return {
        "method": arguments.method,
        "n_jobs": arguments.jobs,
        "random_state": arguments.seed,
        "progress": sys.stderr.isatty(),
    }


def _inputs(arguments: Namespace) -> list[str | None]:
    return [arguments.corpus, arguments.vocabulary, getattr(arguments, "keys", None)]


def _per_document(
    arguments: Namespace, evaluations: dict[str, Evaluation], corpus: Corpus
) -> list[Callable[[], None]]:
    if arguments.per_document is None:
        return []
    return [partial(write_per_document, arguments.per_document, evaluations, corpus._sources)]


def _save(estimator: Any, words: Any, path: str) -> None:
    if estimator is None:
        raise ValueError(f"The final fit failed, so {path} was not written.")
    model = as_topic_model(estimator)
    TopicModel(model.topic_word, model.alpha, words).save(path)


COMMANDS = {"score": score, "compare": compare, "select": select, "demo": demo}
