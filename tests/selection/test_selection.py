import numpy as np
import pandas as pd
import pytest
from sklearn.decomposition import NMF, LatentDirichletAllocation
from sklearn.exceptions import FitFailedWarning
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.model_selection import KFold, ShuffleSplit
from sklearn.pipeline import make_pipeline

from ldaeval import (
    GensimLDA,
    LDAEvaluator,
    as_topic_model,
    evaluate,
    evaluate_completion,
    select_n_topics,
)
from ldaeval._selection.n_topics import _choose

any_end = pytest.mark.filterwarnings("ignore:The best number of topics")


def quick(**options):
    return LatentDirichletAllocation(max_iter=3, max_doc_update_iter=20, **options)


@pytest.mark.filterwarnings("ignore::ldaeval.ReliabilityWarning")
@pytest.mark.parametrize("trainer", [quick(), GensimLDA(passes=1)], ids=["sklearn", "gensim"])
def test_both_trainers_choose_an_interior_number(union, trainer):
    split = ShuffleSplit(1, test_size=0.2, random_state=0)
    assert (
        select_n_topics(trainer, union.counts, [2, 10, 80], cv=split, refit=False).best_n_topics
        == 10
    )


@any_end
@pytest.mark.parametrize("observed", [None, 0.5])
def test_the_table_pools_the_same_folds_for_every_number(counts, observed):
    chosen = select_n_topics(quick(), counts, [4, 2], cv=2, observed=observed)
    for k in (2, 4):
        runs = [
            evaluate_completion(
                quick(n_components=k, random_state=0).fit(counts[train]),
                counts[test],
                observed=observed or 0,
            )
            for train, test in KFold(2, shuffle=True, random_state=0).split(counts)
        ]
        expected = sum(run.total for run in runs) / sum(run.n_tokens.sum() for run in runs)
        assert chosen.table.loc[k, "per_token"] == pytest.approx(expected)
    assert (
        chosen.best_n_topics
        == chosen.table["perplexity"].idxmin()
        == chosen.best_estimator.n_components
    )
    assert chosen.table[["coherence", "diversity", "fit_time"]].notna().all(axis=None)
    assert evaluate(chosen.best_estimator, counts).n_tokens.sum() == counts.sum()
    assert "perplexity" in repr(chosen)


@any_end
def test_parallel_fits_on_raw_text(texts, capsys):
    pipeline = make_pipeline(CountVectorizer(), LDAEvaluator())
    serial = select_n_topics(pipeline, iter(texts), [2, 3], cv=2, progress=True)
    assert "/4" in capsys.readouterr().err
    parallel = select_n_topics(pipeline, pd.Series(texts), [2, 3], cv=2, n_jobs=2)
    assert serial.table["perplexity"].tolist() == pytest.approx(
        parallel.table["perplexity"].tolist()
    )
    assert as_topic_model(serial.best_estimator).n_topics == serial.best_n_topics


@any_end
def test_bags_of_words_keep_their_whole_vocabulary_in_every_fold(bags):
    rare = [*bags, [(45, 1)]]
    for trainer in (GensimLDA(passes=1), quick()):
        assert (
            as_topic_model(select_n_topics(trainer, rare, [2, 3], cv=2).best_estimator).n_words
            == 46
        )


@any_end
def test_a_model_chosen_on_tokens_can_score_tokens(tokens):
    for trainer in (GensimLDA(passes=1), quick(), LDAEvaluator()):
        best = select_n_topics(trainer, tokens, [2], cv=2).best_estimator
        assert evaluate(best, tokens).n_tokens.tolist() == list(map(len, tokens))


def test_a_best_at_the_end_warns(counts):
    with pytest.warns(UserWarning, match="end of the grid. Try more"):
        select_n_topics(quick(), counts, [1, 3], cv=2)


def test_the_one_standard_error_rule():
    columns = {
        "difference": [-0.3, -0.09, 0, -0.01],
        "difference_std_error": [0.1, 0.1, 0, 0.1],
        "error": "",
    }
    table = pd.DataFrame(columns, [2, 5, 10, 20]).eval("per_token = difference - 7")
    assert (_choose(table, "best"), _choose(table, "one-se")) == (10, 5)


class Fragile(LatentDirichletAllocation):
    def fit(self, X, y=None):
        if self.n_components == 3:
            raise MemoryError("<b>no room</b>")
        return super().fit(X)


@any_end
def test_a_failed_fit_does_not_lose_the_others(counts):
    with pytest.warns(FitFailedWarning, match="n_topics=3: MemoryError"):
        chosen = select_n_topics(Fragile(), counts, [2, 3, 4], cv=2)
    assert np.isfinite(chosen.table["perplexity"]).tolist() == [True, False, True]
    assert "&lt;b&gt;no room" in chosen._repr_html_()
    with pytest.raises(ValueError, match=r"Every fit failed.*no room"):
        select_n_topics(Fragile(), counts, [3], cv=2)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"n_topics": 5}, "must list"),
        ({"n_topics": [0, 2]}, "whole number"),
        ({"rule": "worst"}, "rule"),
        ({"cv": 1}, "cv"),
        ({"estimator": CountVectorizer()}, "no number of topics"),
        ({"estimator": NMF(max_iter=5000)}, "not a fitted LDA"),
        ({"X": np.full((9, 3), 0.5)}, "^Counts must be whole"),
    ],
)
def test_bad_arguments(counts, changes, message):
    with pytest.raises((ValueError, TypeError), match=message):
        select_n_topics(**{"estimator": quick(), "X": counts, "n_topics": [2], "cv": 2} | changes)
