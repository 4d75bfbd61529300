"""What the tools' pages share: each has one input of its own, uploaded or taken from its demo."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import streamlit as st

from mai.domain.problems import InputError
from mai.exports.spreadsheets import to_xlsx
from mai.present.tables import Sheet
from mai.readers.formats.input_file import InputFile
from mai.ui.state import session
from mai.ui.text import PageText
from mai.ui.uploads import discard_uploads, uploaded_files
from mai.ui.widgets import download, show_problems

Data = TypeVar("Data")


def tool_input(
    name: str,
    read: Callable[[list[InputFile]], Data],
    demo: Callable[[], Data],
    template: Callable[[PageText], Sequence[Sheet]],
    t: PageText,
    several: bool = False,
) -> Data | None:
    """The page's input. A file that cannot be read gets its cause, and what was loaded stays."""
    data_key, error_key = f"{name}_data", f"{name}_error"
    loaded: Data | None = st.session_state.get(data_key)
    if loaded is None:
        st.title(t.md(f"nav.{name}"), anchor=False)
        st.markdown(t.md(f"{name}.pitch"))
    with st.container() if loaded is None else st.expander(t.md("common.other_data")):
        if uploads := uploaded_files(t.md(f"{name}.upload"), f"{name}_upload", several):
            try:
                with st.spinner(t.md("overview.reading", file=uploads[0].name)):
                    st.session_state[data_key] = read(
                        [InputFile(each.name, each.getvalue()) for each in uploads]
                    )
                st.session_state[error_key], session().has_tool_file = [], True
            except InputError as error:
                st.session_state[error_key] = [error.problem]
            discard_uploads(uploads, f"{name}_upload")
        with st.container(horizontal=True):
            if st.button(t.md("common.load_demo"), type="primary" if loaded is None else "secondary"):
                st.session_state.update({data_key: demo(), error_key: []})
                st.rerun()
            download(
                t.md("common.download_template"), lambda: to_xlsx(template(t), (), t), f"{name}_template.xlsx"
            )
    show_problems(st.session_state.get(error_key, ()), t)
    return loaded
