"""The benchmark's folder: test documents, four models and reference values."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import scipy.sparse

from ldaeval import TopicModel

from .build import MODELS


class Reference(NamedTuple):
    rows: np.ndarray
    documents: scipy.sparse.csr_matrix
    truth: np.ndarray
    error: np.ndarray


class Data:
    def __init__(self, folder):
        self.folder = folder
        self.test = scipy.sparse.load_npz(folder / "test.npz")
        real = folder / "real.npz"
        self.real = scipy.sparse.load_npz(real) if real.exists() else self.test
        self.lengths = np.asarray(self.test.sum(axis=1)).ravel()
        self.saved = {name: dict(np.load(folder / f"{name}.npz")) for name in MODELS}
        self.models = {
            name: TopicModel(s["topic_word"], s["alpha"]) for name, s in self.saved.items()
        }
        self._table = pd.read_csv(folder / "reference.csv")

    def reference(self, name, subset, size=None):
        table = self._table[(self._table["model"] == name) & (self._table["set"] == subset)][:size]
        rows, truth, error = (table[c].to_numpy() for c in ("row", "log_likelihood", "std_error"))
        return Reference(rows, self.test[rows], truth, error)
