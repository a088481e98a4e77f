"""Finding the documents that a candidate could not tell apart."""

import hashlib
from collections import Counter
from collections.abc import Hashable, Iterable

import numpy as np
import scipy.sparse

from .._adapters.steps import Step
from .._batching.batches import document_keys
from .._documents.blocks import Block
from .._documents.documents import Documents
from .._documents.pipelines import vectorizer_inputs
from .._numerics.hashing import scramble
from .._utils.typing import Sparse


def contents(documents: Documents, steps: list[Step]) -> list[Hashable]:
    """Give a key for each document, which its copies share. Empty ones are no copies."""
    if documents.is_matrix and documents.n_documents:
        blocks = documents.blocks(check=False)  # Steps may take fractions.
        counts = scipy.sparse.vstack(list(map(_as_sparse, blocks)), format="csr")
        counts.data = counts.data.view(np.uint64)
        keys = document_keys(counts, scramble(np.arange(counts.shape[1], dtype=np.uint64)))
        return [key or -row - 1 for row, key in enumerate(keys.tolist())]
    bags = zip(*_token_streams(documents, steps), strict=True)
    return [_digest(parts) or row for row, parts in enumerate(bags)]


def _token_streams(documents: Documents, steps: list[Step]) -> list[Iterable[list[str]]]:
    """Split raw text as the vectorizers will, or else take each row as it stands."""
    inputs = vectorizer_inputs(rows := documents.rows, steps, fit=True)
    inputs = [(v, texts) for v, texts in inputs if getattr(v, "input", "") != "file"]
    if streams := [map(v.build_analyzer(), texts) for v, texts in inputs]:
        return list(streams)
    rows = rows.to_numpy() if hasattr(rows, "columns") else rows
    return [([repr(row.tolist() if hasattr(row, "tolist") else row)] for row in rows)]


def _as_sparse(block: Block) -> Sparse:
    parts = block.counts.astype(np.float64), block.ids.copy(), block.starts
    matrix = scipy.sparse.csr_array(parts, shape=(len(block.starts) - 1, block.width))
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix


def _digest(streams: tuple[list[str], ...]) -> bytes | None:
    bags = [sorted(Counter(map(str, tokens)).items()) for tokens in streams]
    return hashlib.blake2b(ascii(bags).encode(), digest_size=16).digest() if any(bags) else None
