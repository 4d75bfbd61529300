"""How some files were read, as one form: the questions, a preview, and everything that can be corrected."""

from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from mai.domain.problems import InputError
from mai.readers.answers import HEADER, KIND
from mai.readers.formats.grid import Grid, column_letter
from mai.readers.layout import IGNORE, SheetColumns
from mai.ui import column_mapping, questions
from mai.ui.column_mapping import Preview
from mai.ui.text import PageText
from mai.ui.widgets import choose, show_problems
from mai.workspace.attempt import Attempt


@dataclass
class Form:
    given: dict[str, str] = field(default_factory=dict)
    is_complete: bool = True
    has_other_columns: bool = False  # the heading rows or the kind of file were changed


def _grid(tried: Attempt[Any], file: str, sheet: str) -> Grid | None:
    try:
        grids = [grid for each in tried.files if each.name == file for grid in each.grids]
    except InputError:
        return None
    return next((grid for grid in grids if grid.sheet == sheet), None)


def _show_questions(tried: Attempt[Any], form: Form, key: str, t: PageText) -> None:
    for number, (file, layout) in enumerate(tried.layouts.items()):
        for question in (decision for decision in layout.decisions if decision.asked):
            place = [file] if len(tried.layouts) > 1 else []
            if question.sheet and len(layout.sheets) > 1:
                place.append(t("common.place_sheet", sheet=question.sheet))
            if question.row:
                place.append(t("common.place_row", row=question.row))
            answer = questions.ask(question, " ".join(place), f"{key}_{number}_{question.key}", t)
            form.is_complete &= answer is not None
            if answer is not None:
                form.given[f"{question.key}@{file}"] = answer


def _show_decisions(tried: Attempt[Any], file: str, form: Form, key: str, t: PageText) -> None:
    for decision in (each for each in tried.layouts[file].decisions if not each.asked):
        if (answer := questions.correct(decision, f"{key}_{decision.key}", t)) is not None:
            form.given[f"{decision.key}@{file}"] = answer
            form.has_other_columns |= decision.key == KIND


def _choose_sheet(tried: Attempt[Any], sheets: list[tuple[str, SheetColumns]], key: str, t: PageText) -> int:
    """At first, the one that a question or the error is about."""
    if len(sheets) == 1:
        return 0
    about = [(file, q.sheet) for file, layout in tried.layouts.items() for q in layout.questions]
    about += [(tried.error.file, tried.error.sheet)] if tried.error else []
    first = max(
        range(len(sheets)),
        key=lambda at: ((sheets[at][0], sheets[at][1].sheet) in about, sheets[at][1].is_used),
    )

    def name(at: int) -> str:
        file, sheet = sheets[at]
        return f"{file} {sheet.sheet}" if len(tried.layouts) > 1 else sheet.sheet

    return choose(t.md("column.sheet"), range(len(sheets)), name, f"{key}_sheet", first, width=420)


def _add_roles(sheets: list[tuple[str, SheetColumns]], form: Form, key: str) -> None:
    """Sheets with the same headings share their boxes, and so are corrected together."""
    for at, (file, sheet) in enumerate(sheets):
        model = _first_alike(sheets, sheet)
        roles = column_mapping.changed_roles(model, f"{key}_{sheet.shape}")
        left_out = st.session_state.get(f"{key}_{at}_left_out", _is_left_out(sheet))
        letters = [column_letter(column) for column in range(len(sheet.columns))]
        if left_out:
            roles = dict.fromkeys(letters, IGNORE)
        elif _is_left_out(sheet):
            roles = {column_letter(n): each.role for n, each in enumerate(model.columns)} | roles
        form.given |= {f"{letter}@{file}@{sheet.sheet}": role for letter, role in roles.items()}


def _first_alike(sheets: list[tuple[str, SheetColumns]], sheet: SheetColumns) -> SheetColumns:
    return next((each for _, each in sheets if each.shape == sheet.shape and each.is_used), sheet)


def _is_left_out(sheet: SheetColumns) -> bool:
    return all(column.role == IGNORE and column.basis == "answered" for column in sheet.columns)


def show_form(tried: Attempt[Any], key: str, t: PageText, unfolded: bool = False) -> Form:
    """`key` must be new for each attempt, as the controls start from what it decided."""
    form = Form(tried.answered())
    stopped_by_question = any(question.value is None for question in tried.questions)
    failed = tried.error is not None and not stopped_by_question
    if tried.error and failed:
        show_problems([tried.error], t)
    _show_questions(tried, form, key, t)
    sheets = [(file, sheet) for file, layout in tried.layouts.items() for sheet in layout.sheets]
    if not sheets:
        return form

    at = _choose_sheet(tried, sheets, key, t)
    file, sheet = sheets[at]
    overruled = any(d.key == KIND and d.basis == "answered" for d in tried.layouts[file].decisions)
    preview = Preview.of(sheet, _grid(tried, file, sheet.sheet), doubtful=failed or overruled)
    column_mapping.show_preview(sheet, preview, t)
    with st.expander(t.md("ask.corrections"), expanded=failed or unfolded):
        column_mapping.show_role_boxes(_first_alike(sheets, sheet), preview, f"{key}_{sheet.shape}", t)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            if header := column_mapping.header_control(sheet, f"{key}_{at}", t):
                alike = (
                    f"{HEADER}@{name}@{each.sheet}" for name, each in sheets if each.shape == sheet.shape
                )
                form.given |= dict.fromkeys(alike, header)
                form.has_other_columns = True
            _show_decisions(tried, file, form, f"{key}_{list(tried.layouts).index(file)}", t)
        if len(sheets) > 1:
            label = t.md("ask.leave_sheet_out")
            st.checkbox(label, _is_left_out(sheet), key=f"{key}_{at}_left_out", persist_state="session")
    _add_roles(sheets, form, key)
    return form
