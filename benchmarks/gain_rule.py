"""The number of topics to read: `binary=True` with `rule="gain"`, and a consensus of fits."""

from itertools import permutations, product

import numpy as np
import scipy.sparse
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.model_selection import train_test_split

import ldaeval
from ldaeval._app.exploring.training import QUICK_SWEEPS, default_repeats
from ldaeval._choosing.selection.baselines import shuffle_tokens

from .search import lee

SEEDS = range(5)
N_WORDS = 3000
MEAN_LENGTH = 60
REPEATED_SHARE = 0.3
N_POOLED = 10
FULL_SWEEPS = ldaeval.TomotopyLDA().iterations


def plant(n_topics, seed, *, with_repeats):
    """Draw from LDA. With repeats, each document also dwells on five words of its own."""
    rng = np.random.default_rng([n_topics, seed])
    zipf = 1 / np.arange(10, N_WORDS + 10)
    topics = rng.dirichlet(150 * zipf / zipf.sum(), n_topics)
    rows = []
    for _ in range(max(400, 20 * n_topics)):
        shares = rng.dirichlet(np.full(n_topics, 1 / n_topics)) @ topics
        if with_repeats:
            own = rng.multinomial(5, shares) / 5
            shares = (1 - REPEATED_SHARE) * shares + REPEATED_SHARE * own
        rows.append(rng.multinomial(rng.poisson(MEAN_LENGTH), shares))
    counts = np.array(rows)
    return scipy.sparse.csr_array(counts[:, counts.any(axis=0)])


def counted(tokens):
    return scipy.sparse.csr_array(CountVectorizer(analyzer=list).fit_transform(tokens))


def bundled():
    texts = ldaeval.datasets.load_state_of_the_union().texts
    return counted(ldaeval.TextCleaner().fit_transform(texts))


def real_corpora():
    texts = ldaeval.datasets.load_state_of_the_union().texts
    cleaner = ldaeval.TextCleaner()
    first_sentences = [text.partition(". ")[0] for text in texts[::4]]
    return {
        "Lee": counted(lee()),
        "60 of Lee's articles": counted(lee()[::5]),
        "every eighth paragraph": counted(cleaner.fit_transform(texts[::8])),
        "first sentences": counted(cleaner.fit_transform(first_sentences)),
    }


def choose(X, seed, report, sweeps=FULL_SWEEPS):
    return ldaeval.select_n_topics(
        ldaeval.TomotopyLDA(iterations=sweeps),
        X,
        n_repeats=default_repeats("gain"),
        binary=True,
        rule="gain",
        refit=False,
        random_state=seed,
        checkpoint=report.folder / "cache" / "fits",
    )


def choices(selections):
    return ", ".join(str(selection.best_n_topics) for selection in selections)


def planted(report):
    report.head("planted", "repeats", "sweeps", "chosen", "right, of 5", "mean fits")
    cases = product((5, 10, 20, 80), (False, True), (FULL_SWEEPS, QUICK_SWEEPS))
    for n_topics, with_repeats, sweeps in cases:
        selections = [
            choose(plant(n_topics, seed, with_repeats=with_repeats), seed, report, sweeps)
            for seed in SEEDS
        ]
        n_right = sum(selection.best_n_topics == n_topics for selection in selections)
        right = report.target(f"{n_topics} planted topics", n_right, 4)
        n_fits = np.mean([selection.table["n_fits"].sum() for selection in selections])
        report.row(n_topics, with_repeats, sweeps, choices(selections), right, n_fits)


def shuffled(report):
    report.head("corpus, with its tokens shuffled", "chosen", "no topics, of 5")
    for name, X in real_corpora().items():
        selections = [
            choose(shuffle_tokens(X, np.random.default_rng(seed)), seed, report) for seed in SEEDS
        ]
        n_right = sum(selection.best_n_topics == 1 for selection in selections)
        report.row(name, choices(selections), report.target(f"{name}, shuffled", n_right, 5))


def plausible(report):
    """See how often one seed's plausible values hold another seed's choice."""
    report.head("corpus", "chosen", "mean plausible values", "held, of 20")
    everywhere = []
    cases = [(name, X, FULL_SWEEPS) for name, X in real_corpora().items()]
    cases.append(("bundled", bundled(), QUICK_SWEEPS))
    for name, X, sweeps in cases:
        selections = [choose(X, seed, report, sweeps) for seed in SEEDS]
        held = [
            theirs.best_n_topics in ours.plausible_n_topics
            for ours, theirs in permutations(selections, 2)
        ]
        size = np.mean([len(selection.plausible_n_topics) for selection in selections])
        report.row(name, choices(selections), size, sum(held))
        everywhere += held
    report.say(f"\nIn all: {report.target('plausible values', np.mean(everywhere), 0.9)}")


def pooling(report):
    """Make two consensus models that share no fit, on four fifths of the documents."""
    report.head("corpus", "perplexity: fits", "consensus", "ratio", "recur: fits", "consensus")
    corpora = real_corpora()
    del corpora["60 of Lee's articles"]
    corpora["bundled"] = bundled()
    for name in list(corpora):
        corpora[f"{name}, shuffled"] = shuffle_tokens(corpora[name], np.random.default_rng(0))
    for name, X in corpora.items():
        training, test = train_test_split(X, test_size=0.2, random_state=0)
        fits = [
            ldaeval.TomotopyLDA(20, random_state=seed).fit(training) for seed in range(2 * N_POOLED)
        ]
        pools = [ldaeval.consensus(fits[:N_POOLED]), ldaeval.consensus(fits[N_POOLED:])]
        alone = np.mean([ldaeval.evaluate(fit, test).perplexity for fit in fits[:N_POOLED]])
        pooled = ldaeval.evaluate(pools[0], test).perplexity
        ratio = report.target(f"the consensus of {name}", pooled / alone, high=1)
        recurring = share_that_recurs(pools)
        if "shuffled" in name:
            recurring = report.target(f"recurrence in {name}", recurring, high=0.05)
        report.row(name, alone, pooled, ratio, share_that_recurs(fits), recurring)


def share_that_recurs(models):
    return float(ldaeval.topic_stability(models)["recurrence"].mean())
