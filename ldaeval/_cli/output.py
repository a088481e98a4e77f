"""What a command hands back: text to print, and files to write."""

import csv
import io
import json
import math
from argparse import Namespace
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

from .._documents.documents import Documents
from .._evaluation import Settings
from .._io.reader import Reader
from .._report.write import Report, check_report_path
from .._results import Evaluation
from .._selection.result import TopicSelection
from .._utils.atomic import atomic_write, check_writable
from .terminal import say, show

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "\uff1d", "\uff0b", "\uff0d", "\uff20")
_PER_DOCUMENT = ("log_likelihood", "std_error", "n_tokens", "n_unknown", "reliable")
_PLOT_FORMATS = ("png", "svg", "pdf")


@dataclass
class Output:
    """Files are written by the main thread, where Ctrl-C cleans up after itself."""

    text: str
    writers: list[Callable[[], None]] = field(default_factory=list)
    preface: str | None = None  #: For standard error: what was read.

    def deliver(self) -> None:
        """Write the files and print the text. A failure of either does not lose the other."""
        if self.preface:
            say(self.preface)
        try:
            for write in self.writers:
                write()
        finally:
            show(self.text)

    def add_plot(self, selection: TopicSelection, path: str | None) -> None:
        """Draw a selection into a file, if one is named."""
        if path is not None:
            self.writers.append(partial(_write_plot, selection, path))


def check_outputs(outputs: Iterable[str | None], read: Collection[Path] = ()) -> None:
    """Refuse, before any work, a file that cannot be written or that is needed for more.

    ``read`` has every file that was opened, and the corpus's folder if it is one.
    """
    taken: list[Path] = []
    for path in (Path(name) for name in outputs if name is not None):
        check_writable(path)
        if path.resolve() in taken or (path.is_file() and any(map(path.samefile, read))):
            raise ValueError(
                f"{path} is needed for more, and would be overwritten. Use another name."
            )
        if any(p.samefile(f) for f in read if f.is_dir() for p in path.resolve().parents):
            raise ValueError(
                f"{path} is in the corpus's folder, whose files are documents. Write it elsewhere."
            )
        taken.append(path.resolve())


def check_plot(path: str | None) -> None:
    """Refuse a plot's name that says no format."""
    if path is not None and Path(path).suffix[1:].lower() not in _PLOT_FORMATS:
        raise ValueError(f"{path}: a plot's name must end in .png, .svg or .pdf.")


def strict_json(value: object) -> str:
    """Write JSON that any parser takes: NaN and the infinities become null."""
    return json.dumps(_finite(value), indent=2, allow_nan=False)


def _finite(value: object) -> Any:
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_finite, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value


def write_per_document(path: str, evaluations: Mapping[str, Evaluation], reader: Reader) -> None:
    """Write a row for each document, and for each model if there are several."""
    several = len(evaluations) > 1
    with atomic_write(path) as stream:
        text = io.TextIOWrapper(stream, "utf-8", "backslashreplace", newline="")
        # Quoting all text keeps a semicolon in a name from starting a cell, in any locale.
        writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
        text.write(",".join(["model"] * several + ["document", "source", *_PER_DOCUMENT]) + "\r\n")
        for name, evaluation in evaluations.items():
            columns = [getattr(evaluation, column) for column in _PER_DOCUMENT]
            for row, (source, _) in enumerate(reader.documents()):
                values = [column[row].item() for column in columns]
                writer.writerow(map(_inert, [name] * several + [row, source, *values]))
        text.detach()


def _inert(cell: object) -> object:
    """Keep text from being taken for a formula by a spreadsheet."""
    if not isinstance(cell, str):
        return cell
    risky = cell.startswith(_FORMULA_STARTS) or cell.lstrip().startswith(_FORMULA_STARTS)
    return f"'{cell}" if risky else cell


def _write_plot(selection: TopicSelection, path: str) -> None:
    from matplotlib.figure import Figure

    figure = Figure((6.4, 4), layout="constrained")  # Without pyplot, no screen is needed.
    selection.plot(figure.subplots())
    with atomic_write(path) as stream:
        figure.savefig(stream, format=Path(path).suffix[1:].lower(), dpi=120)


def check_report(arguments: Namespace) -> None:
    """Refuse the report's options before any work."""
    if arguments.report is not None:
        check_report_path(arguments.report)
    elif arguments.no_documents:
        raise ValueError("--no-documents is about the report. Add --report FILE.html, or drop it.")


def report(arguments: Namespace, documents: Documents, settings: Settings) -> Report:
    """Prepare the report that the options ask for."""
    return Report(arguments.report, documents, settings, arguments.line, not arguments.no_documents)
