"""The ``--report`` option. Its machinery is imported only when it is used."""

from argparse import Namespace
from typing import TYPE_CHECKING

from .._documents.documents import Documents
from .._evaluation import Settings

if TYPE_CHECKING:
    from .._report.write import Report


def check_report(arguments: Namespace) -> None:
    """Refuse the options before any work."""
    if arguments.report is not None:
        from .._report.write import check_report_path

        check_report_path(arguments.report)
    elif arguments.no_documents:
        raise ValueError("--no-documents is about the report. Add --report FILE.html, or drop it.")


def report(arguments: Namespace, documents: Documents, settings: Settings) -> "Report":
    """Prepare the report that the options ask for."""
    from .._report.write import Report

    return Report(arguments.report, documents, settings, arguments.line, not arguments.no_documents)
