"""The briefing: the priorities as a document."""

from mai.exports.briefing.area_map import map_pages
from mai.exports.briefing.areas import area_pages
from mai.exports.briefing.grid import grid_page, grid_pages
from mai.exports.briefing.notes import note_pages
from mai.exports.briefing.summary import summary_page
from mai.exports.document import Byline, Document, Page
from mai.present.priorities import Priorities
from mai.present.priority_tables import build_grid, figures_sheet
from mai.present.priority_words import scope_name, subject
from mai.text import Translator


def describe(priorities: Priorities, byline: Byline, t: Translator) -> Document:
    """Every figure comes from `priorities`, so what it hides stays hidden."""
    grid = build_grid(priorities, t)
    summary = summary_page(priorities, t)
    pages: list[Page] = [
        summary,
        *map_pages(priorities, grid, t),
        *grid_pages(priorities, grid, t),
        *area_pages(priorities, grid, t),
        *note_pages(priorities, t),
    ]
    return Document(
        t("briefing.title", scope=scope_name(priorities, t)),
        subject(priorities, t),
        byline,
        priorities.invented,
        pages,
        worksheets=(summary, grid_page(priorities, grid, t)),
        sheets=lambda: [figures_sheet(priorities, t)],
    )
