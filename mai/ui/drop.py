"""A drop zone that keeps nothing."""

from collections.abc import Sequence
from typing import Any, NoReturn

import streamlit as st

from mai.ui.streamlit_internals import forget_uploads


def dropped_files(label: str, key: str, several: bool = True) -> list[Any]:
    """What has just been dropped. Call `empty_drop_zone` once it is read."""
    turn = st.session_state.get(f"{key}_turn", 0)
    found = st.file_uploader(label, accept_multiple_files=several, key=f"{key}_{turn}")
    return found if isinstance(found, list) else [found] if found else []


def empty_drop_zone(uploads: Sequence[Any], key: str) -> NoReturn:
    """And run again. Streamlit would keep the bytes, which may be records, until the visitor left."""
    forget_uploads(uploads)
    st.session_state[f"{key}_turn"] = st.session_state.get(f"{key}_turn", 0) + 1
    st.rerun()
