"""Real documents under real models, against reference values."""

import numpy as np
import pandas as pd
import pytest
import scipy.sparse

from ldaeval import ReliabilityWarning, TopicModel, evaluate, methods

MODELS = ["variational-10", "variational-50", "gibbs-50", "gibbs-200"]
quiet = pytest.mark.filterwarnings("ignore::ldaeval.ReliabilityWarning")


def load(folder, name, subset, size=None):
    saved, table = np.load(folder / f"{name}.npz"), pd.read_csv(folder / "reference.csv")
    table = table[(table["model"] == name) & (table["set"] == subset)][:size]
    documents = scipy.sparse.load_npz(folder / "test.npz")[table["row"].to_numpy()]
    truth, error = table["log_likelihood"].to_numpy(), table["std_error"].to_numpy()
    return TopicModel(saved["topic_word"], saved["alpha"]), documents, truth, error


@pytest.mark.parametrize("name", MODELS)
def test_exact_on_the_short_set(newsgroups, name):
    model, documents, truth, _ = load(newsgroups, name, "short")
    assert abs(evaluate(model, documents, method="exact").log_likelihood - truth).max() < 1e-8


@quiet
@pytest.mark.parametrize(("name", "bound"), list(zip(MODELS, [0.1, 0.4, 0.2, 0.8], strict=True)))
def test_default_on_the_panel(newsgroups, name, bound):
    model, documents, truth, error = load(newsgroups, name, "panel")
    result = evaluate(model, documents)
    squared = np.mean((result.log_likelihood - truth) ** 2)
    assert np.sqrt(squared) < bound
    assert 0.5 < np.mean(result.std_error**2 + error**2) / squared < 2


@quiet
@pytest.mark.parametrize("name", MODELS)
def test_annealing_on_the_short_set(newsgroups, name):
    model, documents, truth, _ = load(newsgroups, name, "short", 30)
    result = evaluate(model, documents, method=methods.AnnealedImportanceSampling(8, 200))
    assert np.sqrt(np.mean(((result.log_likelihood - truth) / result.std_error) ** 2)) < 1.5


@quiet
@pytest.mark.parametrize("method", ["mc", "is", "cv", "laplace-is"])
def test_methods_out_of_their_depth_say_so(newsgroups, method):
    model, documents, truth, _ = load(newsgroups, "variational-50", "panel", 30)
    result = evaluate(model, documents, method=method)
    wrong = abs(result.log_likelihood - truth) > np.maximum(2, 4 * result.std_error)
    assert wrong.sum() > 5
    assert not result.reliable[wrong].any()


@quiet
@pytest.mark.parametrize(("resample", "mallet"), [(False, -3.3), (True, -1.2)])
def test_left_to_right_errs_as_mallet_does(newsgroups, resample, mallet):
    model, documents, truth, _ = load(newsgroups, "gibbs-50", "panel")
    errors = (
        evaluate(model, documents, method=methods.LeftToRight(resample=resample)).log_likelihood
        - truth
    )
    assert abs(errors.mean() - mallet) < 3 * errors.std() / np.sqrt(len(errors))


def test_the_papers_estimator_on_real_documents(newsgroups):
    paper = methods.ImportanceSampling(1000, epsilon=0.01, defensive=0)
    model, documents, _, _ = load(newsgroups, "variational-10", "panel", 50)
    with pytest.warns(ReliabilityWarning, match="A1"):
        assert not evaluate(model, documents, method=paper).reliable.any()
    with pytest.raises(ValueError, match="empty"):
        evaluate(load(newsgroups, "gibbs-200", "panel")[0], documents, method=paper)


@quiet
def test_the_quick_setting_marks_the_runs_that_missed_a_mode(newsgroups):
    model, documents, truth, _ = load(newsgroups, "gibbs-200", "panel")
    quick, marked = methods.SequentialMonteCarlo(16, 1), []
    for seed in range(10):
        result = evaluate(model, documents, method=quick, random_state=seed)
        wrong = abs(result.log_likelihood - truth) > np.maximum(2, 4 * result.std_error)
        marked.extend(~result.reliable[wrong])
        assert result.reliable.mean() > 0.3
    assert len(marked) > 20
    assert np.mean(marked) >= 0.9
