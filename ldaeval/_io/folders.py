"""A corpus that is a folder, with a file for each document."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .._utils.warnings import warn
from .decoding import TextFile, confirm_guesses
from .files import first_bytes, plain_name, problem
from .reader import Reader
from .recognition import foreign
from .recognition.corpus import FORMATS

_CLUTTER = {"thumbs.db", "desktop.ini", "__macosx"}
_CORPUS_ENDINGS = tuple(ending for endings in FORMATS.values() for ending in endings)


class FolderReader(Reader):
    """Each file in the folder or below it is a document, in order of name. Hidden ones are not."""

    is_text = has_raw_text = True

    def __init__(self, folder: Path, encoding: str | None) -> None:
        self._folder, skipped = folder, list[str]()
        paths = sorted(_walk(folder, (folder.resolve(),), skipped), key=Path.as_posix)
        self._files = [_check(path, encoding) for path in paths]
        self.n_documents = len(self._files)
        self.n_empty = sum(file.is_blank for file in self._files)
        confirm_guesses(self._files)
        if skipped:
            more = f", and {len(skipped) - 5:,} more" if len(skipped) > 5 else ""
            warn(f"{folder}: skipped {', '.join(sorted(skipped)[:5])}{more}.")
        if tables := [path for path in paths if plain_name(path).endswith(_CORPUS_ENDINGS)]:
            warn(
                f"{folder}: {len(tables):,} files, such as {tables[0].name}, are named like "
                "corpora, and each is read as the text of one document. To read the documents "
                "inside one, pass that file."
            )

    def documents(self) -> Iterator[tuple[str, Any]]:
        """Give each file's text."""
        for file in self._files:
            yield file.path.relative_to(self._folder).as_posix(), "".join(file.blocks())


def _walk(folder: Path, parents: tuple[Path, ...], skipped: list[str]) -> Iterator[Path]:
    """Give the files, through links too. A folder that cannot be listed is an error."""
    for path in (folder / name for name in os.listdir(folder) if not name.startswith(".")):
        if path.name.lower() in _CLUTTER:
            skipped.append(f"{path.name} (the system's own)")
        elif path.is_file():
            yield path
        elif not path.is_dir():
            skipped.append(f"{path.name} (a broken link, a pipe or a device)")
        elif any(parent.is_relative_to(path.resolve()) for parent in parents):
            skipped.append(f"{path.name} (a link that leads back)")
        else:
            yield from _walk(path, (*parents, path.resolve()), skipped)


def _check(path: Path, encoding: str | None) -> TextFile:
    start = first_bytes(path)
    foreign.refuse_binary(path, start)
    if start.startswith((b"PK\x03\x04", b"PAR1\x15")):
        kind = "Parquet" if start.startswith(b"PAR1") else foreign.zip_format(path)
        raise problem(path, None, f"this is a whole corpus ({kind}), not a text. Pass it alone.")
    file = TextFile(path, encoding)
    file.check_as_document()
    return file
