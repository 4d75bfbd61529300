"""What one visitor has loaded and chosen. It lives in the session alone, and goes with it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st

from mai.demo.checkups import FILE as DEMO_FILE
from mai.domain.counts import SMALL_COUNT
from mai.domain.problems import InputError, Message
from mai.methods.analysis import Analysis
from mai.methods.disclosure import conceal
from mai.readers.records.criteria import Criteria, built_in
from mai.workspace.saved import Saved
from mai.workspace.store import Choice, Workspace

Data = TypeVar("Data")
# Widgets whose keys start with this take their values from the choice whenever they are reset.
CONTROL = "control_"
# The page settings that are saved with the work, and their types.
_VIEW = {"area": str, "map_colouring": str, "map_by_prefecture": bool, "map_zoom": str, "hide_small": bool}


@dataclass
class ToolInput:
    """A tool's data and how to turn it into JSON; or, until the tool opens it, the JSON of a saved file."""

    data: Any
    pack: Callable[[Any], Any] | None = None


@dataclass
class Session:
    workspace: Workspace = field(default_factory=Workspace)
    choice: Choice | None = None
    criteria: Criteria = field(default_factory=built_in)
    focus: str = ""  # the code of her prefecture
    tool_inputs: dict[str, ToolInput] = field(default_factory=dict)
    unsaved: bool = False
    has_tool_file: bool = False  # these are not saved, so they always warn of a reload
    # Death rates from the disease and from all causes at each age from 0, sent to the simulator.
    fitted_mortality: tuple[tuple[float, ...], ...] = ()

    def change(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self.unsaved = any(not loaded.failed and loaded.file != DEMO_FILE for loaded in workspace.files)


def session() -> Session:
    if "session" not in st.session_state:
        st.session_state["session"] = Session()
    current: Session = st.session_state["session"]
    return current


def current_analysis() -> Analysis | None:
    """The analysis last chosen, for a page that does not choose one itself."""
    current = session()
    result = current.choice and current.workspace.try_analysis(current.choice)
    return result if isinstance(result, Analysis) else None


def forget_widgets(prefix: str) -> None:
    for key in [key for key in st.session_state if str(key).startswith(prefix)]:
        del st.session_state[key]


def snapshot() -> Saved:
    view = {key: st.session_state[key] for key in _VIEW if key in st.session_state}
    return Saved(session().workspace.files, session().choice, session().criteria, view)


def take_in(opened: Saved) -> None:
    """Add files to what is loaded, and turn to the first new table or to the saved settings."""
    current = session()
    was_saved = not current.unsaved
    current.change(current.workspace.adding(opened.files))
    tables = [table for loaded in opened.files for table in loaded.tables]
    showing_demo = current.choice is not None and current.choice.file == DEMO_FILE
    if opened.choice:
        current.choice, current.unsaved = opened.choice, not was_saved
    elif tables and showing_demo:
        current.choice = Choice(tables[0].item, None, tables[0].areas.level)
    if any(loaded.failed and loaded.original for loaded in opened.files):
        st.session_state["files_tab"] = "columns"
    current.criteria = opened.criteria or current.criteria
    # Applied on the next run, before any widget of these keys is drawn.
    view = {key: value for key, value in opened.view.items() if isinstance(value, _VIEW.get(key, ()))}
    st.session_state["pending_view"] = view if opened.choice or showing_demo else None


def apply_pending_view() -> None:
    if (view := st.session_state.pop("pending_view", None)) is not None:
        forget_widgets(CONTROL)
        st.session_state.update(view)


def keep_tool_input(name: str, data: Data, pack: Callable[[Data], Any], invented: bool = False) -> None:
    """Hold a tool's data over reloads. The saved file gets `pack(data)`: JSON of counts, never of persons."""
    session().tool_inputs[name] = ToolInput(data, pack)
    session().unsaved |= not invented


def kept_tool_input(name: str, pack: Callable[[Data], Any], unpack: Callable[[Any], Data]) -> Data | None:
    inputs = session().tool_inputs
    if name in inputs and inputs[name].pack is None:
        try:
            inputs[name] = ToolInput(unpack(inputs.pop(name).data), pack)
        except Exception as error:  # whatever a damaged file makes of it means the same to the user
            raise InputError(Message("workspace.not_saved_file")) from error
    return inputs[name].data if name in inputs else None


def hide_below() -> int:
    """Counts under this are hidden in downloads; 0 hides nothing."""
    return int(st.session_state.get("hide_threshold", SMALL_COUNT)) if hides_small() else 0


def hides_small() -> bool:
    return bool(st.session_state.get("hide_small"))


def for_export(analysis: Analysis) -> Analysis:
    return session().workspace.remembered(conceal, analysis) if hides_small() else analysis
