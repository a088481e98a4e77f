import pickle

import pandas as pd
import pytest

from ldaeval import compare, select_n_topics, topic_quality


@pytest.fixture(params=["compare", "topic_quality", "select_n_topics"])
def table(request, model, lda, counts):
    if request.param == "compare":
        return compare({"true": model, "fitted": lda}, counts)
    if request.param == "topic_quality":
        return topic_quality(model, counts)
    return select_n_topics(lda, counts, [2], cv=2, refit=False).table


def test_a_narrow_terminal_shows_every_column(table, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    with pd.option_context("display.max_columns", 0):  # As in a terminal.
        assert set(table.columns) <= set(str(table).split())


def test_a_pickled_table_needs_only_pandas(table):
    table.attrs["note"] = "kept"
    saved = pickle.dumps(table)
    assert b"ldaeval" not in saved
    pd.testing.assert_frame_equal(table, pickle.loads(saved))
    assert pickle.loads(saved).attrs == table.attrs
