"""The arrays in a saved model. docs/files.md describes the format."""

import json
import math
import os
import zipfile
from collections.abc import Sequence
from typing import Any

import numpy as np

from .atomic import atomic_write
from .limits import MAX_MODEL_CELLS, check_limit, check_memory, check_model_size
from .splitting import DEFAULT_PATTERN, Splitting
from .typing import Floats

FORMAT_VERSION = 2
VERSION_KEY = "ldaeval_format_version"
_BEST_COMPRESSION = 1100  # Deflate cannot shrink anything by more than 1032 to 1.


def write_archive(
    path: str | os.PathLike[str],
    topic_word: Floats,
    alpha: Floats,
    words: Sequence[str] | None,
    splitting: Splitting | None,
) -> None:
    """Save a model's parts, in the oldest version that can hold them."""
    arrays: dict[str, Any] = {VERSION_KEY: 1, "topic_word": topic_word, "alpha": alpha}
    if words is not None:
        # numpy's own strings would pad every word to the longest, and drop trailing NULs.
        arrays["vocabulary"] = _as_bytes(list(words))
    if splitting is not None:
        rule = {
            "pattern": splitting.pattern or DEFAULT_PATTERN,
            "lowercase": splitting.lowercase is not False,
            "stop_words": sorted(splitting.stop_words or ()),
        }
        arrays |= {VERSION_KEY: 2, "splitting": _as_bytes(rule)}
    with atomic_write(path) as stream:
        np.savez_compressed(stream, **arrays)


def _as_bytes(value: object) -> np.ndarray:
    return np.frombuffer(json.dumps(value).encode("ascii"), np.uint8)


def read_archive(
    path: str | os.PathLike[str],
) -> tuple[Floats, Floats, list[str] | None, Splitting | None]:
    """Read a model's parts."""
    names = check_arrays(path, os.path.getsize(path))
    if VERSION_KEY not in names:
        raise ValueError(
            f"this .npz holds {sorted(names)} and was not saved by TopicModel.save. For plain "
            "arrays, use TopicModel(topic_word, alpha)."
        )
    with open(path, "rb") as stream, np.load(stream, allow_pickle=False) as arrays:
        version = int(arrays[VERSION_KEY].item())
        if version > FORMAT_VERSION:
            raise ValueError(
                f"it has format version {version}, from a newer ldaeval; this one reads up to "
                f"version {FORMAT_VERSION}. Upgrade ldaeval."
            )
        expected = {VERSION_KEY, "topic_word", "alpha", *["splitting"] * (version == 2)}
        if version < 1 or names - {"vocabulary"} != expected:
            raise ValueError(
                f"it is damaged or from a newer ldaeval: version {version} with the arrays "
                f"{sorted(names)}. Upgrade ldaeval, or copy the file again."
            )
        words = json.loads(arrays["vocabulary"].tobytes()) if "vocabulary" in names else None
        splitting = _read_splitting(arrays["splitting"].tobytes()) if version == 2 else None
        return arrays["topic_word"], arrays["alpha"], words, splitting


def _read_splitting(saved: bytes) -> Splitting:
    rule = json.loads(saved)
    pattern, lowercase, stop_words = rule["pattern"], rule["lowercase"], rule["stop_words"]
    if not (
        isinstance(pattern, str) and isinstance(lowercase, bool) and isinstance(stop_words, list)
    ):
        raise ValueError("it is damaged: its rule for splitting text is not one.")
    return Splitting(pattern, lowercase, frozenset(stop_words))


def check_arrays(file: Any, n_bytes: int) -> set[str]:
    """Name the arrays in an ``.npz``, refusing sizes that are absurd before numpy allocates."""
    with zipfile.ZipFile(file) as archive:
        for member in archive.infolist():
            with archive.open(member) as stream:
                first_version = np.lib.format.read_magic(stream) == (1, 0)
                read_header = (
                    np.lib.format.read_array_header_1_0
                    if first_version
                    else np.lib.format.read_array_header_2_0
                )
                shape, _, dtype = read_header(stream)
            if dtype.hasobject:
                raise ValueError(f"{member.filename} is a pickle, which could run code.")
            size = math.prod(shape)
            check_limit(size, MAX_MODEL_CELLS, "numbers in one array", "Is the file damaged?")
            room = min(member.file_size, _BEST_COMPRESSION * n_bytes)
            if size * dtype.itemsize > room:
                raise ValueError(f"it is damaged: {member.filename} is too short for {shape}.")
            _check_room(member.filename, shape, size * dtype.itemsize)
        return {name.removesuffix(".npy") for name in archive.namelist()}


def _check_room(name: str, shape: tuple[int, ...], n_bytes: int) -> None:
    if name == "topic_word.npy" and len(shape) == 2:
        check_model_size(shape[0], shape[1], copies=2)
    # Short words in JSON take twenty times their bytes. A sparse matrix has several arrays.
    factor = (
        20 if name in ("vocabulary.npy", "splitting.npy") else 1 if name == "topic_word.npy" else 4
    )
    check_memory(factor * n_bytes, f"its array {name}", "Use a smaller file, or one that streams.")
