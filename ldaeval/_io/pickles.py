"""Models saved by gensim, joblib or pickle. Loading one runs whatever code it holds."""

import re
from pathlib import Path
from typing import Any

from .._adapters.kinds import is_a
from .decoding import plain_name, problem

# Binary pickles, text pickles, and the zlib, lz4 and lzma wrappers of joblib.
_STARTS = re.compile(
    rb"\x80[\x02-\x05]|c[\w.]+\n\w+\n|\([dl]p0\n|x[\x01\x5e\x9c\xda]|\x04\x22\x4d\x18|\x5d\x00\x00"
)


def is_pickle(path: Path, start: bytes) -> bool:
    """Recognise a pickle by its first bytes or its name."""
    return bool(_STARTS.match(start)) or plain_name(path).endswith((".pkl", ".pickle", ".joblib"))


def read_pickle(path: Path, allow_pickle: bool) -> Any:
    """Load the object, with the side files that gensim keeps beside it."""
    if not allow_pickle:
        raise problem(
            path,
            None,
            "this is a pickle, as gensim and joblib save them, and loading one can run any code. "
            "If you trust its source, pass allow_pickle=True (--allow-pickle).",
        )
    import joblib

    try:
        loaded = joblib.load(path)
        return type(loaded).load(str(path)) if _has_side_files(loaded) else loaded
    except Exception as error:  # Unpickling can raise anything.
        raise problem(
            path, None, f"the pickle does not load ({type(error).__name__}: {error})."
        ) from error


def _has_side_files(loaded: Any) -> bool:
    if not is_a(loaded, "gensim", "SaveLoad"):
        return False
    own = vars(loaded)
    apart = [*own.get("__numpys", ()), *({"state"} & set(own.get("__ignoreds", ())))]
    inner = [own.get(name) for name in own.get("__recursive_saveloads", ())]
    return any(own.get(name) is None for name in apart) or any(map(_has_side_files, inner))
