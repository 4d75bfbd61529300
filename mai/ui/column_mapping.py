"""A preview of a count table, on which the user says what its sheets, rows and columns are."""

from dataclasses import replace
from typing import get_args

import pandas as pd
import streamlit as st

from mai.readers import cells
from mai.readers.formats.grid import HEAD_ROWS, Grid, column_letter
from mai.readers.formats.input_file import InputFile
from mai.readers.loaded_file import LoadedFile
from mai.readers.tables.columns import MOST_HEADER_ROWS, SheetLayout, guess_layout, header_paths
from mai.readers.tables.count_table import DASHES, TableOptions
from mai.readers.tables.headings import HEALTH, LABEL_ROLES, Role
from mai.ui.navigation import page
from mai.ui.state import session
from mai.ui.text import PageText, escape
from mai.ui.widgets import choose, show_problems
from mai.workspace.loading import open_files

_PREVIEW_ROWS = 30
_BOXES_PER_ROW = 5
_MOST_BOXES = 120


def _preview(grid: Grid) -> None:
    rows = [[cells.text(cell) for cell in row[:_MOST_BOXES]] for row in grid.head[:_PREVIEW_ROWS]]
    letters = [column_letter(at) for at in range(len(rows[0]))]
    st.dataframe(
        pd.DataFrame(rows, index=range(1, len(rows) + 1), columns=letters), height=200, row_height=26
    )


def _layout_controls(grid: Grid, key: str, t: PageText) -> SheetLayout:
    guess = guess_layout(grid, HEALTH)
    with st.container(horizontal=True):
        last = min(HEAD_ROWS, len(grid.head))
        top = st.number_input(t.md("files.header_top"), 1, last, guess.top + 1, key=f"{key}_top") - 1
        depth = st.number_input(
            t.md("files.header_depth"), 1, MOST_HEADER_ROWS, guess.depth, key=f"{key}_depth"
        )
    guess, paths = guess_layout(grid, HEALTH, (top, depth)), header_paths(grid, top, depth)
    roles = list(guess.roles)
    for at, path in enumerate(paths[:_MOST_BOXES]):
        if at % _BOXES_PER_ROW == 0:
            boxes = st.columns(_BOXES_PER_ROW, vertical_alignment="bottom")
        with boxes[at % _BOXES_PER_ROW]:
            label = escape(f"{column_letter(at)} {' / '.join(path)[:40]}")
            box = f"{key}_{top}_{depth}_role_{column_letter(at)}"
            roles[at] = choose(label, get_args(Role), lambda role: t(f"role.{role}"), box, roles[at])
    return SheetLayout(grid.sheet, top, depth, tuple(roles))


def _with_like_sheets(
    layout: SheetLayout, grids: list[Grid], t: PageText, key: str
) -> tuple[SheetLayout, ...]:
    def headings(grid: Grid) -> list[tuple[str, ...]]:
        return header_paths(grid, layout.top, layout.depth)

    own = headings(next(grid for grid in grids if grid.sheet == layout.sheet))
    alike = [grid.sheet for grid in grids if headings(grid) == own]
    if len(alike) > 1 and st.checkbox(
        t.md("files.like_sheets", sheets=tuple(alike)), True, key=f"{key}_alike"
    ):
        return tuple(replace(layout, sheet=sheet) for sheet in alike)
    return (layout,)


def _read_again(loaded: LoadedFile, file: InputFile, options: TableOptions, t: PageText) -> None:
    """A failed attempt leaves a file that was already read as it is."""
    roles = options.layouts[0].roles if options.layouts else ()
    if twice := [role for role in LABEL_ROLES if roles.count(role) > 1]:
        st.error(t.md("files.role_twice", role=t(f"role.{twice[0]}")))
        return
    again = open_files([file], options).files[0]
    if again.failed:
        show_problems(again.problems, t)
        return
    session().change(session().workspace.replacing(again))
    st.session_state["mapped"] = loaded.file
    st.rerun()


def show_column_mapping(t: PageText) -> None:
    workspace = session().workspace
    files = {each.file: each for each in sorted(workspace.files, key=lambda r: not r.failed) if each.original}
    if not files:
        st.info(t.md("files.nothing_to_map"))
        return
    with st.container(horizontal=True):
        loaded = files[choose(t.md("column.file"), list(files), str, "mapping_file")]
        file = workspace.remembered(InputFile, loaded.file, loaded.original)
        grids = {grid.sheet: grid for grid in file.grids}
        key = f"mapping_{list(files).index(loaded.file)}_{len(loaded.original or b'')}"
        sheet = (
            choose(t.md("column.sheet"), list(grids), str, f"{key}_sheet")
            if len(grids) > 1
            else next(iter(grids))
        )
    if st.session_state.get("mapped") == loaded.file and not loaded.failed:
        st.success(t.md("files.mapped"))
        st.page_link(page("overview", t), label=t.md("files.to_map") + " →")
    show_problems([problem for problem in loaded.problems if problem.severity != "info"], t)
    _preview(grids[sheet])

    key = f"{key}_{list(grids).index(sheet)}"
    layout = _layout_controls(grids[sheet], key, t)
    # With the guess left as it is, every sheet is read as before.
    untouched = not loaded.failed and layout == replace(guess_layout(grids[sheet], HEALTH), assumed=())
    only = len(grids) > 1 and untouched and st.checkbox(t.md("files.only_this_sheet"), key=f"{key}_only")
    layouts = (
        (layout,) if only else () if untouched else _with_like_sheets(layout, list(grids.values()), t, key)
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        dash = choose(
            t.md("files.dash"), ("auto", *DASHES), lambda each: t(f"files.dash_{each}"), f"{key}_dash"
        )
        pooled = st.checkbox(t.md("files.five_year"), key=f"{key}_five_year")
        pressed = st.button(t.md("files.read_again"), type="primary")
    if pressed:
        _read_again(
            loaded, file, TableOptions(layouts, next((d for d in DASHES if d == dash), None), pooled), t
        )
