import numpy as np
from sklearn.feature_extraction.text import ENGLISH_STOP_WORDS, CountVectorizer


def test_the_bundled_corpus(union):
    assert union.counts.shape == (len(union.year), len(set(union.vocabulary))) == (5744, 3904)
    assert (union.year.min(), union.year.max()) == (1901, 1981)
    assert union.counts.getnnz(axis=1).min() > 0
    assert not ENGLISH_STOP_WORDS & set(union.vocabulary)


def test_words_and_years_line_up_with_the_counts(union):
    atomic = union.counts[:, np.flatnonzero(union.vocabulary == "atomic")]
    assert union.year[atomic.nonzero()[0]].min() == 1946


def test_the_texts_give_the_counts(union):
    vectorizer = CountVectorizer(stop_words="english", token_pattern=r"\b[a-z]{3,}\b", min_df=10)
    assert (vectorizer.fit_transform(union.texts) != union.counts).nnz == 0
    assert list(vectorizer.get_feature_names_out()) == list(union.vocabulary)
    assert isinstance(union.texts, list)
    assert min(len(text.split()) for text in union.texts) == 50
