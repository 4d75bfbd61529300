"""Asking about files before they give any result, on whichever page they were dropped.

A file waits in the session only while a question about it is open. Once it is settled a file of people is let
go, so a later correction needs it dropped again.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Generic, TypeVar

import streamlit as st

from mai.domain.problems import InputError, Message, Problem
from mai.readers.answers import Answers, learnt_from, merged, read_answers_file
from mai.readers.batch import holds_answers, tables_among
from mai.readers.formats.input_file import InputFile
from mai.readers.questions import recalled
from mai.ui.drop import dropped_files, empty_drop_zone
from mai.ui.layout_form import Form, show_form
from mai.ui.state import forget_widgets, session
from mai.ui.text import PageText, escape
from mai.ui.widgets import show_problems
from mai.workspace.attempt import Attempt, Read, attempt

Data = TypeVar("Data")
# A long form's buttons stay at the foot of the window. Sent only with a form: no other page needs it.
_BUTTONS_IN_SIGHT = """<style>
[data-testid="stLayoutWrapper"]:has(> [class*="st-key-asking_"][class*="_buttons"]) {
  position: sticky; bottom: 0; z-index: 100; padding-block: 0.5rem; backdrop-filter: blur(24px);
}
</style>"""


class Desk(Generic[Data]):
    """The files that wait for one page's user. No dataclass, since those are copied to a reloaded page."""

    def __init__(self, name: str, read: Read[Data]) -> None:
        self.name, self.read = f"asking_{name}", read
        self.waiting: list[Attempt[Data]] = []
        self.settled: Attempt[Data] | None = None  # the last one, to be corrected
        self.fresh: Data | None = None  # its result, until the page has taken it
        self.problems: Sequence[Problem] = ()
        self.turn = 0
        self.unfolded = False  # the user is in the middle of correcting columns

    @staticmethod
    def of(name: str, read: Read[Data]) -> "Desk[Data]":
        desk: Desk[Data] = st.session_state.setdefault(f"desk_{name}", Desk(name, read))
        desk.read = read
        return desk

    @property
    def key(self) -> str:
        return f"{self.name}_{self.turn}"

    def next_turn(self) -> None:
        forget_widgets(f"{self.key}_")
        self.turn += 1
        self.unfolded = False

    def try_reading(self, files: Sequence[InputFile], given: dict[str, str], t: PageText) -> Attempt[Data]:
        with st.spinner(t.md("overview.reading", file=files[0].name)):
            return attempt(files, self.read, Answers(given, session().answers, typed=False))


def remember(tried: Attempt[Any]) -> None:
    session().answers = merged(session().answers, learnt_from(tried.layouts.values()))


def _submit(desk: Desk[Data], tried: Attempt[Data], form: Form, pressed: bool, t: PageText) -> Attempt[Data]:
    """The next attempt if one is due. It is settled only by the button, never by a change of headings."""
    if not (pressed or form.has_other_columns):
        return tried
    given = form.given
    if not pressed:  # showing other columns must not accept the guesses
        unseen = {f"{q.key}@{file}" for file, layout in tried.layouts.items() for q in layout.questions}
        given = {key: value for key, value in given.items() if key not in unseen}
    desk.next_turn()
    desk.unfolded = not pressed
    return desk.try_reading(tried.files, given, t)


def _is_settled(tried: Attempt[Any]) -> bool:
    return tried.result is not None and not tried.questions


def _shapes(tried: Attempt[Any]) -> set[str]:
    return {sheet.shape for layout in tried.layouts.values() for sheet in layout.sheets}


def retry_waiting(
    desk: Desk[Data], take: Callable[[Attempt[Data]], None], t: PageText, shapes: set[str] | None = None
) -> None:
    """New answers may settle the waiting files: those of these shapes, or any."""
    tries = [
        desk.try_reading(each.files, {}, t) if shapes is None or shapes & _shapes(each) else each
        for each in desk.waiting
    ]
    desk.waiting = [each for each in tries if not _is_settled(each)]
    desk.next_turn()
    for each in filter(_is_settled, tries):
        take(each)


def ask_about_next(
    desk: Desk[Data], take: Callable[[Attempt[Data]], None], t: PageText, leave: str = "ask.leave_out"
) -> None:
    """Draw the first waiting file's form. `take` gets it once it is settled, and then any like it."""
    if not desk.waiting:
        return
    tried = desk.waiting[0]
    with st.container(border=True, key=f"{desk.name}_form"):
        more = t.md("ask.more_waiting", count=len(desk.waiting) - 1) if desk.waiting[1:] else ""
        st.markdown(f":orange-badge[{t.md('ask.check')}] **{escape(tried.name)}** {more}")
        form = show_form(tried, desk.key, t, unfolded=desk.unfolded)
        st.html(_BUTTONS_IN_SIGHT)
        with st.container(horizontal=True, key=f"{desk.name}_buttons"):
            pressed = st.button(
                t.md("ask.read"), type="primary", disabled=not form.is_complete, key=f"{desk.key}_read"
            )
            if st.button(t.md(leave), key=f"{desk.key}_leave"):
                del desk.waiting[0]
                desk.next_turn()
                st.rerun()
    if (again := _submit(desk, tried, form, pressed, t)) is tried:
        return
    desk.waiting[0] = again
    if pressed and _is_settled(again):
        known = session().answers
        remember(again)
        del desk.waiting[0]
        take(again)
        retry_waiting(desk, take, t, {key for key, its in session().answers.items() if its != known.get(key)})
    st.rerun()


