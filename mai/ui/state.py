"""What one visitor has loaded and chosen. It lives in memory alone; visits.py keeps it over a reload."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

import streamlit as st

from mai.demo.checkups import FILE as DEMO_FILE
from mai.domain.counts import SMALL_COUNT
from mai.domain.problems import InputError, Message
from mai.methods.analysis import Analysis
from mai.methods.disclosure import conceal
from mai.readers.answers import Remembered, merged
from mai.readers.records.criteria import Criteria, built_in
from mai.workspace.saved import Saved
from mai.workspace.store import Choice, Workspace
from mai.workspace.tool_input import ToolInput

Data = TypeVar("Data")
# Widgets whose keys start with this take their values from the choice whenever they are reset.
CONTROL = "control_"
# The checkboxes that outlive a reload. Other widgets do so by themselves.
SWITCHES = (
    "hide_small",
    "map_by_prefecture",
    "deaths_map_by_prefecture",
    "regression_adjusted",
    "sim_overlay",
)
# The page settings that are saved with the work, and their types; and the tools', by the start of their keys.
_VIEW = {
    "area": str,
    "map_colouring": str,
    "map_by_prefecture": bool,
    "hide_small": bool,
    "hide_threshold": int,
}
_TOOL_VIEWS = ("risk_", "survey_", "deaths_", "mortality_")


@dataclass
class Session:
    workspace: Workspace = field(default_factory=Workspace)
    choice: Choice | None = None
    criteria: Criteria = field(default_factory=built_in)
    focus: str = ""  # the code of her prefecture
    tool_inputs: dict[str, ToolInput] = field(default_factory=dict)
    answers: Remembered = field(default_factory=dict)  # to readers' questions, by layout
    has_start_files: bool = False
    unsaved: bool = False
    # Death rates from the disease and from all causes at each age from 0, sent to the simulator.
    fitted_mortality: tuple[tuple[float, ...], ...] = ()

    def change(self, workspace: Workspace) -> None:
        self.workspace = workspace
        has_real_file = any(not loaded.failed and loaded.file != DEMO_FILE for loaded in workspace.files)
        self.unsaved = has_real_file or (self.unsaved and bool(self.tool_inputs))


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


def is_plain(value: object) -> bool:
    """Text or a number, or several. An empty list may be a drop zone's, whose value cannot be set."""
    if isinstance(value, list | tuple):
        return bool(value) and all(map(is_plain, value))
    return isinstance(value, str | int | float) and not isinstance(value, bool)


def _saved_view(view: Mapping[Any, Any]) -> dict[str, Any]:
    return {
        key: value
        for key, value in view.items()
        if type(value) is _VIEW.get(key)
        or (key.startswith(_TOOL_VIEWS) and not key.endswith("_turn") and is_plain(value))
    }


def has_work() -> bool:
    """Whether there is anything to save: files, a tool's input, or counts typed on the risk page."""
    typed = any(key.startswith("risk_") for key in _saved_view(st.session_state.to_dict()))
    return bool(session().workspace.files or session().tool_inputs or typed)


def snapshot() -> Saved:
    current, view = session(), _saved_view(st.session_state.to_dict())
    return Saved(
        current.workspace.files,
        current.choice,
        current.criteria,
        view,
        current.focus,
        dict(current.tool_inputs),
        current.answers,
    )


def take_in(opened: Saved) -> None:
    """Add files to what is loaded, real tables in place of the demo, and turn to any saved settings."""
    current = session()
    was_saved, workspace = not current.unsaved, current.workspace
    if any(loaded.tables for loaded in opened.files) and DEMO_FILE in (each.file for each in workspace.files):
        workspace = workspace.without(DEMO_FILE)
        if current.choice and current.choice.file == DEMO_FILE:
            current.choice = None
            st.session_state["pending_view"] = {}
    current.change(workspace.adding(opened.files))
    current.criteria = opened.criteria or current.criteria
    current.answers = merged(current.answers, opened.answers)
    current.tool_inputs.update(opened.tools)
    if opened.choice or opened.criteria:
        current.choice, current.unsaved = opened.choice or current.choice, not was_saved
        current.focus = opened.focus
        # Applied on the next run, before any widget of these keys is drawn.
        st.session_state["pending_view"] = _saved_view(opened.view) | {"focus": opened.focus}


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
    hiding = st.session_state.get("hide_small")
    return int(st.session_state.get("hide_threshold", SMALL_COUNT)) if hiding else 0


def for_export(analysis: Analysis) -> Analysis:
    return session().workspace.remembered(conceal, analysis, hide_below())
