"""The kinds of file that a document becomes. Each one's library is loaded only when it is asked for."""

from collections.abc import Callable

from mai.exports.document import Document
from mai.text import Translator


def render(
    document: Document, kind: str, t: Translator, progress: Callable[[int, int], object] | None = None
) -> bytes:
    """`kind` is pptx, xlsx or html. Only slides take long enough to report their progress."""
    if kind == "pptx":
        from mai.exports.slides import to_pptx

        return to_pptx(document, t, progress)
    if kind == "xlsx":
        from mai.exports.workbook import to_workbook

        return to_workbook(document, t)
    from mai.exports.web_page import to_html

    return to_html(document, t)
