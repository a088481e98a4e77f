"""The command select, whose steps explore and demo share."""

from argparse import Namespace
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ..._base.checks import check_number, check_whole
from ..._choosing.selection.result import TopicSelection, verdict_of
from ..._scoring.evaluation import Settings
from ..._topics.prevalence.measure import Prevalence
from ..._topics.top_words import Words, top_words
from ..exploring.exploration import Exploration, describe, report_page
from ..exploring.folder import ResultFolder
from ..exploring.source import Source
from ..exploring.summary import how_they_differ, topic_lines, why_this_number
from ..exploring.training import Plan, Training, default_repeats, make_trainer, passes
from ..tables.prevalence import Grouping, prevalence_rows
from .common import announce, guarding, settings_of
from .inputs import open_corpus
from .output import Output, Writer, check_plot, report, strict_json, write_page, write_plot
from .terminal import inert


def select(arguments: Namespace) -> Output:
    """Choose the number of topics for a corpus."""
    return Run.open(arguments).choose().output


class Outcome(NamedTuple):
    """What a run is to print and write, and what explore adds to that."""

    output: Output
    advice: list[str]  #: Why this number of topics, and what to try next.
    plan: Plan  #: As it was carried out.


@dataclass(frozen=True)
class Run:
    """A command whose options have been checked, and whose corpus is open."""

    arguments: Namespace
    settings: Settings
    source: Source
    folder: ResultFolder | None

    @classmethod
    def open(cls, arguments: Namespace) -> "Run":
        """Refuse what is wrong before any training."""
        settings = settings_of(arguments)
        _check_options(arguments)
        folder = None
        if arguments.output is not None:
            folder = ResultFolder(Path(arguments.output))
            folder.check(Path(arguments.corpus), "Name another folder with --output.")
        with guarding(arguments, {"--plot": arguments.plot, "--save": arguments.save}):
            corpus = open_corpus(arguments, find_prose=arguments.command != "select")
        return cls(arguments, settings, Source(corpus), folder)

    def choose(self) -> Outcome:
        """Make the choice."""
        arguments = self.arguments
        corpus = self.source.corpus
        plan = self._plan()
        grouping = self.source.grouping(arguments.by, plan.groups)
        training = Training.prepare(corpus, plan)
        preface = announce(training.preface(quoting=not arguments.no_documents))
        if self.folder:
            self.folder.make(corpus.path)
        selection = training.select()
        exploration = self._describe(selection, training, grouping)
        topics = top_words(selection.model) if selection.model else []
        comparison = exploration._comparison if exploration else None
        if arguments.json:
            text = _as_json(selection, topics, comparison, training.n_dropped)
        else:
            text = _as_text(selection, topics, comparison)
        output = Output(text, self._writers(selection, exploration), preface)
        advice = exploration._advice if exploration else why_this_number(selection, plan.n_topics)
        return Outcome(output, list(advice), training.plan)

    def _plan(self) -> Plan:
        arguments = self.arguments
        checkpoint = arguments.checkpoint
        if checkpoint is None and self.folder:
            checkpoint = self.folder.checkpoint
        groups = None
        if arguments.group_column is not None:
            groups = self.source.values(arguments.group_column, "`groups=`")
        needs_model = bool(arguments.save or arguments.report or arguments.by or self.folder)
        has_own_passes = bool(arguments.iterations or arguments.fold_iterations)
        return Plan(
            trainer=make_trainer(arguments.trainer, arguments.seed, arguments.iterations),
            fold_params=passes(arguments.trainer, arguments.fold_iterations),
            may_shorten=arguments.command == "explore" and not has_own_passes,
            settings=self.settings,
            n_topics=arguments.topics or None,
            cv=arguments.folds,
            n_repeats=arguments.repeats or default_repeats(arguments.rule),
            binary=arguments.binary,
            rule=arguments.rule,
            tolerance=arguments.tolerance,
            consensus=1 if arguments.consensus == 0 else arguments.consensus,
            drop_duplicates=bool(arguments.drop_duplicates),
            min_df=arguments.min_df or 1,
            groups=groups,
            checkpoint=checkpoint,
            refit=needs_model or arguments.command != "select",
        )

    def _describe(
        self, selection: TopicSelection, training: Training, grouping: Grouping | None
    ) -> Exploration | None:
        is_needed = bool(self.folder or self.arguments.report or grouping)
        if selection.model is None or not is_needed:
            return None
        return describe(selection, self.source, grouping, training, self.arguments.call, ())

    def _writers(self, selection: TopicSelection, exploration: Exploration | None) -> list[Writer]:
        """List the files to write. The model comes first, since it took the longest to make."""
        arguments = self.arguments
        quoting = not arguments.no_documents
        writers: list[Writer] = []
        if selection.model and arguments.save:
            writers.append(partial(selection.model.save, arguments.save))
        if arguments.plot:
            writers.append(partial(write_plot, selection, arguments.plot))
        if exploration and self.folder:
            writers.append(partial(exploration.save, self.folder.path, documents=quoting))
        if arguments.report:
            if exploration:
                make_page = partial(report_page, exploration, quoting)
            else:
                pages = report(arguments, self.source.corpus, self.settings)
                make_page = partial(pages.of_selection, selection)
            writers.append(partial(write_page, arguments.report, make_page))
        if selection.model is None and (arguments.save or self.folder):
            writers.append(_refuse_to_save)
        return writers


def _check_options(arguments: Namespace) -> None:
    least_values = {
        "folds": 2,
        "repeats": 1,
        "min_df": 1,
        "iterations": 1,
        "fold_iterations": 1,
        "consensus": 0,
    }
    for name, least in least_values.items():
        value = getattr(arguments, name)
        if value is not None:
            check_whole(f"--{name.replace('_', '-')}", value, least)
    if arguments.tolerance is not None:
        check_number("--tolerance, a share such as 0.01,", arguments.tolerance, 0, 1, ends="[)")
    check_plot(arguments.plot)
    corpus = Path(arguments.corpus).resolve()
    if arguments.checkpoint and Path(arguments.checkpoint).resolve().is_relative_to(corpus):
        raise ValueError("--checkpoint is inside the corpus, whose files are documents. Move it.")


def _refuse_to_save() -> None:
    raise ValueError("The final fit failed, so there is no model to write.")


def _as_json(
    selection: TopicSelection, topics: list[Words], comparison: Prevalence | None, n_dropped: int
) -> str:
    summary = {
        "best_n_topics": selection.best_n_topics,
        "plausible_n_topics": selection.plausible_n_topics,
        **verdict_of(selection).to_json("table"),
        "n_duplicates": n_dropped + (selection.n_duplicates or 0),
    }
    if topics:
        summary["topics"] = topics
    if comparison:
        summary["prevalence"] = prevalence_rows(comparison, {}).to_dict("records")
        summary["differences"] = comparison.table.attrs["findings"]
        summary["prevalence_verdict"] = how_they_differ(comparison)
    return strict_json(summary)


def _as_text(selection: TopicSelection, topics: list[Words], comparison: Prevalence | None) -> str:
    lines = [repr(selection)]
    if topics:
        lines += ["", "The chosen model's topics:", *map(inert, topic_lines(topics))]
    if comparison:
        lines += ["", *map(inert, how_they_differ(comparison))]
    return "\n".join(lines)
