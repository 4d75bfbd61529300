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
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.scriptrunner import get_script_run_ctx

_last_seen: dict[AppSession, float] = {}


def _close(server: runtime.Runtime, visitor: AppSession) -> None:
    server.close_session(visitor.id)
    visitor.session_state.clear()  # the server's loop still refers to the session that it served last
    if not _last_seen:  # and the page run last stays behind as __main__, with its variables
        sys.modules["__main__"] = ModuleType("__main__")
    gc.collect()


def _close_departed(server: runtime.Runtime, patience: float) -> None:
    loop = server.stopped.get_loop()  # type: ignore[attr-defined]
    while True:
        time.sleep(patience / 10)
        for visitor, seen in list(_last_seen.items()):
            if server.is_active_session(visitor.id):
                _last_seen[visitor] = time.monotonic()
            elif time.monotonic() - seen > 0.8 * patience:  # while Streamlit can still find it
                del _last_seen[visitor]
                loop.call_soon_threadsafe(_close, server, visitor)


@cache
def _start_watching() -> None:
    patience = max(float(st.get_option("server.disconnectedSessionTTL")), 1)
    threading.Thread(target=_close_departed, args=(runtime.get_instance(), patience), daemon=True).start()


def watch_for_departure() -> None:
    context = get_script_run_ctx()
    if (
        context
        and runtime.exists()
        and (visitor := runtime.get_instance().get_app_session(context.session_id))
    ):
        _last_seen[visitor] = time.monotonic()
        _start_watching()
