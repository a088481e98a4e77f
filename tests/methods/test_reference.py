"""Real documents under real models, against exact values or two methods that agree."""

from functools import cache

import numpy as np
import pytest

from benchmarks import build
from ldaeval import ReliabilityWarning, TopicModel, evaluate, methods

pytestmark = pytest.mark.filterwarnings("ignore::ldaeval.ReliabilityWarning")
split = cache(build.bundled_split)


@cache
def fitted(name):
    if "gibbs" in name:
        pytest.importorskip("tomotopy")
    brief = {"iterations": 60} if "gibbs" in name else {"max_iter": 10, "max_doc_update_iter": 30}
    return TopicModel(**build.fit(name, split()[0][::8], **brief))


@cache
def panel(name):
    documents, n_particles = split()[1][:50], 4096 if name.endswith("00") else 512
    truth, error = build.make_reference(fitted(name), documents, n_particles, 4)
    # Fits differ between machines, and on some the particles miss a mode of a document or two.
    agreed = error < 0.5
    assert agreed.sum() >= 48
    return fitted(name), documents[agreed], truth[agreed], error[agreed]


@pytest.mark.parametrize(
    ("name", "bound"),
    [*zip(build.MODELS, [0.1, 0.4, 0.2, 0.8], strict=True), ("variational-300", 0.6)],
)
def test_default_on_the_panel(name, bound):
    model, documents, truth, error = panel(name)
    runs = [evaluate(model, documents, random_state=seed) for seed in range(12)]
    squared = np.mean([(run.log_likelihood - truth) ** 2 for run in runs])
    assert np.sqrt(np.mean(error**2)) < bound / 3
    assert np.sqrt(squared) < bound
    assert 0.5 < np.mean([run.std_error**2 + error**2 for run in runs]) / squared < 2.5
    assert np.mean([run.reliable for run in runs]) > 0.92


@pytest.mark.parametrize("name", ["variational-50", "gibbs-50"])
def test_annealing_on_short_documents(name):
    documents = split()[1][np.ravel(split()[1].sum(axis=1)) <= build.LONGEST_EXACT][:20]
    truth = evaluate(fitted(name), documents, method="exact").log_likelihood
    result = evaluate(fitted(name), documents, method=methods.AnnealedImportanceSampling(8, 200))
    assert np.sqrt(np.mean(((result.log_likelihood - truth) / result.std_error) ** 2)) < 1.5


@pytest.mark.parametrize(
    "method",
    [
        methods.MonteCarlo(1000),
        methods.ImportanceSampling(1000, exponent=0.5),
        methods.ControlVariate(1000, "mixture"),
        methods.LaplaceImportanceSampling(1000),
    ],
    ids=repr,
)
def test_methods_out_of_their_depth_say_so(method):
    model, documents, truth, _ = panel("gibbs-200")
    result = evaluate(model, documents, method=method)
    wrong = abs(result.log_likelihood - truth) > np.maximum(2, 4 * result.std_error)
    assert wrong.sum() > 5
    assert not result.reliable[wrong].any()


@pytest.mark.parametrize("kind", [methods.ImportanceSampling, methods.ControlVariate])
def test_the_chains_proposal_holds_with_fifty_topics(kind):
    model, documents, truth, error = panel("variational-50")
    result = evaluate(model, documents, method=kind(2000))
    low, high = result.document_intervals().T
    paper = evaluate(model, documents, method=methods.ImportanceSampling(2000, exponent=0.5))
    ours, theirs = (np.linalg.norm(r.log_likelihood - truth) for r in (result, paper))
    assert ours < theirs / 3
    assert np.mean((low - 2 * error < truth) & (truth < high + 2 * error)) >= 0.92


def test_left_to_right_is_off_and_less_so_with_resampling():
    model, documents, truth, _ = panel("variational-50")
    plain, resampled = (
        evaluate(model, documents, method=methods.LeftToRight(resample=r)).log_likelihood - truth
        for r in (False, True)
    )
    default = evaluate(model, documents).log_likelihood - truth
    assert np.mean(default**2) < np.mean(resampled**2) < np.mean(plain**2)


def test_the_papers_estimator_on_real_documents():
    paper = methods.ImportanceSampling(1000, epsilon=0.01, defensive=0)
    with pytest.warns(ReliabilityWarning, match="A1"):
        assert not evaluate(fitted("variational-10"), split()[1][:30], method=paper).reliable.any()
    with pytest.raises(ValueError, match="empty"):
        evaluate(fitted("gibbs-200"), split()[1][:30], method=paper)


def test_the_quick_setting_marks_the_runs_that_missed_a_mode():
    model, documents, truth, _ = panel("variational-300")
    quick, marked = methods.SequentialMonteCarlo(16, 1), []
    for seed in range(40):
        result = evaluate(model, documents, method=quick, random_state=seed)
        wrong = abs(result.log_likelihood - truth) > np.maximum(2, 4 * result.std_error)
        marked.extend(~result.reliable[wrong])
    assert len(marked) > 20
    assert np.mean(marked) >= 0.9


def near_copies(noise):
    base = fitted("variational-10")
    topics = np.repeat(base.topic_word, 10, axis=0)
    topics *= 1 + noise * np.random.default_rng(0).normal(size=topics.shape)
    return TopicModel(topics, np.repeat(base.alpha, 10) / 10), split()[1][-42:-30]


@pytest.mark.parametrize("noise", [1e-6, 1e-4, 3e-3])
def test_near_copies_give_no_confident_wrong_value(noise):
    """So little noise leaves the likelihood that of the topics that were copied."""
    model, documents = near_copies(noise)
    truth = evaluate(fitted("variational-10"), documents, method=methods.SequentialMonteCarlo(4096))
    result = evaluate(model, documents)
    (low, high), errors = (
        result.document_intervals().T,
        result.log_likelihood - truth.log_likelihood,
    )
    assert ((low - 0.05 < truth.log_likelihood) & (truth.log_likelihood < high + 0.05)).sum() >= 11
    assert np.sqrt(np.mean(errors**2)) < (0.3 if noise < 1e-3 else 0.6)


def test_particles_alone_own_up_to_near_copies():
    assert not evaluate(*near_copies(0.05), method="smc").reliable.any()
    assert evaluate(*near_copies(1e-6), method="smc").reliable.all()


def test_the_newsgroups_are_counted_by_their_recipe(monkeypatch):
    from benchmarks import newsgroups

    posts = ["Otter and heron 12ab ox"] * 10 + ["common words"] * 30
    monkeypatch.setattr(
        newsgroups, "fetch_20newsgroups", lambda **_: type("Bunch", (), {"data": posts})
    )
    train, test = newsgroups.count()
    assert train.toarray().tolist() == test.toarray().tolist() == [[1, 1]] * 10 + [[0, 0]] * 30
