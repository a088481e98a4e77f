"""The intervals, the findings and their wording, on topics that share no word."""

import numpy as np
import pandas as pd
import pytest

from ldaeval import TopicModel, simulate, topic_prevalence
from ldaeval._documents.documents import as_documents
from ldaeval._documents.reading import read
from ldaeval._topics.prevalence.estimates import Errors, Estimates
from ldaeval._topics.prevalence.findings import middle, surest_pairs
from ldaeval._topics.prevalence.intervals import difference_limits, limits
from ldaeval._topics.prevalence.measure import measure_prevalence

WORDS = [f"{stem}{number}" for stem in ("tax", "war", "farm") for number in range(30)]
MODEL = TopicModel(np.kron(np.eye(3), 1 / np.arange(10, 40)), 1.0, WORDS)


def corpus(means, size, seed=0):
    rng = np.random.default_rng(seed)
    groups = [TopicModel(MODEL.topic_word, 3 * np.array(mean)) for mean in means]
    return np.vstack([simulate(group, [20] * size, random_state=rng).toarray() for group in groups])


def known(proportions, units=None, concentration=2.0):
    """Give the estimates for groups of documents whose proportions are known."""
    n_groups, size, _ = proportions.shape
    if units is None:
        units = np.arange(n_groups * size).reshape(n_groups, size)
    means = proportions.mean(axis=1)
    influences = (proportions - means[:, None]) / size
    errors = list(map(Errors.of, influences, units))
    std_error = np.array([np.linalg.norm(each.parts, axis=0) for each in errors])
    sizes = np.full(n_groups, size)
    no_pull = np.zeros_like(means)
    return Estimates(means, std_error, no_pull, sizes, sizes.astype(float), concentration, errors)


@pytest.mark.parametrize("size", [5, 30, 300])
def test_intervals_hold_rare_topics_in_small_groups(size):
    proportions = np.random.default_rng(0).dirichlet(np.full(20, 0.1), (200, size))
    lower, upper = limits(known(proportions), 0.05)
    covered = (lower <= 0.05) & (upper >= 0.05)
    assert covered.mean() > 0.95 - 3 * np.sqrt(0.05 * 0.95 / covered.size)
    assert lower.min() >= 0
    assert upper.max() <= 1


def test_the_far_tails_hold_for_all_the_topics_together():
    proportions = np.random.default_rng(0).dirichlet(np.full(20, 0.1), (1000, 100))
    lower, upper = limits(known(proportions), 0.05 / 20)
    missed = ((lower > 0.05) | (upper < 0.05)).any(axis=1)
    assert missed.mean() < 0.05 + 3 * np.sqrt(0.05 * 0.95 / len(missed))


def test_a_large_groups_interval_is_the_normals():
    estimates = known(np.random.default_rng(0).dirichlet([1, 1], (1, 20_000)))
    lower, upper = limits(estimates, 0.1)
    np.testing.assert_allclose((upper - lower) / 2, 1.645 * estimates.std_error, rtol=0.02)


def test_a_stricter_level_never_narrows_an_interval():
    estimates = known(np.random.default_rng(0).dirichlet(np.full(20, 0.1), (30, 5)))
    estimates.n_effective[:15] = 1.5
    lowers, uppers = np.stack([limits(estimates, miss) for miss in (0.5, 0.05, 1e-3, 1e-7)], 1)
    assert (np.diff(lowers, axis=0) <= 1e-12).all()
    assert (np.diff(uppers, axis=0) >= -1e-12).all()


@pytest.mark.parametrize("n_groups", [2, 6])
def test_groups_that_are_alike_seldom_give_a_finding(n_groups):
    rng = np.random.default_rng(0)
    trials = rng.dirichlet(np.full(10, 0.2), (60, n_groups, 200))
    n_false = sum(bool(surest_pairs(known(each), "abcdef", 0.05)) for each in trials)
    assert n_false <= 60 * 0.05 + 3 * np.sqrt(60 * 0.05 * 0.95)


def test_a_difference_within_units_has_the_paired_error():
    rng = np.random.default_rng(0)
    before = rng.uniform(0.2, 0.7, 5000)
    after = before + rng.normal(0.05, 0.05, 5000)
    proportions = np.array([[after, 1 - after], [before, 1 - before]]).transpose(0, 2, 1)
    estimates = known(proportions, np.tile(np.arange(5000), (2, 1)))
    first, second = np.array([[0], [1]])
    lower, upper = difference_limits(estimates, limits(estimates, 0.05), 0, first, second)
    paired = (after - before).std(ddof=1) / np.sqrt(5000)
    assert (upper - lower).item() / 2 == pytest.approx(1.96 * paired, rel=0.08)


