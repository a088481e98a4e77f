"""`explore`: from a table of texts to a model, in one call."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Unpack

from numpy.typing import ArrayLike

from ..._base.checks import check_flag, check_whole
from ..._base.limits import MAX_TOPICS
from ..._base.typing import Seed
from ..._choosing.selection.folds import Splitter
from ..._models.adapters.steps import Step
from ..._scoring.evaluation import Settings
from ..._text.cleaner import TextCleaner
from ..._text.stop_words import StopWordSource, as_sources
from ..advice import OPTIONS, Call
from .exploration import Exploration, describe
from .opening import FileOptions, Opening
from .source import Column, open_source
from .training import Plan, Training, best_library, default_repeats, make_trainer


def explore(
    source: str | os.PathLike[str] | Iterable[object],
    *,
    text_column: Column | Sequence[Column] | None = None,
    n_topics: int | Iterable[int] | None = None,
    by: Column | ArrayLike | None = None,
    groups: Column | ArrayLike | None = None,
    passages: int | None = None,
    clean: bool | TextCleaner | None = None,
    stop_words: StopWordSource | None = None,
    min_df: int | None = None,
    keep: Iterable[str] | None = None,
    drop_recurring: bool = True,
    drop_duplicates: bool = True,
    trainer: Step | None = None,
    fold_params: Mapping[str, object] | None = None,
    cv: Splitter = 5,
    n_repeats: int | None = None,
    binary: bool = True,
    rule: str = "gain",
    tolerance: float | None = None,
    consensus: int | None = 10,
    checkpoint: str | os.PathLike[str] | None = None,
    n_jobs: int | None = -1,
    random_state: Seed = 0,
    progress: bool = False,
    **options: Unpack[FileOptions],
) -> Exploration:
    """Clean some texts, choose a number of topics that people can read, and describe the model.

    It does what the command ``ldaeval explore`` does, and gives the same model. It writes nothing
    unless you pass ``checkpoint`` or call `Exploration.save`.

    Parameters
    ----------
    source : path, DataFrame, Series or list of str
        A file or folder that `load_corpus` reads, a table of pandas or polars, or the texts
        themselves. A missing text is an empty document. A corpus from `load_corpus` keeps its
        own way of turning text into words.
    text_column : str, int or list of these, default=None
        As in `load_corpus`. By default it is the column that plainly holds the prose.
    n_topics : int or iterable of int, default=None
        The number of topics, or the numbers to choose among. By default there is a search.
    by : str or array-like of shape (n_documents,), default=None
        A column's name, or a label for each document, such as its year or its party. The result
        then has ``prevalence``, which says how the topics differ between the labels.
    groups : str or array-like of shape (n_documents,), default=None
        A column's name, or a label for each document, such as its author. Documents with the same
        label stay in one fold, and count as one observation in the errors.
    passages : int, default=None
        Cut the documents into passages of about this many words, or leave them whole with 0. By
        default they are cut into passages of 200 words if they are too long or too few.
    clean : bool or TextCleaner, default=None
        As in `load_corpus`. By default text is cleaned, and counts are left as they are.
    stop_words : str, path or list, default=None
        More words to leave out, as in `load_corpus`.
    min_df : int, default=None
        Keep only the words that are in this many documents. By default cleaning decides.
    keep, drop_recurring
        As in `TextCleaner`: words that cleaning must leave, and whether it drops boilerplate.
    drop_duplicates : bool, default=True
        Train on one of each set of copies and near duplicates. All of them are still described.
    trainer : estimator, default=None
        An unfitted LDA that takes counts. The default is `TomotopyLDA`, or scikit-learn's LDA
        where tomotopy is not installed.
    fold_params : dict, default=None
        As in `select_n_topics`. For our own `TomotopyLDA`, ``rule="gain"`` and a corpus of over
        200,000 tokens, the default is ``{"iterations": 100}``. Pass ``{}`` to keep all 250.
    binary, rule, consensus
        As in `select_n_topics`, but with defaults that give few topics, which come back with
        another seed. ``binary=False, rule="best"`` chooses the number that predicts best, and
        ``consensus=None`` makes a single final fit.
    n_repeats : int, default=None
        The most seeds a fold. By default it is 3 with ``rule="gain"``, which uses further seeds
        only for a choice that is too close to call, and otherwise 1.
    cv, tolerance, checkpoint
        As in `select_n_topics`.
    n_jobs : int, default=-1
        Fits to run at once; -1 uses every core. It never changes the results.
    random_state, progress
        As in `select_n_topics`.
    **options
        The other options of `load_corpus`, such as ``encoding``, ``header`` and ``sheet``.

    Returns
    -------
    Exploration
    """
    settings = Settings.check(
        method="auto", n_jobs=n_jobs, random_state=random_state, progress=progress
    )
    check_flag("drop_duplicates", drop_duplicates)
    if checkpoint is not None and random_state is None:
        raise ValueError("A checkpoint needs the same folds in every run. Pass a random_state.")
    if min_df is not None:
        check_whole("min_df", min_df)
    _check_names(options)
    opening = Opening(
        text_column=text_column,
        clean=clean,
        stop_words=None if stop_words is None else as_sources(stop_words),
        min_df=min_df,
        keep=keep,
        drop_recurring=drop_recurring,
        **options,
    )
    opened = open_source(source, opening).in_passages(passages)
    plan = Plan(
        trainer=make_trainer(best_library(), settings.seed) if trainer is None else trainer,
        fold_params=fold_params,
        may_shorten=trainer is None and fold_params is None,
        settings=settings,
        n_topics=_as_grid(n_topics),
        cv=cv,
        n_repeats=default_repeats(rule) if n_repeats is None else n_repeats,
        binary=binary,
        rule=rule,
        tolerance=tolerance,
        consensus=consensus,
        drop_duplicates=drop_duplicates,
        min_df=min_df or 1,
        checkpoint=checkpoint,
        groups=None if groups is None else opened.values(groups, "`groups=`"),
    )
    grouping = opened.grouping(by, plan.groups)
    training = Training.prepare(opened.corpus, plan)
    preface = training.preface(quoting=True)
    call = Call(f"ldaeval.explore({opened.corpus.path}, random_state={settings.seed})")
    return describe(training.select(), opened, grouping, training, call, tuple(preface))


def _check_names(options: Iterable[str]) -> None:
    """Refuse an unknown argument, which may be the command's name for one."""
    for name in options:
        if name in FileOptions.__annotations__:
            continue
        message = f"explore() got an unexpected keyword argument {name!r}."
        for argument, option in OPTIONS.items():
            if option == f"--{name.replace('_', '-')}" and argument != name:
                message += f" In Python it is `{argument}=`."
        raise TypeError(message)


def _as_grid(n_topics: int | Iterable[int] | None) -> list[int] | None:
    if n_topics is None or (isinstance(n_topics, str) and n_topics == "auto"):
        return None
    grid = list(n_topics) if isinstance(n_topics, Iterable) else [n_topics]
    for value in grid:
        check_whole("n_topics", value, 1, MAX_TOPICS)
    return grid
