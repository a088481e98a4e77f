"""The entry point: exit statuses, one-line errors, and Ctrl-C."""

import multiprocessing
import os
import sys
import threading
import warnings
from collections.abc import Callable, Sequence
from typing import Any

from .arguments import build_parser

_MISTAKES = (ValueError, TypeError, OSError, ImportError, MemoryError)


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command, and give the exit status."""
    arguments = build_parser().parse_args(argv)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            report = _interruptibly(lambda: _run(arguments))
            report.deliver()
    except KeyboardInterrupt:
        _say("interrupted")
        for worker in multiprocessing.active_children():
            worker.kill()
        return 130
    except BrokenPipeError:  # The reader has gone, as `head` does. Leave quietly.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except _MISTAKES as error:
        _say(f"error: {_reason(error)}")
        return 1
    return 0


def run() -> None:
    """Be the ``ldaeval`` program."""
    status = main()
    if status == 130:
        os._exit(status)  # An orderly exit would wait for the work that was interrupted.
    sys.exit(status)


def _run(arguments: Any) -> Any:
    from .commands import COMMANDS

    return COMMANDS[arguments.command](arguments)


def _interruptibly(work: Callable[[], Any]) -> Any:
    """Work in another thread: Python sees Ctrl-C only between kernels, and one can run long."""
    outcome: dict[str, Any] = {}

    def attempt() -> None:
        try:
            outcome["value"] = work()
        except BaseException as error:
            outcome["error"] = error

    thread = threading.Thread(target=attempt, daemon=True)
    thread.start()
    while thread.is_alive():
        thread.join(0.1)
    if "error" in outcome:
        raise outcome["error"]
    return outcome["value"]


def _reason(error: Exception) -> str:
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}"
    return str(error) or type(error).__name__


def _show_warning(message: Any, *details: Any, **more: Any) -> None:
    _say(f"warning: {message}")


def _say(message: str) -> None:
    """Print one line, in which no text from a file can steer the terminal."""
    line = "".join(c if c.isprintable() else "?" for c in " ".join(message.split()))
    print(f"ldaeval: {line}", file=sys.stderr, flush=True)
