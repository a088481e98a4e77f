"""Time, as ratios within one run."""

import math
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
import scipy.sparse
from sklearn.decomposition import LatentDirichletAllocation

from ldaeval import TopicModel, evaluate, tune_alpha

from . import peers
from .data import MODELS
from .frontier import QUICK
from .old_release import CHECKOUT, run_python, unpacked
from .report import best_times, rms, timed

#: Prints the least processor time of three calls, of which the first may compile.
_TIMING = """
import time, timeit, numpy, scipy.sparse, ldaeval
arrays = dict(numpy.load("model.npz"))
documents = scipy.sparse.load_npz("documents.npz")
def score():
    ldaeval.evaluate(ldaeval.TopicModel(arrays["topic_word"], arrays["alpha"]), documents)
print(min(timeit.repeat(score, timer=time.process_time, repeat=3, number=1)))
"""
_BOUNDS_OVER_OLD = {200: 0.7, 400: 0.55}


def _has_avx512():
    from numba.core.registry import cpu_target

    return "+avx512f" in cpu_target.target_context.codegen().magic_tuple()[2]


def _estimators(data, report):
    """Give scikit-learn's estimator for each model, and the most time that ours may take."""
    for name in MODELS:
        yield name, peers.scikit_learn(data.saved[name]), 1
    train = scipy.sparse.load_npz(data.folder / "train.npz")[::2]
    for n_topics, bound in ((200, 1), (400, 2)):
        name = f"variational-{n_topics}"
        trainer = LatentDirichletAllocation(n_topics, max_iter=5, random_state=0)
        yield name, report.cached(f"{data.folder.name}-{name}", partial(trainer.fit, train)), bound


def _score_afresh(saved, documents):
    """Include the preparation of the model, as a call on an estimator does."""
    return evaluate(TopicModel(saved["topic_word"], saved["alpha"]), documents)


def against_scikit_learn(data, report):
    """Time the panel, and all the real test documents."""
    allowance = 1 if _has_avx512() else 1.4
    sets = {"300": data.reference(MODELS[0], "panel").documents, "all": data.real}
    report.head("time over scikit-learn's", "300 documents", "all documents")
    for name, lda, bound in _estimators(data, report):
        if name in data.saved:  # The estimator could not hold an asymmetric alpha.
            score = partial(_score_afresh, data.saved[name])
        else:
            score = partial(evaluate, lda)
        cells = []
        for label, documents in sets.items():
            works = {"ours": partial(score, documents), "peer": partial(lda.perplexity, documents)}
            times = best_times(works, rounds=3, clock=time.process_time)
            ratio = times["ours"] / times["peer"]
            cells.append(report.target(f"{name}, {label}", ratio, high=allowance * bound))
        report.row(name, *cells)
    _quick_and_parallel(data, report)


def against_old_release(data, report):
    """Time both releases in turn, on the panel and on every fourth real document."""
    releases = [CHECKOUT, unpacked(report)]
    sets = {"300": data.reference(MODELS[0], "panel").documents, "a quarter": data.real[::4]}
    report.head("time over that of release 0.3", "300 documents", "a quarter of all")
    for name, lda, _ in _estimators(data, report):
        own = {"topic_word": lda.components_, "alpha": lda.doc_topic_prior_}
        arrays = data.saved.get(name, own)
        bound = _BOUNDS_OVER_OLD.get(len(lda.components_), 1)
        cells = []
        for label, documents in sets.items():
            with tempfile.TemporaryDirectory() as folder:
                np.savez(Path(folder, "model.npz"), **arrays)
                scipy.sparse.save_npz(Path(folder, "documents.npz"), documents)
                times = [
                    [float(run_python(release, ["-c", _TIMING], folder)) for release in releases]
                    for _ in range(2)
                ]
            now, before = np.min(times, axis=0)
            cells.append(report.target(f"{name}, {label}", now / before, high=bound))
        report.row(name, *cells)


