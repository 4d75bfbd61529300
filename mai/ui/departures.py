"""Freeing the data of visitors who have left.

Streamlit keeps a disconnected session for `server.disconnectedSessionTTL`, in case the browser
comes back, but then only forgets to resume it: its data and downloads would stay in memory.
"""

import gc
import sys
import threading
import time
from functools import cache
from types import ModuleType

import streamlit as st
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

_last_seen: dict[str, float] = {}


def _close_departed(server: runtime.Runtime, patience: float) -> None:
    closed = False
    while True:
        time.sleep(patience / 10)
        if closed:  # a session refers to itself, so only a full collection frees it
            if not _last_seen:  # the page run last stays behind as __main__, with its variables
                sys.modules["__main__"] = ModuleType("__main__")
            gc.collect()
        closed = False
        for session_id, seen in list(_last_seen.items()):
            if server.is_active_session(session_id):
                _last_seen[session_id] = time.monotonic()
            elif time.monotonic() - seen > 0.8 * patience:  # while Streamlit can still find it
                del _last_seen[session_id]
                server.stopped.get_loop().call_soon_threadsafe(server.close_session, session_id)  # type: ignore[attr-defined]
                closed = True


@cache
def _start_watching() -> None:
    patience = max(float(st.get_option("server.disconnectedSessionTTL")), 1)
    threading.Thread(target=_close_departed, args=(runtime.get_instance(), patience), daemon=True).start()


def watch_for_departure() -> None:
    context = get_script_run_ctx()
    if context and runtime.exists():
        _last_seen[context.session_id] = time.monotonic()
        _start_watching()
