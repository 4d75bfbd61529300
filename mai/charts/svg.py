"""The pieces that the map and the distribution are written with. Users' text is escaped here."""

from html import escape
from typing import NamedTuple

from mai.charts.base import INK


class Mark(NamedTuple):
    code: str
    x: float
    y: float
    symbol: str  # circle, triangle-down or square
    size: float
    fill: str
    outline: str

    @property
    def box(self) -> tuple[float, float, float, float]:
        radius = self.size / 2
        return self.x - radius, self.y - radius, self.x + radius, self.y + radius


def code_of(area: str) -> str:
    """The attribute by which the browser knows what is pointed at or clicked."""
    return f' data-code="{escape(area)}"' if area else ""


def mark_svg(mark: Mark) -> str:
    x, y, r = mark.x, mark.y, mark.size / 2
    width = 0.7 if mark.symbol == "circle" else 1.6
    paint = f'fill="{mark.fill}" stroke="{mark.outline}" stroke-width="{width}"{code_of(mark.code)}'
    if mark.symbol == "circle":
        return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{r:.1f}" {paint}/>'
    square = [(-r, -r), (r, -r), (r, r), (-r, r)]
    corners = square if mark.symbol == "square" else [(-r, -0.65 * r), (r, -0.65 * r), (0, r)]
    points = " ".join(f"{x + dx:.1f},{y + dy:.1f}" for dx, dy in corners)
    return f'<polygon points="{points}" stroke-linejoin="round" {paint}/>'


def text_svg(text: str, x: float, y: float, size: float, more: str = "", colour: str = INK) -> str:
    """`y` is the middle of the line."""
    place = f'x="{x:.1f}" y="{y + 0.36 * size:.1f}"'
    return f'<text {place} font-size="{size:.3g}" fill="{colour}" {more}>{escape(text)}</text>'


def framed(size: tuple[float, float], description: str, content: str) -> str:
    frame = f'viewBox="0 0 {size[0]:g} {size[1]:g}" role="img" aria-label="{escape(description)}"'
    return f'<svg xmlns="http://www.w3.org/2000/svg" {frame}>{content}</svg>'
