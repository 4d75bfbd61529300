"""A preview of a sheet of any kind, on which the user says what its columns hold."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd
import streamlit as st

from mai.domain.problems import Message
from mai.readers import cells
from mai.readers.answers import header_answer
from mai.readers.formats.grid import HEAD_ROWS, Grid, column_letter
from mai.readers.layout import IGNORE, SheetColumns
from mai.readers.preview import headings_may_be_a_person, may_be_people, sample_columns, summary
from mai.ui.questions import badge, worded
from mai.ui.text import PageText, escape
from mai.ui.widgets import choose

_BOX_WIDTH = 220
_BOXES_AT_ONCE = 20
_LONGEST_HEADING = 30
_MOST_HEADER_ROWS = 6
_ROW_HEIGHT = 26
_ROWS_IN_VIEW = 7


@dataclass(frozen=True)
class Preview:
    """All that the page may show of a sheet."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str]] = ()  # none where they may be people
    contents: Sequence[Message] = ()  # then what each column holds, if the file is still at hand

    @classmethod
    def of(cls, sheet: SheetColumns, grid: Grid | None, doubtful: bool) -> "Preview":
        """`doubtful`: no reader has vouched that the sheet is a table of counts."""
        headings = [column.heading for column in sheet.columns]
        if grid is None:
            return cls(headings)
        if not (sheet.personal or (doubtful and may_be_people(grid, sheet))):
            return cls(headings, [[cells.text(cell) for cell in row] for row in grid.head])
        if headings_may_be_a_person(grid, sheet.top, sheet.depth):
            headings = [""] * len(headings)
        return cls(headings, contents=[summary(column) for column in sample_columns(grid, sheet)])


def _role(sheet: SheetColumns, role: str, t: PageText) -> str:
    return worded(sheet.offered.get(role, role), t)


def show_preview(sheet: SheetColumns, preview: Preview, t: PageText) -> None:
    letters = [column_letter(at) for at in range(len(sheet.columns))]
    roles = ["" if column.role == IGNORE else _role(sheet, column.role, t) for column in sheet.columns]
    if preview.rows:
        names = [
            f"{letter} → {role}" if role else letter for letter, role in zip(letters, roles, strict=True)
        ]
        frame = pd.DataFrame(preview.rows, index=range(1, len(preview.rows) + 1)).iloc[:, : len(names)]
        frame.columns = pd.Index(names[: frame.shape[1]])
        st.caption(t.md("ask.preview"))
    else:
        frame = pd.DataFrame({t("ask.heading"): preview.headings, t("ask.read_as"): roles}, index=letters)
        if preview.contents:
            frame[t("ask.holds")] = [t(each) for each in preview.contents]
        st.caption(t.md("ask.no_rows_shown" if sheet.personal or preview.contents else "ask.headings_only"))
    height = _ROW_HEIGHT * min(len(frame), _ROWS_IN_VIEW) + 38
    st.dataframe(frame, height=height, row_height=_ROW_HEIGHT)


def header_control(sheet: SheetColumns, key: str, t: PageText) -> str | None:
    """Other heading rows, if the user has just chosen them."""
    top = (
        st.number_input(
            t.md("ask.header_top"), 1, HEAD_ROWS, sheet.top + 1, key=f"{key}_top", width=_BOX_WIDTH
        )
        - 1
    )
    most = max(_MOST_HEADER_ROWS, sheet.depth)
    depth = st.number_input(
        t.md("ask.header_depth"), 1, most, sheet.depth or 1, key=f"{key}_depth", width=_BOX_WIDTH
    )
    return None if (top, depth) == (sheet.top, sheet.depth or 1) else header_answer(top, depth)


def show_role_boxes(sheet: SheetColumns, preview: Preview, key: str, t: PageText) -> None:
    count = len(sheet.columns)

    def span(first: int) -> str:
        return f"{column_letter(first)}–{column_letter(min(first + _BOXES_AT_ONCE, count) - 1)}"

    starts = range(0, count, _BOXES_AT_ONCE)
    first = (
        choose(t.md("ask.columns"), starts, span, f"{key}_from", width=_BOX_WIDTH) if len(starts) > 1 else 0
    )
    boxes = st.container(horizontal=True, vertical_alignment="bottom")
    for at in range(first, min(first + _BOXES_AT_ONCE, count)):
        column, letter = sheet.columns[at], column_letter(at)
        label = escape(f"{letter} {preview.headings[at][-_LONGEST_HEADING:]}".strip())
        with boxes:
            choose(
                label if column.basis == "stated" else f"{label} {badge(column.basis, t)}",
                list(dict.fromkeys([*sheet.offered, column.role])),
                lambda role: _role(sheet, role, t),
                f"{key}_{letter}",
                column.role,
                width=_BOX_WIDTH,
            )


def changed_roles(sheet: SheetColumns, key: str) -> dict[str, str]:
    """By column letter, including the boxes that are not on the screen now."""
    roles = {column_letter(at): column.role for at, column in enumerate(sheet.columns)}
    chosen = {letter: st.session_state.get(f"{key}_{letter}", role) for letter, role in roles.items()}
    return {letter: role for letter, role in chosen.items() if role != roles[letter]}
