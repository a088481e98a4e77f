"""Putting a file's name on what other code raises while reading it."""

import tokenize
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .decoding import FileProblem, problem

# What zipfile, numpy and scipy raise on damaged archives.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    tokenize.TokenError,
    ArithmeticError,
    EOFError,
    LookupError,
    OSError,
    RuntimeError,
    SyntaxError,
    TypeError,
)


@contextmanager
def naming(path: Path, *, archive: bool = False) -> Iterator[None]:
    """Turn a complaint about a file's contents into a `FileProblem`."""
    try:
        yield
    except (FileProblem, PermissionError):
        raise
    except ValueError as error:
        raise problem(path, None, str(error)) from None
    except _DAMAGE as error:
        if not archive:
            raise
        raise problem(path, None, f"it is truncated or damaged ({error}). Copy it again.") from None
