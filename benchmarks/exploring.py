"""What `ldaeval explore` gives on real corpora, beside release 0.3, which chose by likelihood.

The bundled corpus and gensim's Lee corpus need no download. To add others, set LDAEVAL_CORPORA to
a folder of CSV files with the columns ``text`` and, where people have given categories, ``label``.
"""

import contextlib
import math
import os
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import pandas as pd
from gensim.test.utils import datapath
from sklearn.metrics import adjusted_mutual_info_score

import ldaeval

from .old_release import CHECKOUT, run_python, unpacked

LEAST_PATIENCE = 900  # Seconds for which the older release may always run.


def corpora():
    yield "bundled", pd.DataFrame({"text": ldaeval.datasets.load_state_of_the_union().texts})
    lee = Path(datapath("lee_background.cor")).read_text("utf-8").splitlines()
    yield "lee", pd.DataFrame({"text": lee})
    if "LDAEVAL_CORPORA" in os.environ:
        for path in sorted(Path(os.environ["LDAEVAL_CORPORA"]).glob("*.csv")):
            yield path.stem, pd.read_csv(path)


def warm_up(release):
    """Have its kernels compiled before anything is timed."""
    _, bundled = next(corpora())
    run(release, bundled[:300], seed=0)


def run(release, table, seed, patience=None):
    """Explore on one core. Give the model, its agreement with the categories, and the time.

    A run that is stopped after ``patience`` seconds has only a time.
    """
    with tempfile.TemporaryDirectory() as folder:
        table[["text"]].to_csv(Path(folder, "texts.csv"), index_label="row")
        options = ["--text-column", "text", "--jobs", "1", "--seed", str(seed), "--output", "out"]
        before = os.times()
        with contextlib.suppress(subprocess.TimeoutExpired):
            run_python(
                release, ["-m", "ldaeval", "explore", "texts.csv", *options], folder, patience
            )
        seconds = os.times().children_user - before.children_user
        if not Path(folder, "out", "model.npz").exists():
            return {"model": None, "agreement": math.nan, "seconds": seconds}
        model = ldaeval.load_model(Path(folder, "out", "model.npz"))
        main_topics = pd.read_csv(Path(folder, "out", "documents.csv"))["main_topic"].dropna()
    agreement = math.nan
    if "label" in table:
        agreement = adjusted_mutual_info_score(table["label"][main_topics.index], main_topics)
    return {"model": model, "agreement": agreement, "seconds": seconds}


def recurring(one, other):
    """Give the share of one model's topics that recur in the other."""
    return float(ldaeval.topic_stability([one, other])["recurrence"].mean())


def readable_models(report):
    release = unpacked(report)
    warm_up(release)
    warm_up(CHECKOUT)
    report.head(
        "corpus",
        "K by likelihood",
        "K to read, two seeds",
        "agreement with categories: by likelihood; to read",
        "topics that recur",
        "time against 0.3",
    )
    for name, table in corpora():
        first = report.cached(f"explore-{name}-0", partial(run, CHECKOUT, table, 0))
        second = report.cached(f"explore-{name}-1", partial(run, CHECKOUT, table, 1))
        seconds = (first["seconds"] + second["seconds"]) / 2
        patience = max(LEAST_PATIENCE, 3.3 * seconds)  # By then, a third is surely met.
        old = report.cached(f"explore-{name}-old", partial(run, release, table, 0, patience))
        models = [first["model"], second["model"]]
        # If the seeds choose different sizes, the larger model has topics that cannot recur.
        share = min(recurring(*models), recurring(*models[::-1]))
        least_share = 0.85 if name == "bundled" else 0.75
        ratio = seconds / old["seconds"]
        report.row(
            name,
            old["model"].n_topics if old["model"] else "stopped",
            f"{first['model'].n_topics}, {second['model'].n_topics}",
            f"{old['agreement']:.2f}; {first['agreement']:.2f}, {second['agreement']:.2f}",
            report.target(f"recurrence on {name}", share, low=least_share),
            report.target("explore's time", ratio, high=0.6) if name == "bundled" else ratio,
        )
