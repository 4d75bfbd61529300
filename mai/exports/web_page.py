"""A document as one HTML file that prints on A4. It has no script, and needs no other file."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader
from markupsafe import Markup

from mai.charts.map_svg import map_svg
from mai.exports.chart_svg import chart_svg
from mai.exports.document import Chart, Document, Map, Page, Table, column_widths
from mai.exports.measure import longest_word
from mai.text import Translator

_WIDTH = 680  # pixels between A4's margins
_MAP_HEIGHT = 470
_ALIGNS = {"l": "left", "c": "centre", "r": "right"}


def _figures(page: Page) -> list[tuple[str, str, bool, Markup]]:
    """Title, source, whether it has the whole width, and the drawing, whose text is escaped already."""
    maps = (part for part in page.parts if isinstance(part, Map))
    figures = [
        ("", "", True, Markup(map_svg(each.draw((_WIDTH, _MAP_HEIGHT)), each.description))) for each in maps
    ]
    charts = [part for part in page.parts if isinstance(part, Chart)]
    if len(charts) == 4:  # the two sexes' curves stay side by side
        charts.insert(1, charts.pop())
    for at, chart in enumerate(charts):
        wide = at == 0 and len(charts) % 2 == 1
        drawn = Markup(chart_svg(chart, _WIDTH if wide else _WIDTH / 2 - 10))
        figures.append((f"{chart.title}　{chart.subtitle}".strip(), chart.source, wide, drawn))
    return figures


def _shares(table: Table) -> list[float]:
    """Each column's width in percent, for a grid; other tables are left to the browser."""
    return [100 * width / (_WIDTH / 9) for width in column_widths(table, _WIDTH / 9)] if table.is_grid else []


def _turned(table: Table) -> bool:
    return table.is_grid and 9 * longest_word(table.headings[1:]) > _shares(table)[-1] * _WIDTH / 100


def to_html(document: Document, t: Translator) -> bytes:
    loader = FileSystemLoader(Path(__file__).parent)
    template = Environment(loader=loader, autoescape=True, trim_blocks=True).get_template("web_page.html")
    pages = [
        (
            page,
            _figures(page),
            [(part, _shares(part), _turned(part)) for part in page.parts if isinstance(part, Table)],
        )
        for page in document.pages
    ]
    return template.render(t=t, document=document, pages=pages, aligns=_ALIGNS).encode("utf-8", "replace")
