"""The commands that score fitted models: score and compare."""

from argparse import Namespace
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

import pandas as pd

from ..._base.atomic import atomic_write
from ..._base.warnings import warn
from ..._choosing.comparison.models import evaluate_together, judge_models
from ..._files.corpora.corpus import Corpus
from ..._models.topic_model import splitting_of
from ..._scoring.evaluation import Settings, evaluate
from ..._scoring.results import Evaluation
from ..._text.cleaning import Cleaning
from ..._topics.top_words import top_words
from ..exploring.summary import what_was_read
from ..exploring.training import warn_of_junk
from ..tables.checks import Check, check_of_model
from ..tables.csv_files import write_table
from ..tables.documents import (
    describe_documents,
    document_numbers,
    passage_column,
    rounded,
    without_quotations,
)
from ..tables.reading import held_reading
from ..tables.usage import all_proportions
from .common import announce, guarding, settings_of
from .inputs import Inputs, open_models
from .output import Output, report, strict_json, write_page
from .terminal import inert

_PER_DOCUMENT = ("log_likelihood", "std_error", "n_tokens", "n_unknown", "reliable")


def score(arguments: Namespace) -> Output:
    """Score a corpus under one model."""
    settings = settings_of(arguments)
    files = {"--per-document": arguments.per_document, "--proportions": arguments.proportions}
    with guarding(arguments, files):
        inputs = open_models([arguments.model], arguments)
    preface = _announce(inputs, arguments)
    model = inputs.models[arguments.model]
    evaluation = evaluate(
        model,
        inputs.documents,
        method=settings.method,
        n_jobs=settings.n_jobs,
        random_state=settings.seed,
        progress=settings.progress,
    )
    if not inputs.has_pipeline:  # A Pipeline that splits the text itself cannot take --clean.
        converted = inputs.converted[arguments.model]
        warn_of_junk(top_words(converted), inputs.corpus.split_for(converted))
    check = _check(model, inputs, settings) if arguments.check else None
    checks = check.table if check else None
    if arguments.json:
        text = _as_json(evaluation, arguments.method, checks)
    else:
        text = repr(evaluation) if checks is None else f"{evaluation!r}\n\n{_as_text(checks)}"
    output = Output(text, preface=preface)
    _add_per_document(output, arguments, {arguments.model: evaluation}, inputs.corpus)
    if arguments.proportions:
        proportions = all_proportions(held_reading(model, inputs.documents), settings)
        table = without_quotations(describe_documents(inputs.corpus, proportions))
        output.writers.append(partial(_write_proportions, arguments.proportions, table))
    if arguments.report:
        pages = report(arguments, inputs.documents, settings)
        make_page = partial(pages.of_model, model, evaluation, check)
        output.writers.append(partial(write_page, arguments.report, make_page))
    return output


def compare(arguments: Namespace) -> Output:
    """Rank several models on one corpus."""
    settings = settings_of(arguments)
    if len(set(arguments.models)) < max(2, len(arguments.models)):
        raise ValueError("compare needs two or more models, each named once. For one, use score.")
    with guarding(arguments, {"--per-document": arguments.per_document}):
        inputs = open_models(arguments.models, arguments)
    preface = _announce(inputs, arguments)
    evaluations, sizes = evaluate_together(inputs.models, inputs.documents, settings)
    verdict = judge_models(evaluations, sizes)
    if arguments.json:
        text = strict_json(verdict.to_json("models"))
    else:
        text = replace(verdict, rows=verdict.rows.rename(index=inert)).to_text()
    output = Output(text, preface=preface)
    _add_per_document(output, arguments, evaluations, inputs.corpus)
    if arguments.report:
        pages = report(arguments, inputs.documents, settings)
        best = evaluations[verdict.choice]
        make_page = partial(pages.of_comparison, inputs.models, verdict, best)
        output.writers.append(partial(write_page, arguments.report, make_page))
    return output


def _announce(inputs: Inputs, arguments: Namespace) -> list[str]:
    """Say what was read. A cleaning that a model remembers takes the place of the corpus's own."""
    if any(isinstance(splitting_of(model), Cleaning) for model in inputs.converted.values()):
        return announce([f"read {inputs.corpus.summary()}"])
    return announce(what_was_read(inputs.corpus, quoting=not arguments.no_documents))


def _check(model: object, inputs: Inputs, settings: Settings) -> Check:
    """Check the model. If the documents do not allow that, the scores are still given."""
    check = check_of_model(held_reading(model, inputs.documents), settings)
    if check.table is None:
        can_be_cut = inputs.corpus.reader.is_text and inputs.corpus.parents is None
        advice = " If the documents are long, cut them with --passages 200." if can_be_cut else ""
        warn(f"{check.remark}{advice}")
    return check


def _as_text(checks: pd.DataFrame) -> str:
    """Give the figures that a reader needs. The sentences say which losses are unreliable."""
    figures = checks[["observed", "expected", "p_value", "loss", "loss_std_error"]]
    lines = [figures.round(4).to_string(), checks.attrs["note"], *checks.attrs["sentences"]]
    return "\n".join(lines)


def _as_json(evaluation: Evaluation, method: str, checks: pd.DataFrame | None) -> str:
    summary = {
        "perplexity": evaluation.perplexity,
        "per_token": evaluation.per_token,
        "per_token_std_error": evaluation.per_token_std_error,
        "total": evaluation.total,
        "total_interval": evaluation.total_interval(),
        "n_documents": len(evaluation.n_tokens),
        "n_tokens": int(evaluation.n_tokens.sum()),
        "n_unknown": int(evaluation.n_unknown.sum()),
        "n_unreliable": int((~evaluation.reliable).sum()),
        "method": method,
    }
    if checks is not None:
        summary["checks"] = checks.reset_index().to_dict("records")
        summary["verdict"] = [*checks.attrs["sentences"], checks.attrs["note"]]
    return strict_json(summary)


def _add_per_document(
    output: Output, arguments: Namespace, evaluations: Mapping[str, Evaluation], corpus: Corpus
) -> None:
    if arguments.per_document is not None:
        write = partial(_write_per_document, arguments.per_document, evaluations, corpus)
        output.writers.append(write)


def _write_per_document(path: str, evaluations: Mapping[str, Evaluation], corpus: Corpus) -> None:
    """Write a row for each document, and for each model if there are several."""
    sources = [source for source, _ in corpus.reader.documents()]
    places = pd.DataFrame({**passage_column(corpus), "source": sources}, document_numbers(corpus))
    tables = {
        name: places.assign(**{column: getattr(evaluation, column) for column in _PER_DOCUMENT})
        for name, evaluation in evaluations.items()
    }
    table = pd.concat(tables, names=["model"]).reset_index()
    with atomic_write(path) as stream:
        write_table(stream, table if len(tables) > 1 else table.drop(columns="model"))


def _write_proportions(path: str, table: pd.DataFrame) -> None:
    with atomic_write(path) as stream:
        write_table(stream, rounded(table).reset_index())
