"""Fitting and scoring candidates on folds, each fit with a seed of its own."""

import time
import warnings
import zlib
from collections.abc import Hashable, Iterator, Mapping
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass, field, replace
from numbers import Real
from typing import NamedTuple

import numpy as np
from sklearn.utils.parallel import delayed

from .._batching.scheduler import make_parallel, progress_bar
from .._completion import score_rest
from .._documents.reading import read
from .._evaluation import Settings
from .._gain import unigram_log_likelihood
from .._results import Evaluation, count_tokens
from .._topics.coherence import measure_coherence
from .._topics.matching import Roots
from .._utils.typing import Floats, Integers, Name
from .candidate import Candidate, fit
from .folds import Folds


@dataclass(frozen=True)
class Fit:
    """What is kept of one fit: its scores, and not its model."""

    evaluation: Evaluation
    unigram: Floats  #: Each held-out document's log-likelihood under the training counts.
    measures: dict[str, float]  #: Figures for the table, which shows their means.
    topics: Roots | None = None  #: A sketch, if it was asked for.


@dataclass(frozen=True)
class Failure:
    """Why there is no fit."""

    reason: str


class Extras(NamedTuple):
    """What to measure of each fit, beside its likelihood."""

    coherence: tuple[str, ...] = ()
    sketch: bool = False


@dataclass(frozen=True)
class _Task:
    """One fit, with all that a worker needs for it."""

    candidate: Candidate
    split: tuple[Integers, Integers]
    entropy: tuple[int, ...]
    settings: Settings
    observed: float | None
    extras: Extras


@dataclass(frozen=True)
class Fitter:
    """Runs the rounds of a cross-validation. The results do not depend on ``n_jobs``."""

    candidates: Mapping[Hashable, Candidate]
    folds: Folds
    settings: Settings
    observed: float | None
    extras: Extras = field(default_factory=Extras)

    def __call__(self, names: list[Hashable], repeat: int) -> dict[Hashable, list[Fit | Failure]]:
        """Fit these candidates once more on every fold."""
        folds, found = range(len(self.folds.splits)), {}
        # Grids grow, so the largest models go first, and no worker is left with one at the end.
        tasks = {(n, fold): self._task(n, fold, repeat) for n in reversed(names) for fold in folds}
        with progress_bar(self.settings.progress, len(tasks), "fit") as bar:
            for key, outcome in self._survive(tasks):
                found[key] = outcome
                bar.update(1)
        return {name: [found[name, fold] for fold in folds] for name in names}

    def _task(self, name: Hashable, fold: int, repeat: int) -> _Task:
        """Seed a fit by its candidate's name, so that the other candidates do not matter."""
        plain = isinstance(name, str | Real | tuple)
        label = f"{isinstance(name, str)}{name}" if plain else list(self.candidates).index(name)
        entropy = self.settings.seed, zlib.crc32(ascii(label).encode()), fold, repeat
        serial, split = replace(self.settings, n_jobs=1, progress=False), self.folds.splits[fold]
        return _Task(self.candidates[name], split, entropy, serial, self.observed, self.extras)

    def _survive(self, tasks: dict[Name, _Task]) -> Iterator[tuple[Name, Fit | Failure]]:
        """Run the tasks. If a worker dies, keep what is done, and run the rest one at a time."""
        left = dict(enumerate(tasks))
        calls = (delayed(_attempt)(place, task) for place, task in enumerate(tasks.values()))
        try:
            for place, outcome in make_parallel(self.settings.n_jobs, "processes", False)(calls):
                yield left.pop(place), outcome
        except BrokenExecutor:
            if len(tasks) == 1:
                yield left.pop(0), Failure("its worker died, perhaps for lack of memory")
            for key in left.values():
                yield from self._survive({key: tasks[key]})


def _attempt(place: int, task: _Task) -> tuple[int, Fit | Failure]:
    try:
        return place, _fit_and_score(task)
    except Exception as error:
        return place, Failure(f"{type(error).__name__}: {' '.join(str(error).split())}")


def _fit_and_score(task: _Task) -> Fit:
    candidate, split, entropy, settings, observed, extras = vars(task).values()
    train, test = map(candidate.documents.subset, split)
    model, start = candidate.seeded(entropy), time.perf_counter()
    fit(model, train)
    fit_time = time.perf_counter() - start
    held_out = read(model, replace(test, vocabulary=None))  # The ids are the model's own.
    # Each fit is scored with its own seed, so that the error bars include Monte Carlo noise. All
    # fits share one completion split.
    noise = replace(settings, seed=int(np.random.SeedSequence(entropy).generate_state(1)[0]))
    evaluation = score_rest(held_out, noise, observed, settings.seed)
    count_tokens(evaluation)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The test documents have raised the same ones.
        seen = read(model, train)
    found = measure_coherence(seen, ["npmi", *extras.coherence])
    measures = {
        "coherence": found.mean("npmi"),
        **{name: found.mean(name) for name in extras.coherence},
        "diversity": found.diversity,
        "fit_time": fit_time,
    }
    unigram = unigram_log_likelihood(held_out, seen.word_counts(), observed, settings.seed)
    sketch = Roots.sketched(seen.model) if extras.sketch else None
    return Fit(evaluation, unigram, measures, sketch)