def test_authors_who_span_the_labels_make_a_small_change_sure():
    firsts = np.arange(100, 900, 8)
    firsts = np.concatenate([firsts, firsts + 35])
    counts = np.column_stack([firsts, 1000 - firsts])
    model = TopicModel(np.eye(2), 1.0)
    by = np.repeat(["before", "after"], 100)
    assert topic_prevalence(model, counts, by).attrs["findings"] == []
    paired = topic_prevalence(model, counts, by, groups=np.tile(np.arange(100), 2))
    high = {finding["topic"]: finding["high_label"] for finding in paired.attrs["findings"]}
    assert high == {0: "after", 1: "before"}


def test_the_verdict_names_the_topics_the_labels_and_the_size():
    counts = corpus([[0.6, 0.1, 0.3], [0.35, 0.35, 0.3], [0.1, 0.6, 0.3]], 60)
    table = topic_prevalence(MODEL, counts, np.repeat(["north", "east", "south"], 60))
    tax, war = sorted(table.attrs["findings"], key=lambda finding: finding["topic"])
    assert (tax["topic"], tax["high_label"], tax["low_label"]) == (0, "north", "south")
    assert (war["topic"], war["high_label"], war["low_label"]) == (1, "south", "north")
    assert tax["high"] == table.loc[("north", 0), "prevalence"]
    assert tax["lower"] < 0.5 < tax["upper"]
    verdict = table.attrs["verdict"]
    assert verdict.startswith("2 of the 3 topics surely differ")
    points = 100 * (tax["high"] - tax["low"])
    assert f"Topic 0 (tax0, tax1, tax2, tax3) differs by {points:.1f} points" in verdict
    assert f'{100 * tax["high"]:.1f}% for "north"' in verdict
    assert "take the topics as given" in verdict


def test_a_trend_is_found_among_years_that_are_each_too_small():
    shares = np.linspace(0.05, 0.65, 40)
    counts = corpus([[share, 0.7 - share, 0.3] for share in shares], 3)
    reading = read(MODEL, as_documents(counts))
    years = np.arange(1950, 1990).repeat(3)
    prevalence = measure_prevalence(reading, years, periods=None)
    assert prevalence.table["lower"].isna().all()
    assert {each.topic: each.kind for each in prevalence.findings} == {0: "rose", 1: "fell"}
    halves = topic_prevalence(MODEL, counts, years >= 1970)["prevalence"]
    (rise,) = (line for line in prevalence.table.attrs["verdict"].splitlines() if " rose " in line)
    early, late = 100 * halves.xs(0, level="topic")
    assert rise.endswith(f"{early:.1f}% in 1950 to 1969, and {late:.1f}% in 1970 to 1989.")
    assert '"1950", "1951"' in prevalence.notes[-2]
    assert "and 32 more" in prevalence.notes[-2]


def test_a_peak_in_the_middle_differs_and_is_no_trend():
    flat = [0.1, 0.45, 0.45]
    peak = [0.7, 0.15, 0.15]
    rating = pd.Series(np.arange(1, 5).repeat(40), name="rating")
    table = topic_prevalence(MODEL, corpus([flat, peak, peak, flat], 40), rating)
    assert {finding["kind"] for finding in table.attrs["findings"]} == {"differs"}
    assert "% for rating " in table.attrs["verdict"]


def test_no_finding_is_told_apart_from_no_test():
    counts = corpus([[0.3, 0.3, 0.4]], 40)
    assert "No topic surely" in topic_prevalence(MODEL, counts, ["a", "b"] * 20).attrs["verdict"]
    lopsided = topic_prevalence(MODEL, counts, ["a"] * 37 + ["b"] * 3)
    assert "No difference can be tested" in lopsided.attrs["verdict"]
    assert "differ" not in topic_prevalence(MODEL, counts).attrs["verdict"]


def test_a_long_verdict_gives_only_the_numbers_of_the_less_sure_topics():
    rng = np.random.default_rng(0)
    means = np.repeat([[9] * 4 + [1] * 4, [1] * 4 + [9] * 4], 40, axis=0) / 40
    table = topic_prevalence(TopicModel(np.eye(8), 5.0), rng.multinomial(50, means), means[:, 0])
    lines = table.attrs["verdict"].splitlines()
    assert len(table.attrs["findings"]) == 8
    assert sum(line.startswith("Topic ") for line in lines) == 5
    assert lines[-2].startswith("Also ")


def test_the_halves_are_as_equal_in_documents_as_can_be():
    assert middle(np.array([1, 1, 1, 10, 12])) == 4
    assert middle(np.array([100, 1, 1])) == 1
    assert middle(np.array([1, 1, 100])) == 2
