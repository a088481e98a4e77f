"""The one place where files are decompressed and decoded."""

import bz2
import codecs
import errno
import gzip
import io
import lzma
import os
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .._utils.warnings import warn

_BLOCK_BYTES = 1 << 20
_LONGEST_LINE = 200_000_000  # Characters: room for a document of the most tokens allowed.
_DECOMPRESSION_ERRORS = (EOFError, OSError, zlib.error, lzma.LZMAError)
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_ENCODING_ADVICE = "name its encoding with encoding= (--encoding), or save it as UTF-8"


class FileProblem(ValueError):
    """A file that cannot be read as what it claims to be."""


def problem(path: Path, line: int | None, message: str) -> FileProblem:
    """Make the error for a place in a file."""
    return FileProblem(f"{path}{'' if line is None else f', line {line}'}: {message}")


def excerpt(text: str) -> str:
    """Quote a little of a line for a message."""
    text = text.strip()
    return repr(text if len(text) <= 40 else text[:40] + "...")


def existing(path: str | os.PathLike[str]) -> Path:
    """Require a file or a folder. A pipe will not do, since files are read more than once."""
    found = Path(path)
    if not found.exists():
        raise FileNotFoundError(errno.ENOENT, "no such file or folder", str(path))
    if not (found.is_file() or found.is_dir()):
        raise problem(found, None, "this is a pipe or a device. Save its contents to a file.")
    return found


def plain_name(path: Path) -> str:
    """Give the file's name in lower case, without the ending of its compression."""
    return re.sub(r"\.(gz|bz2|xz)$", "", path.name.lower())


def open_bytes(path: Path) -> Any:
    """Open a file, decompressing it if its first bytes say so."""
    with path.open("rb") as stream:
        start = stream.read(10)
    if start.startswith(b"\x1f\x8b"):
        return gzip.open(path)
    if re.match(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", start):
        return bz2.open(path)
    return lzma.open(path) if start.startswith(b"\xfd7zXZ") else path.open("rb")


def first_bytes(path: Path, size: int = 4096) -> bytes:
    """Give the start of a file's contents."""
    with open_bytes(path) as stream:
        try:
            return bytes(stream.read(size))
        except _DECOMPRESSION_ERRORS as error:
            raise _damaged(path, 1, error) from None


def _damaged(path: Path, line: int, error: Exception) -> FileProblem:
    return problem(
        path, line, f"the compressed data is truncated or damaged ({error}). Copy it again."
    )


class TextFile:
    """A file that has been read through once, and so is known to be whole, and to be text.

    Without an ``encoding`` it goes by a byte-order mark, or else is UTF-8. A file that is not,
    but looks like Western European text, is read as Windows-1252, and `guess` says so.
    """

    def __init__(self, path: Path, encoding: str | None = None) -> None:
        self.path = path
        self.guess: str | None = None
        start = first_bytes(path)
        marked = next((name for mark, name in _MARKS.items() if start.startswith(mark)), None)
        self.encoding = marked or _known(encoding) or _unmarked_utf16(start) or "utf-8"
        line, ascii_so_far = self._scan()
        if line is None:
            return
        # Good UTF-8 before the bad byte means damage, and not another encoding.
        if encoding is None and self.encoding == "utf-8" and ascii_so_far:
            self.encoding = "cp1252"
            if self._scan()[0] is None and self._looks_western():
                self.guess = f"{path}, line {line}: not UTF-8, so read as Windows-1252"
                return
            self.encoding = "utf-8"
        raise self.problem(
            line, f"this is not valid {self.encoding}. If it is whole, {_ENCODING_ADVICE}."
        )

    def problem(self, line: int | None, message: str) -> FileProblem:
        """Make the error for a line of this file."""
        return problem(self.path, line, message)

    @contextmanager
    def open(self, newline: str | None = None) -> Iterator[io.TextIOWrapper]:
        """Open the decoded text."""
        with io.TextIOWrapper(open_bytes(self.path), self.encoding, newline=newline) as stream:
            yield stream

    def lines(self) -> Iterator[tuple[int, str]]:
        """Give each line that is not blank, stripped, with its number."""
        with self.open() as stream:
            for number, line in enumerate(stream, 1):
                # A mark can start any line of joined files, and DOS ended files with Ctrl-Z.
                if stripped := line.strip().strip("\ufeff\x1a"):
                    yield number, stripped

    def _scan(self) -> tuple[int | None, bool]:
        """Give the first line that does not decode, and whether all before it was ASCII."""
        decoder = codecs.getincrementaldecoder(self.encoding)()
        line, run, ascii_so_far = 1, 0, True
        with open_bytes(self.path) as stream:
            while True:
                try:
                    block = stream.read1(_BLOCK_BYTES)
                    text = decoder.decode(block, final=not block)
                except _DECOMPRESSION_ERRORS as error:
                    raise _damaged(self.path, line, error) from None
                except UnicodeDecodeError as error:
                    good = error.object[: error.start]
                    cut_short = not block and error.end == len(error.object) > error.start + 1
                    return line + good.count(
                        b"\n"
                    ), ascii_so_far and good.isascii() and not cut_short
                except UnicodeError:
                    return line, False
                if "\0" in text:
                    line += text[: text.index("\0")].count("\n")
                    raise self.problem(line, "this is binary data or a damaged file, not text.")
                last_break = max(text.rfind("\n"), text.rfind("\r"))
                run = len(text) - last_break if last_break >= 0 else run + len(text)
                if run > _LONGEST_LINE:
                    raise self.problem(
                        line, f"it is past the limit of {_LONGEST_LINE:,} characters."
                    )
                line, ascii_so_far = line + text.count("\n"), ascii_so_far and text.isascii()
                if not block:
                    return None, ascii_so_far

    def _looks_western(self) -> bool:
        """Western text has accents one or two at a time; other scripts give runs of them."""
        with self.open() as stream:
            sample = stream.read(_BLOCK_BYTES)
        runs = re.findall(r"[^\x00-\x7f]+", sample)
        mixed = re.search(r"[ÂÃ][\xa0-\xbf]|â€", sample)  # UTF-8, seen through this code page.
        return not mixed and sum(len(run) > 3 for run in runs) <= len(runs) / 10


def warn_of_guesses(files: list[TextFile]) -> None:
    """Say, once, that an encoding was guessed."""
    if guesses := [file.guess for file in files if file.guess]:
        others = f", as were {len(guesses) - 1:,} other files" if len(guesses) > 1 else ""
        warn(f"{guesses[0]}{others}. If that is wrong, {_ENCODING_ADVICE}.")


def read_text(path: Path, encoding: str | None = None) -> TextFile:
    """Check one text file, with a warning if its encoding is a guess."""
    file = TextFile(path, encoding)
    warn_of_guesses([file])
    return file


def _known(encoding: str | None) -> str | None:
    try:
        "".encode(encoding or "utf-8")
    except LookupError:
        raise ValueError(
            f"There is no text encoding {encoding!r}. Try 'utf-8' or 'cp1252'."
        ) from None
    return encoding


def _unmarked_utf16(start: bytes) -> str | None:
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 20 and min(even, odd) <= max(even, odd) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
