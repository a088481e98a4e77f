from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.decomposition import LatentDirichletAllocation
from sklearn.model_selection import GridSearchCV

from ldaeval import (
    LDAEvaluator,
    ReliabilityWarning,
    TopicModel,
    compare,
    evaluate,
    likelihood_scorer,
    select_n_topics,
)
from ldaeval.plots import ComparisonDisplay, DocumentDisplay, PerplexityDisplay


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.mark.filterwarnings("ignore:The best number of topics")
def test_perplexity_from_a_selection(counts):
    chosen = select_n_topics(LatentDirichletAllocation(max_iter=3), counts, [1, 3, 9], cv=2)
    _, ax = plt.subplots()
    assert chosen.plot(ax).ax_ is ax
    assert_allclose(ax.lines[0].get_xydata(), chosen.table["perplexity"].reset_index())
    assert ax.lines[-1].get_xdata() == [chosen.best_n_topics]


def test_perplexity_from_a_search(counts):
    lda, grid = (
        LatentDirichletAllocation(random_state=0),
        {"n_components": [2, 4], "max_iter": [1, 5]},
    )
    search = GridSearchCV(lda, grid, scoring={"ours": likelihood_scorer()}, refit="ours", cv=2).fit(
        counts
    )
    display = PerplexityDisplay.from_search(search)
    assert min(display.perplexity) == pytest.approx(np.exp(-search.best_score_))
    assert display.best_n_topics == search.best_params_["n_components"]
    search = GridSearchCV(LDAEvaluator(lda), {"estimator__n_components": [2, 4]}, cv=2).fit(counts)
    assert_allclose(
        PerplexityDisplay.from_search(search).perplexity,
        np.exp(-search.cv_results_["mean_test_score"]),
    )
    with pytest.raises(ValueError, match="not the held-out likelihood"):
        PerplexityDisplay.from_search(GridSearchCV(lda, grid, cv=2).fit(counts))


def test_names_stay_literal(model, lda, counts):
    name = r"$\broken{$ <b>"
    table = compare({name: model, "_hidden": lda}, counts)
    display = ComparisonDisplay.from_comparison(table)
    display.figure_.canvas.draw()  # As mathematics, the name would not parse.
    assert [label.get_text() for label in display.ax_.get_yticklabels()] == list(table.index)
    assert "<b>" not in table._repr_html_()


def test_infinite_differences_are_shown():
    with pytest.warns(UserWarning, match="-inf"):
        table = compare(
            {"a": TopicModel([[1, 0]], 1), "b": TopicModel([[1, 1]], 1)}, [[1, 1], [2, 0]]
        )
    assert "-inf" in ComparisonDisplay.from_comparison(table).ax_.texts[0].get_text()


def test_unreliable_documents_are_marked(model, counts):
    with pytest.warns(ReliabilityWarning):
        result = evaluate(model, counts, method="mc")
    for panel in DocumentDisplay.from_evaluation(result).ax_:
        sound, doubted = (points.get_offsets() for points in panel.collections)
        assert doubted[:, 0].tolist() == result.n_tokens[~result.reliable].tolist()
        assert len(sound) + len(doubted) == 39


@pytest.mark.parametrize(
    "lengths", [(7, 7), (20, 90), (12, 430), (1, 190), (1000, 1003), (900, 150_000), (1, 10**6)]
)
def test_length_labels_do_not_collide(lengths):
    result = evaluate(TopicModel([[1, 1]], 1), np.diag(lengths))
    display = DocumentDisplay.from_evaluation(result)
    display.figure_.canvas.draw()
    for panel in display.ax_:
        low, high = panel.get_xlim()
        boxes = [
            label.get_window_extent()
            for label in panel.get_xticklabels(which="both")
            if label.get_text() and low <= label.get_position()[0] <= high
        ]
        assert boxes
        assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
