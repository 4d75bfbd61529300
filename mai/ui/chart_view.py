"""Sending a chart or a map to the browser, where browser/draw.js updates it in place."""

import json
from collections.abc import Callable, Iterable
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

import streamlit as st
from plotly.utils import PlotlyJSONEncoder
from streamlit.components.v1 import declare_component

from mai.charts.base import ON_DARK
from mai.domain.counts import Source
from mai.present.notes import source_notes
from mai.ui.navigation import current_page
from mai.ui.state import hide_below
from mai.ui.text import PageText

# A Plotly "figure", an "svg", or a "map" in layers with its "highlight". The last two have "tips" by area.
Content = dict[str, Any]
_BROWSER = Path(__file__).parent / "browser"
_CAPTION = "chart_caption"

_component = st.components.v2.component(
    "chart",
    js=(_BROWSER / "draw.js").read_text(encoding="utf-8"),
    css=(_BROWSER / "draw.css").read_text(encoding="utf-8"),
    isolate_styles=False,
)


class _Caption(NamedTuple):
    page: str = ""
    subject: str = ""
    invented: bool = False
    source: str = ""


@cache
def _plotly_address() -> str:
    """Streamlit serves a declared component's folder: here the one that holds Plotly's own plotly.js."""
    folder = declare_component("plotly", path=str(files("plotly") / "package_data"))
    return f"component/{folder.name}/plotly.min.js"


def source_line(sources: Iterable[Source], t: PageText) -> str:
    return " ".join(text for _, text in source_notes(sources, t))


def describe_charts(subject: str, invented: bool, source: str = "") -> None:
    """What pictures saved from this page's next charts say that they show, and where it came from."""
    st.session_state[_CAPTION] = _Caption(current_page(), subject, invented, source)


def _picture(key: str, title: str, shareable: bool | Callable[[], Content], t: PageText) -> dict[str, Any]:
    caption = st.session_state.get(_CAPTION, _Caption())
    caption = caption if caption.page == current_page() else _Caption()
    concealed = shareable() if hide_below() and callable(shareable) else None
    allowed = not hide_below() or bool(concealed if callable(shareable) else shareable)
    notes = [
        t("common.invented") if caption.invented and t("common.invented") not in caption.source else "",
        t("chart.source", source=caption.source) if caption.source else "",
        t("chart.concealed", count=hide_below()) if concealed else "",
        t("chart.made_with", app=t("common.app")),
    ]
    return {
        "title": title,
        "subject": caption.subject,
        "notes": notes,
        "content": concealed,
        "allowed": allowed,
        "button": t("chart.save"),
        "hint": "" if allowed else t("chart.not_saved"),
        "file": f"{key}.png",
    }


def mount(
    content: Content,
    key: str,
    t: PageText,
    on_click: Callable[[Any], None] | None,
    title: str,
    shareable: bool | Callable[[], Content],
) -> None:
    def clicked() -> None:
        if on_click and (value := st.session_state[key].get("clicked")) is not None:
            on_click(value)

    data = content | {
        "library": _plotly_address(),
        "darker": ON_DARK,
        "clickable": on_click is not None,
        "picture": _picture(key, title, shareable, t),
    }
    # As bytes, which Streamlit passes on without searching them for tables or encoding them again.
    encoded = json.dumps(data, cls=PlotlyJSONEncoder, ensure_ascii=False, separators=(",", ":")).encode()
    _component(key=key, data=encoded, on_clicked_change=clicked)
