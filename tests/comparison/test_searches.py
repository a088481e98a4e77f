import numpy as np
import pytest
import scipy.stats
from sklearn.decomposition import LatentDirichletAllocation
from sklearn.experimental import enable_halving_search_cv  # noqa: F401
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.model_selection import GridSearchCV, HalvingGridSearchCV, ShuffleSplit
from sklearn.pipeline import make_pipeline

from ldaeval import LDAEvaluator, compare, gain_scorer, likelihood_scorer
from ldaeval.plots import ComparisonDisplay, PerplexityDisplay


def search(counts, seed=0, grid=(1, 4), kind=GridSearchCV, **options):
    lda = LatentDirichletAllocation(max_iter=2, random_state=seed)
    options = {"scoring": likelihood_scorer(), "cv": 3} | options
    return kind(lda, {"n_components": list(grid)}, **options).fit(counts)


@pytest.mark.parametrize("cv", [2, 4])
def test_errors_are_students_over_the_folds(counts, cv):
    fitted = search(counts, cv=cv)
    table = compare(fitted)
    folds = np.array([fitted.cv_results_[f"split{i}_test_score"] for i in range(cv)])
    test = scipy.stats.ttest_rel(folds.T[1 - fitted.best_index_], folds.T[fitted.best_index_])
    low, high = test.confidence_interval()
    assert table.index[0] == f"n_components={fitted.best_params_['n_components']}"
    assert table.iloc[1][["p_worse", "margin"]].tolist() == pytest.approx(
        [1 - test.pvalue / 2, (high - low) / 2]
    )
    display = PerplexityDisplay.from_search(fitted)
    band = display.ax_.collections[0].get_paths()[0].vertices[:, 1]
    assert band.max() == pytest.approx(table["perplexity"].iloc[1] * np.exp((high - low) / 2))


def test_a_fixed_seed_is_named(counts):
    assert "fixed seed" in repr(compare(search(counts)))
    assert "fixed seed" in PerplexityDisplay.from_search(search(counts)).ax_.get_title()
    assert "luck" not in repr(compare(search(counts, seed=None)))
    assert "One split" in repr(compare(search(counts, None, cv=ShuffleSplit(1, random_state=0))))
    wrapped = GridSearchCV(LDAEvaluator(), {"estimator__max_iter": [1, 2]}, cv=2).fit(counts)
    assert "fixed seed" in repr(compare(wrapped))


def test_splits_that_overlap_widen_the_error(counts):
    splitter = ShuffleSplit(4, test_size=0.2, random_state=0)
    known, hidden = (compare(search(counts, cv=cv)) for cv in (splitter, [*splitter.split(counts)]))
    assert known["margin"].iloc[1] == pytest.approx(hidden["margin"].iloc[1] * 2**0.5)


def test_the_rounds_of_a_halving_search_are_not_mixed(counts):
    fitted = search(counts, 0, [1, 2, 3, 4], HalvingGridSearchCV, factor=2, random_state=0)
    results = fitted.cv_results_
    expected = np.sort(np.exp(-results["mean_test_score"][results["iter"] == 1]))
    assert fitted.n_candidates_ == [4, 2, 1]
    assert np.sort(PerplexityDisplay.from_search(fitted).perplexity) == pytest.approx(expected)
    assert compare(fitted)["perplexity"].tolist() == pytest.approx(expected)
    assert "Round 1" in repr(compare(fitted))


@pytest.mark.filterwarnings("ignore::sklearn.exceptions.FitFailedWarning", "ignore:One or more")
def test_a_failed_candidate_comes_last(counts):
    table = compare(search(counts, grid=[-1, 2, 3]))
    assert (table.index[-1], table["plausible"].iloc[-1]) == ("n_components=-1", False)
    assert ComparisonDisplay.from_comparison(table).ax_.texts[0].get_text() == "no score"


@pytest.mark.filterwarnings("ignore:The same documents")
def test_a_search_over_vocabularies(texts):
    pipeline = make_pipeline(CountVectorizer(), LatentDirichletAllocation(3, max_iter=2))
    grid = {"countvectorizer__max_features": [5, 30]}
    with pytest.warns(UserWarning, match="varies the steps.*gain_scorer"):
        compare(GridSearchCV(pipeline, grid, scoring=likelihood_scorer(), cv=2).fit(texts))
    fitted = GridSearchCV(pipeline, grid, scoring=gain_scorer(), cv=2).fit(texts)
    assert compare(fitted)["gain"].iloc[0] == pytest.approx(fitted.best_score_)


def test_other_searches_are_refused(counts):
    with pytest.raises(ValueError, match="not the held-out likelihood"):
        compare(search(counts, scoring=None))
    with pytest.raises(ValueError, match="no cv_results_"):
        compare(GridSearchCV(LDAEvaluator(), {}))
    with pytest.raises(ValueError, match="Leave out X"):
        compare(search(counts), counts)
