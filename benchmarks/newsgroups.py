"""Build the newsgroup data from scikit-learn's download: python -m benchmarks.newsgroups FOLDER."""

import argparse
from pathlib import Path

from sklearn.datasets import fetch_20newsgroups
from sklearn.feature_extraction.text import CountVectorizer

from .build import build


def count():
    """Give the counts of the training and test posts, without their headers."""
    train, test = (
        fetch_20newsgroups(subset=subset, remove=("headers",), shuffle=False).data
        for subset in ("train", "test")
    )
    vectorizer = CountVectorizer(
        token_pattern=r"\b[a-z]{3,}\b",
        stop_words="english",
        min_df=10,
        max_df=0.3,
        max_features=10_000,
    )
    return vectorizer.fit_transform(train), vectorizer.transform(test)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.newsgroups", description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    if folder.exists():
        parser.error(f"{folder} exists. Name a new folder.")
    build(*count(), folder)
