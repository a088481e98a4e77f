"""`fold_params`: settings that hold on the folds, and not for the final model."""

import numpy as np
import pytest
from sklearn.pipeline import make_pipeline

from ldaeval import TextCleaner, TomotopyLDA, select_n_topics

THEMES = [[f"{stem}{end}" for end in "abcdefghij"] for stem in ("war", "tax", "oil")]
_RNG = np.random.default_rng(0)
TOKENS = [_RNG.choice(THEMES[row % 3], 12).tolist() for row in range(30)]
SHORT = {"iterations": 2}


def choose(iterations, **options):
    return select_n_topics(TomotopyLDA(iterations=iterations), TOKENS, [3], cv=2, **options)


@pytest.mark.parametrize("consensus", [None, 2])
def test_the_folds_are_those_of_a_short_trainer_and_the_model_that_of_a_long_one(consensus):
    mixed = choose(30, fold_params=SHORT, consensus=consensus)
    short = choose(2, consensus=consensus)
    long = choose(30, consensus=consensus)
    assert mixed.table["per_token"][3] == short.table["per_token"][3] != long.table["per_token"][3]
    assert np.array_equal(mixed.model.topic_word, long.model.topic_word)
    assert not np.array_equal(mixed.model.topic_word, short.model.topic_word)


def test_the_verdict_says_so_only_if_there_are_any():
    assert "were trained with iterations=2" in repr(choose(30, fold_params=SHORT))
    assert "were trained with" not in repr(choose(30, fold_params={}))


def test_a_checkpoint_does_not_take_short_fits_for_long_ones(tmp_path):
    choose(30, fold_params=SHORT, checkpoint=tmp_path)
    resumed = choose(30, checkpoint=tmp_path)
    assert resumed.table["per_token"][3] == choose(30).table["per_token"][3]


def test_a_pipeline_takes_its_own_names_and_is_left_as_it_was():
    pipeline = make_pipeline(TextCleaner(min_df=1), TomotopyLDA(iterations=30))
    texts = [" ".join(words) for words in TOKENS]
    params = {"tomotopylda__iterations": 2}
    selection = select_n_topics(pipeline, texts, [3], cv=2, fold_params=params)
    assert selection.best_estimator[-1].iterations == pipeline[-1].iterations == 30


def test_mistakes_are_named():
    with pytest.raises(ValueError, match="Did you mean 'iterations'"):
        choose(30, fold_params={"iteration": 2})
    with pytest.raises(ValueError, match="Did you mean 'tomotopylda__iterations'"):
        select_n_topics(make_pipeline(TomotopyLDA()), TOKENS, [3], fold_params=SHORT)
    with pytest.raises(TypeError, match="fold_params must be a dict"):
        choose(30, fold_params=100)
