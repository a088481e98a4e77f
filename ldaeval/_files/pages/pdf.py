"""PDF files, through pypdfium2."""

from contextlib import closing
from pathlib import Path

from ..._base.limits import MAX_LINE, check_limit
from ..._base.optional import require
from ..files import open_bytes
from .errors import UnreadableError
from .layout import running_text


def read_pdf(path: Path) -> str:
    """Give the text of all the pages."""
    pdfium = require("pypdfium2", f"{path}: a PDF file")
    pages = []
    n_characters = 0
    try:
        with open_bytes(path) as stream, closing(pdfium.PdfDocument(stream)) as document:
            for page in document:
                with closing(page), closing(page.get_textpage()) as text:
                    n_on_page = text.count_chars()
                    n_characters += n_on_page
                    check_limit(n_characters, MAX_LINE, "characters in one document", "Split it.")
                    # Without a count, pypdfium2 4 warns and takes another route.
                    pages.append(text.get_text_range(count=n_on_page))
    except pdfium.PdfiumError as error:
        is_locked = "password" in str(error)  # pypdfium2 4 gives no code, only this text.
        raise UnreadableError(
            "needs a password" if is_locked else "is a PDF that is damaged"
        ) from None
    text = running_text(pages)
    if not text:
        raise UnreadableError("has no text, and may be a scan that needs OCR")
    return text
