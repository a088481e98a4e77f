"""Where the posterior has many modes: a tiny alpha, long posts and near copies."""

from functools import partial

import numpy as np
import scipy.sparse
from sklearn.decomposition import LatentDirichletAllocation

from ldaeval import TomotopyLDA, TopicModel, evaluate, methods

from .accuracy import coverage
from .build import MODELS, Switching, make_reference
from .data import Reference
from .report import best_times, rms, timed

N_SEEDS = 5


def _runs(model, reference):
    """Give the error, coverage, share unreliable, and the far-off values' marks."""
    runs = [evaluate(model, reference.documents, random_state=s, n_jobs=-1) for s in range(N_SEEDS)]
    errors = np.array([run.log_likelihood - reference.truth for run in runs])
    doubted = np.array([~run.reliable for run in runs])
    std_errors = np.array([np.hypot(run.std_error, reference.error) for run in runs])
    far_off = abs(errors) > np.maximum(2, 4 * std_errors)
    covered = float(np.mean([coverage(run, reference) for run in runs]))
    return rms(errors), covered, float(doubted.mean()), doubted[far_off]


def many_topics(data, report):
    train = scipy.sparse.load_npz(data.folder / "train.npz")
    train = train[:: max(1, train.shape[0] // 2800)]
    test = data.test[:: data.test.shape[0] // 150]
    report.head(
        "K", "reference's error", "error", "coverage", "unreliable", "far off, marked", "time"
    )
    for k in (300, 500, 1000):
        trainer = LatentDirichletAllocation(k, max_iter=4, random_state=0)
        lda = report.cached(f"{data.folder.name}-{k}", partial(trainer.fit, train))
        made = report.cached(
            f"{data.folder.name}-{k}-reference", partial(make_reference, lda, test)
        )
        error, covered, doubted, marks = _runs(lda, Reference(None, test, *made))
        times = best_times({0: partial(evaluate, lda, test), 1: partial(lda.perplexity, test)}, 3)
        if len(marks):
            report.target(f"K = {k} marked", marks.mean(), 0.9)
        report.row(
            f"{k:,}",
            rms(made[1]),
            report.target(f"K = {k} error", error, high=0.6),
            report.target(f"K = {k} coverage", covered, 0.92),
            report.target(f"K = {k} unreliable", doubted, high=0.2 if k == 1000 else 0.08),
            f"{len(marks)}, {marks.sum()}",
            report.target(f"K = {k} time", times[0] / times[1], high=5),
        )


def _long_annealing(model, documents):
    """Give values and errors from two runs. On these documents, even long SMC is too low."""
    method = Switching(target_error=0.06, budget=100)
    one, other = (evaluate(model, documents, method=method, random_state=s) for s in (100, 101))
    values = np.logaddexp(one.log_likelihood, other.log_likelihood) - np.log(2)
    half_gap = abs(one.log_likelihood - other.log_likelihood) / 2
    return values, np.maximum(half_gap, np.hypot(one.std_error, other.std_error) / 2)


def long_posts(data, report):
    train = scipy.sparse.load_npz(data.folder / "train.npz")[::2]
    models = {"gibbs-200": data.models["gibbs-200"]}
    for k in (120, 300):
        trainer = TomotopyLDA(k, random_state=1)
        models[f"gibbs-{k}"] = report.cached(
            f"{data.folder.name}-gibbs-{k}", partial(trainer.fit, train)
        )
    documents = data.test[np.flatnonzero((data.lengths > 500) & (data.lengths < 5000))[:60]]
    report.head("model", "reference's error", "error", "coverage", "unreliable", "far off, marked")
    for name, model in models.items():
        made = report.cached(
            f"{data.folder.name}-{name}-long", partial(_long_annealing, model, documents)
        )
        error, covered, doubted, marks = _runs(model, Reference(None, documents, *made))
        report.row(
            name,
            rms(made[1]),
            error,
            report.target(f"{name} long coverage", covered, 0.92),
            doubted,
            f"{len(marks)}, {marks.sum()}",
        )


def near_copies(data, report):
    """Repeat each topic of variational-10 with noise, and split its alpha among the copies."""
    base = data.models["variational-10"]
    name = data.folder.name
    documents = data.test[np.flatnonzero((data.lengths >= 300) & (data.lengths <= 700))[:30]]
    report.head("copies", "noise", "reference's error", "error", "coverage", "unreliable")
    for n_copies in (10, 50):
        for noise in (1e-6, 1e-4, 1e-2, 1e-1):
            topics = np.repeat(base.topic_word, n_copies, axis=0)
            topics *= 1 + noise * np.random.default_rng(0).normal(size=topics.shape)
            model = TopicModel(topics, np.repeat(base.alpha, n_copies) / n_copies)
            # The least noise changes a value by under 0.01, so there the truth is the base's.
            source = base if noise < 1e-3 else model
            key = "base" if source is base else f"{n_copies}-{noise}"
            made = report.cached(
                f"{name}-copies-{key}", partial(make_reference, source, documents, 512)
            )
            error, covered, doubted, _ = _runs(model, Reference(None, documents, *made))
            label = f"{n_copies} copies at {noise:g}"
            report.row(
                n_copies,
                f"{noise:g}",
                rms(made[1]),
                report.target(f"{label} error", error, high=0.3) if noise < 1e-3 else error,
                report.target(f"{label} coverage", covered, 0.92),
                doubted,
            )


def proposals(data, report):
    """Set the default proposal beside the paper's, and control variates beside neither."""
    report.head("model", "is", "cv", "the paper's proposal", "is: time over the paper's")
    paper = methods.ImportanceSampling(exponent=0.5)
    for name, bound in zip(MODELS, [0.1, 1, 1, 5], strict=True):
        panel = data.reference(name, "panel", 100)
        errors = {}
        seconds = {}
        for label, method in {"is": "is", "cv": "cv", "paper": paper}.items():
            work = partial(evaluate, data.models[name], method=method)
            work(panel.documents[:1])
            result, seconds[label] = timed(partial(work, panel.documents))
            errors[label] = rms(result.log_likelihood - panel.truth)
        report.row(
            name,
            report.target(f"is on {name}", errors["is"], high=bound),
            report.target(f"cv on {name}", errors["cv"], high=round(1.2 * errors["is"], 3)),
            errors["paper"],
            report.target(f"is on {name}, time", seconds["is"] / seconds["paper"], high=2),
        )
    base = data.models["variational-10"]
    documents = data.reference(MODELS[0], "panel", 100).documents
    three = TopicModel(base.topic_word[:3], base.alpha[:3])
    truth = report.cached(
        f"{data.folder.name}-three", partial(make_reference, three, documents, 32_768, 2)
    )[0]
    plain, controlled = (
        rms(evaluate(three, documents, method=m).log_likelihood - truth) for m in ("is", "cv")
    )
    ratio = report.target("cv over is, three topics", controlled / plain, high=0.7)
    report.say(f"\nWith three topics: is {plain:.4f}, cv {controlled:.4f}, a ratio of {ratio}")
