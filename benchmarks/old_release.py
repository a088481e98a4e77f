"""Release 0.3, from this checkout's history, for the ratios against it."""

import os
import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).parent.parent
COMMIT = "a79ccc1"


def unpacked(report):
    """Give a folder that holds the older package."""
    folder = report.folder.resolve() / "cache" / COMMIT
    if not folder.exists():
        packed = subprocess.check_output(["git", "archive", COMMIT, "ldaeval"], cwd=CHECKOUT)
        folder.mkdir(parents=True)
        subprocess.run(["tar", "-x"], input=packed, cwd=folder, check=True)
    return folder


def run_python(release, arguments, folder, timeout=None):
    """Run Python in a folder, with the package that is in ``release``, and give what it prints."""
    return subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=folder,
        env={**os.environ, "PYTHONPATH": str(release)},
        capture_output=True,
        text=True,
        check=True,
        timeout=timeout,
    ).stdout