def correct_settled(desk: Desk[Data], take: Callable[[Attempt[Data]], None], t: PageText) -> None:
    """Draw how `desk.settled` was read. Until a correction reads cleanly, what was loaded stays."""

    def keep(corrected: Attempt[Data]) -> None:
        desk.settled = corrected.kept()
        take(corrected)

    if desk.waiting or not (tried := desk.settled):
        ask_about_next(desk, keep, t, leave="ask.cancel")
        return
    form = show_form(tried, desk.key, t, unfolded=True)
    if tried.files:
        pressed = st.button(
            t.md("ask.read"), type="primary", disabled=not form.is_complete, key=f"{desk.key}_read"
        )
        again, uploads = _submit(desk, tried, form, pressed, t), []
    elif uploads := dropped_files(t.md("ask.drop_again"), f"{desk.name}_again"):
        files = [InputFile(upload.name, upload.getvalue()) for upload in uploads]
        if len(files) == len(tried.layouts) == 1:
            files = [replace(files[0], name=next(iter(tried.layouts)))]
        again, pressed = _submit(desk, replace(tried, files=tuple(files)), form, True, t), True
    else:
        return
    if again is tried:
        return
    if pressed and _is_settled(again):
        remember(again)
        keep(again)
    else:
        desk.waiting = [again]
    empty_drop_zone(uploads, f"{desk.name}_again")


def _hand_over(name: str, tried: Attempt[Data]) -> None:
    """To the tool's page, on its next run."""
    desk = st.session_state[f"desk_{name}"]
    desk.fresh = tried.result
    corrections = Desk.of(f"{name}_corrections", desk.read)
    corrections.settled, corrections.waiting = tried.kept(), []
    corrections.next_turn()


def _take_upload(name: str, desk: Desk[Data], dropped: list[InputFile], t: PageText) -> None:
    for file in filter(holds_answers, dropped):
        session().answers = merged(session().answers, read_answers_file(file.data))
    if not (dropped := [file for file in dropped if not holds_answers(file)]):
        desk.problems = [Problem(Message("files.answers_taken"), "info")]
        retry_waiting(desk, partial(_hand_over, name), t)
        return
    files, desk.problems = tables_among(dropped)
    tried = desk.try_reading(files, {}, t)
    desk.waiting = [tried] if tried.needs_user else []
    desk.next_turn()
    if _is_settled(tried):
        desk.problems = [*desk.problems, *recalled(tried.layouts, session().answers)]
        _hand_over(name, tried)
    elif tried.error and not desk.waiting:
        desk.problems = [tried.error]


def settled_upload(
    name: str, label: str, read: Read[Data], t: PageText, several: bool = False
) -> Data | None:
    """A tool's drop zone, with any questions and errors. Gives what was read once, when it is settled."""
    desk = Desk.of(name, read)
    if uploads := dropped_files(label, f"{name}_upload", several):
        try:
            _take_upload(name, desk, [InputFile(each.name, each.getvalue()) for each in uploads], t)
        except InputError as error:
            desk.problems = [error.problem]
        empty_drop_zone(uploads, f"{name}_upload")
    show_problems(desk.problems, t)
    ask_about_next(desk, partial(_hand_over, name), t)
    fresh, desk.fresh = desk.fresh, None
    return fresh


def is_asking(name: str) -> bool:
    """Whether a tool's drop zone has something to say, and so must not be folded away."""
    desk = st.session_state.get(f"desk_{name}")
    return bool(desk and (desk.waiting or any(problem.severity == "error" for problem in desk.problems)))


def forget_upload(name: str) -> None:
    """Let go of a desk's files, once the page's data no longer comes from them."""
    for each in (name, f"{name}_corrections"):
        st.session_state.pop(f"desk_{each}", None)
    forget_widgets(f"asking_{name}_")


def how_it_was_read(name: str, t: PageText) -> None:
    """The layout of a tool's files. A correction comes back through `settled_upload`."""
    desk: Desk[Any] | None = st.session_state.get(f"desk_{name}_corrections")
    if not (desk and desk.settled and any(layout.sheets for layout in desk.settled.layouts.values())):
        return
    if st.toggle(t.md("ask.how_read"), key=f"asking_{name}_shown"):
        correct_settled(desk, partial(_hand_over, name), t)
