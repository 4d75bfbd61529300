"""Charts, tables, downloads and messages, shown the same way on every page."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar
from unicodedata import east_asian_width

import streamlit as st

from mai.charts.base import Figure
from mai.domain.problems import Problem
from mai.exports.spreadsheets import to_csv, to_xlsx
from mai.present.tables import Column, Notes, Sheet
from mai.text.folding import folded
from mai.ui.chart_view import Content, describe_charts, mount
from mai.ui.text import PageText, escape

Option = TypeVar("Option")
Name = TypeVar("Name", bound=str)
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_MOST_PROBLEMS_SHOWN = 5
_LONGEST_NUMBER = 11  # in characters: a longer heading decides its column's width
_HALF_WIDTH_PX, _CELL_PADDING_PX, _WIDEST_COLUMN_PX = 7, 22, 560


def resend_if_renamed(key: str, names: object) -> None:
    """The browser knows a choice by its name, so it is sent again when the names change, as in translation.

    Sending it on every run would have the browser rebuild the whole list each time.
    """
    known = st.session_state.setdefault("_option_names", {})
    if known.get(key) != names and key in st.session_state:
        st.session_state[key] = st.session_state[key]
    known[key] = names


def choose(
    label: str,
    options: Sequence[Option],
    name: Callable[[Option], str],
    key: str,
    default: Option | None = None,
    **extra: Any,
) -> Option:
    """A select box that outlives page and language switches, and falls back when its value is gone."""
    if key not in st.session_state or st.session_state[key] not in options:
        st.session_state[key] = default if default in options else options[0]
    resend_if_renamed(key, list(map(name, options)))
    st.selectbox(label, options, format_func=name, key=key, persist_state="session", **extra)
    chosen: Option = st.session_state[key]
    return chosen


def choose_several(
    label: str, options: Sequence[str], key: str, default: Sequence[str], t: PageText, **extra: Any
) -> list[str]:
    st.session_state[key] = [each for each in st.session_state.get(key, default) if each in options]
    return st.multiselect(
        label,
        options,
        key=key,
        placeholder=t("controls.pick"),
        select_all=False,
        persist_state="session",
        **extra,
    )


def open_tab(names: Mapping[Name, str], key: str, label: str = "") -> Name:
    """A row of tabs, of which the caller draws only the open one: hidden charts cost a redraw too."""
    if st.session_state.get(key) not in names:
        st.session_state[key] = next(iter(names))
    resend_if_renamed(key, names)
    st.segmented_control(
        label or key,
        list(names),
        format_func=lambda tab: escape(names[tab]),
        key=key,
        required=True,
        label_visibility="collapsed",
        persist_state="session",
    )
    opened: Name = st.session_state[key]
    return opened


def steady_place() -> Any:
    """For something that comes and goes. Without a place of its own, all that follows it is built anew."""
    return st.container()


def show_drawing(
    content: Content,
    key: str,
    t: PageText,
    data: Callable[[], Sheet] | None = None,
    on_click: Callable[[Any], None] | None = None,
    title: str = "",
    shareable: bool | Callable[[], Content] = False,
) -> None:
    """A chart or a map, with buttons that save its table and its picture."""
    with st.container(key=f"figure_{key}", gap=None):
        mount(content, key, t, on_click, title, shareable)
        if data:
            label = t.md("common.download_chart_table")
            download(
                label, lambda: to_csv(data(), t), f"{key}.csv", key=f"chart_table_{key}", type="tertiary"
            )


def show_chart(
    figure: Figure,
    key: str,
    t: PageText,
    data: Callable[[], Sheet] | None = None,
    on_click: Callable[[Any], None] | None = None,
    *,
    title: str = "",
    shareable: bool | Callable[[], Figure | None] = False,
    fitted: bool = False,
) -> None:
    """Draw a chart. `on_click` gets the clicked point's customdata; a `fitted` one fills the first screen.

    Its picture is headed by `title`, or else the page's. While small counts are hidden it can be saved only
    if it is `shareable` as it is, or that is a function which draws it from concealed figures.
    """

    def concealed() -> Content:
        drawn = shareable() if callable(shareable) else None
        return {"figure": drawn} if drawn else {}

    content = {"figure": figure, "height": figure["layout"]["height"], "fitted": fitted}
    show_drawing(content, key, t, data, on_click, title, concealed if callable(shareable) else shareable)


def text_width(texts: Iterable[str]) -> int:
    """In pixels. Left to itself, a table measures a few rows and cuts off the longer ones."""
    halves = max(sum(1 + (east_asian_width(letter) in "WFA") for letter in text) for text in set(texts))
    return min(_CELL_PADDING_PX + _HALF_WIDTH_PX * halves, _WIDEST_COLUMN_PX)


def _column_config(column: Column, cells: Iterable[str], t: PageText) -> Any:
    if column.is_text:
        return st.column_config.TextColumn(column.heading, width=text_width([column.heading, *cells]))
    digits = {"count": "%,.0f", "p": "%.2g"}.get(column.style, f"%.{column.places}f")
    heading = column.brief or column.full_heading(t)
    width = text_width([heading]) if len(heading) > _LONGEST_NUMBER else None
    return st.column_config.NumberColumn(heading, format=digits, width=width)


def show_table(sheet: Sheet, t: PageText, **extra: Any) -> Any:
    """A sortable table. Its cells are never read as Markdown."""
    shown = sheet.shown()
    config = {column.key: _column_config(column, shown[column.key], t) for column in sheet.columns}
    # A table keeps the column widths of the last one drawn in its place, unless its key differs.
    widths = [shown[column.key].str.len().max() for column in sheet.columns if column.is_text]
    extra.setdefault("key", f"table_{sheet.title}_{[column.heading for column in sheet.columns]}_{widths}")
    return st.dataframe(shown, hide_index=True, column_config=config, placeholder="–", **extra)


def download(label: str, build: Callable[[], bytes], file_name: str, **extra: Any) -> None:
    """A download that is built only when clicked, on another thread: `build` must not touch Streamlit."""
    kinds = {"csv": "text/csv", "xlsx": XLSX_TYPE, "html": "text/html"}
    mime = kinds.get(file_name.rpartition(".")[2], "application/octet-stream")
    extra.setdefault("key", f"download_{file_name}")
    st.download_button(label, build, file_name, mime, **{"on_click": "ignore", **extra})


def download_sheets(sheets: Callable[[], Sequence[Sheet]], notes: Notes, stem: str, t: PageText) -> None:
    """Buttons for an xlsx of all the sheets with their notes, and a CSV of the first."""
    with st.container(horizontal=True, width="content"):
        download(t.md("common.download_xlsx"), lambda: to_xlsx(sheets(), notes, t), f"{stem}.xlsx")
        download(t.md("common.download_csv"), lambda: to_csv(sheets()[0], t), f"{stem}.csv")


def show_problems(problems: Sequence[Problem], t: PageText) -> None:
    """One box per severity, with the first few problems of each."""
    problems = folded(problems)
    for severity, box in (("error", st.error), ("warning", st.warning), ("info", st.info)):
        found = [problem for problem in problems if problem.severity == severity]
        lines = [t.problem(problem) for problem in found[:_MOST_PROBLEMS_SHOWN]]
        if len(found) > len(lines):
            lines.append(t("common.and_more", count=len(found) - len(lines)))
        if lines:
            box(escape("\n".join(lines)))


def show_sentences(sentences: Sequence[str]) -> None:
    """The answer in bold, then a line for each further sentence."""
    first, *rest = map(escape, filter(None, sentences))
    st.markdown("  \n".join([f"**{first}**", *rest]))


def show_subject(subject: str, invented: bool, t: PageText, source: str = "") -> None:
    """What the page shows, and whether it is invented. Saved pictures repeat it, with the `source`."""
    describe_charts(subject, invented, source)
    st.subheader(
        escape(subject) + (f" :orange-badge[{t.md('common.invented')}]" if invented else ""), anchor=False
    )