def _quick_and_parallel(data, report):
    """Repeat the documents if they are too few to fill the workers."""
    n_repeats = math.ceil(300_000 / data.real.sum())
    test = scipy.sparse.vstack([data.real] * n_repeats, "csr")
    score = partial(evaluate, data.models["variational-50"], test)
    works = {
        "one core": score,
        "two cores": partial(score, n_jobs=2),
        "quick": partial(score, method=QUICK),
        "peer": partial(peers.scikit_learn(data.saved["variational-50"]).perplexity, test),
    }
    times = best_times(works, rounds=3)
    report.head("ratio of times, for variational-50", "figure")
    for top, bottom, bounds in [
        ("quick", "peer", {"high": 0.5}),
        ("one core", "two cores", {"low": 1.7}),
    ]:
        label = f"{top} / {bottom}"
        report.row(label, report.target(label, times[top] / times[bottom], **bounds))
    panel = data.reference("variational-50", "panel")
    quick = evaluate(data.models["variational-50"], panel.documents, method=QUICK)
    error = report.target("quick error", rms(quick.log_likelihood - panel.truth), high=1.5)
    report.say(f"\nThe quick setting's error on the variational-50 panel: {error}")


def growth(data, report):
    """Vary one thing at a time, from gibbs-50 or gibbs-200 and the test documents."""
    model = data.models["gibbs-50"]
    largest = data.models["gibbs-200"]
    cases = {}
    for low, high in [(1, 30), (31, 100), (101, 300), (301, 1000), (1001, 5000)]:
        rows = np.flatnonzero((data.lengths >= low) & (data.lengths <= high))[:1000]
        cases[f"{low} to {high} tokens, K = 50"] = model, data.test[rows]
    for size in (100, 1000, data.test.shape[0]):
        cases[f"{size:,} documents, K = 50"] = model, data.test[:size]
    for n_topics in (10, 50, 200, 1000, 5000):
        cases[f"K = {n_topics:,}, 200 documents"] = _resized(largest, n_topics), data.test[:200]
    report.head("case", "µs a token", "mean standard error", "unreliable")
    for label, (case_model, documents) in cases.items():
        work = partial(evaluate, case_model, documents)
        result = work()
        seconds = best_times({0: work}, rounds=2)[0]
        report.row(
            label,
            float(1e6 * seconds / documents.sum()),
            result.std_error.mean(),
            (~result.reliable).sum(),
        )


def _resized(model, n_topics):
    """Keep the first topics, or add ones whose words are dealt out anew."""
    rng = np.random.default_rng(0)
    rows = np.arange(n_topics) % model.n_topics
    topic_word = model.topic_word[rows]
    topic_word[model.n_topics :] = rng.permuted(topic_word[model.n_topics :], axis=1)
    return TopicModel(topic_word, model.alpha[rows] * model.alpha.sum() / model.alpha[rows].sum())


def prior_tuning(data, report):
    """Tune on the test rows outside the panel, and judge on the panel."""
    model = data.models["variational-50"]
    panel = data.reference("variational-50", "panel")
    others = data.test[np.setdiff1d(np.arange(data.test.shape[0]), panel.rows)]
    before = evaluate(model, panel.documents).perplexity
    evaluation = best_times({0: partial(evaluate, model, others)}, rounds=2)[0]
    report.head("prior", "panel perplexity", "gain, %", "cost, in evaluations")
    for label, symmetric in (("symmetric", True), ("asymmetric", False)):
        tuned, seconds = timed(partial(tune_alpha, model, others, symmetric=symmetric))
        after = evaluate(tuned, panel.documents).perplexity
        gain = report.target(f"{label} gain", 100 * (1 - after / before), 1)
        cost = report.target(f"{label} cost", seconds / evaluation, high=10)
        report.row(label, f"{before:,.0f} to {after:,.0f}", gain, cost)
