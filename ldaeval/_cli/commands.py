"""Each command, from its arguments to its output."""

from argparse import Namespace
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from .._adapters import as_topic_model
from .._adapters.steps import Step
from .._comparison.models import evaluate_together, judge_models
from .._evaluation import Settings, evaluate
from .._io.corpora import Corpus
from .._io.files import recording
from .._model import TopicModel, revised
from .._results import Evaluation
from .._selection.result import verdict_of
from .._topics.top_words import top_words
from .._utils.checks import check_number, check_whole
from .._utils.optional import require
from .inputs import groups, open_corpus, open_models, training_counts
from .output import (
    Output,
    check_outputs,
    check_plot,
    check_report,
    report,
    strict_json,
    write_per_document,
)
from .terminal import inert, is_watched, say


def score(arguments: Namespace) -> Output:
    """Score a corpus under one model."""
    options = _scoring_options(arguments)
    with _guarding(arguments, arguments.per_document):
        models, corpus, documents = open_models([arguments.model], arguments)
    preface = _announce(corpus)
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
    output = Output(text, _per_document(arguments, {arguments.model: result}, corpus), preface)
    if arguments.report:
        page = report(arguments, documents, Settings.check(**options))
        output.writers.append(partial(page.of_model, models[arguments.model], result))
    return output


def compare(arguments: Namespace) -> Output:
    """Rank several models on one corpus."""
    settings = Settings.check(**_scoring_options(arguments))
    if len(set(arguments.models)) < max(2, len(arguments.models)):
        raise ValueError("compare needs two or more models, each named once. For one, use score.")
    with _guarding(arguments, arguments.per_document):
        models, corpus, documents = open_models(arguments.models, arguments)
    preface = _announce(corpus)
    evaluations, sizes = evaluate_together(models, documents, settings)
    verdict = judge_models(evaluations, sizes)
    shown = replace(verdict, rows=verdict.rows.rename(index=inert))
    text = strict_json(verdict.to_json("models")) if arguments.json else shown.to_text()
    output = Output(text, _per_document(arguments, evaluations, corpus), preface)
    if arguments.report:
        page = report(arguments, documents, settings)
        output.writers.append(
            partial(page.of_comparison, models, verdict, evaluations[verdict.choice])
        )
    return output


def select(arguments: Namespace) -> Output:
    """Choose the number of topics for a corpus."""
    from .._selection.n_topics import select_n_topics

    options = _scoring_options(arguments)
    for name, least in (("folds", 2), ("repeats", 1), ("min_df", 1)):
        check_whole(f"--{name.replace('_', '-')}", getattr(arguments, name), least)
    if arguments.tolerance is not None:
        check_number("--tolerance, a share such as 0.01,", arguments.tolerance, 0, 1, ends="[)")
    check_plot(arguments.plot)
    trainer = _trainer(arguments.trainer, arguments.seed)
    with _guarding(arguments, arguments.plot, arguments.save):
        corpus = open_corpus(arguments)
    preface = _announce(corpus)
    design = {
        "cv": arguments.folds,
        "n_repeats": arguments.repeats,
        "tolerance": arguments.tolerance,
        "groups": groups(corpus, arguments.group_column),
        "refit": bool(arguments.save or arguments.report),
    }
    counts, words = training_counts(corpus, arguments)
    chosen = select_n_topics(trainer, counts, arguments.topics, **design, **options)
    model = _final_model(chosen.best_estimator, words, corpus)
    topics = top_words(model) if model else []
    summary = {
        "best_n_topics": chosen.best_n_topics,
        "plausible_n_topics": chosen.plausible_n_topics,
        **verdict_of(chosen).to_json("table"),
        **({"topics": topics} if topics else {}),
    }
    text = strict_json(summary) if arguments.json else repr(chosen) + _listing(topics)
    output = Output(text, preface=preface)
    if arguments.save:
        output.writers.append(partial(_save, model, arguments.save))
    output.add_plot(chosen, arguments.plot)
    if arguments.report:
        page = report(arguments, corpus, Settings.check(**options))
        output.writers.append(partial(page.of_selection, chosen, model))
    return output


def _final_model(
    estimator: object, words: Sequence[str] | None, corpus: Corpus
) -> TopicModel | None:
    if estimator is None:
        return None
    # A rule says nothing of a file of counts, and a pattern nothing of ready tokens.
    rule = corpus.rule if corpus.reader.has_raw_text else None
    return revised(as_topic_model(estimator), vocabulary=words, splitting=rule)


def _listing(topics: list[list[str] | list[int]]) -> str:
    lines = [f"{k:>4}  {inert(' '.join(map(str, words)))}" for k, words in enumerate(topics)]
    return "\n".join(["", "", "The chosen model's topics:", *lines]) if topics else ""


def _trainer(name: str, seed: int) -> Step:
    from .._estimators.evaluator import default_estimator
    from .._estimators.gensim_lda import GensimLDA
    from .._estimators.tomotopy_lda import TomotopyLDA

    if name == "sklearn":
        return default_estimator(seed)
    require(name, f"--trainer {name}")
    return GensimLDA() if name == "gensim" else TomotopyLDA()


@contextmanager
def _guarding(arguments: Namespace, *outputs: str | None) -> Iterator[None]:
    """Check the outputs before the inputs are read, and again once it is known what those are."""
    check_report(arguments)
    check_outputs(outputs := (*outputs, arguments.report))
    with recording() as read:
        yield
    check_outputs(outputs, [*read, Path(arguments.corpus)])


def _announce(corpus: Corpus) -> str | None:
    """Say what was read: now to someone who waits, or else with the result, if there is one."""
    line = f"read {corpus.summary()}"
    if not is_watched():
        return line
    say(line)
    return None


def _scoring_options(arguments: Namespace) -> dict[str, Any]:
    check_whole("--seed", arguments.seed, 0)
    if arguments.jobs == 0:
        raise ValueError("--jobs must be a number of workers, or -1 for every core, not 0.")
    return {
        "method": arguments.method,
        "n_jobs": arguments.jobs,
        "random_state": arguments.seed,
        "progress": is_watched(),
    }


def _per_document(
    arguments: Namespace, evaluations: Mapping[str, Evaluation], corpus: Corpus
) -> list[Callable[[], None]]:
    if arguments.per_document is None:
        return []
    return [partial(write_per_document, arguments.per_document, evaluations, corpus.reader)]


def _save(model: TopicModel | None, path: str) -> None:
    if model is None:
        raise ValueError(f"The final fit failed, so {path} was not written.")
    model.save(path)


COMMANDS = {"score": score, "compare": compare, "select": select}
