"""Keeping a visitor's work over a reload, in memory only.

A reload starts a new Streamlit session. It finds the work of the last one by a random token, which
the browser holds in a cookie until it is closed, and which is never part of an address.
"""

import gc
import secrets
import threading
import time
from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, field, is_dataclass, replace
from typing import Any

import streamlit as st

from mai.ui.state import CONTROL, SWITCHES, Session, is_plain, session
from mai.ui.streamlit_internals import session_closer


@dataclass(eq=False)
class _Visit:
    """One tab, from its opening to some minutes after it was closed or reloaded."""

    token: str
    work: Session
    close: Callable[[], bool]
    widgets: dict[str, Any] = field(default_factory=dict)
    seen: float = 0
    timer: threading.Timer | None = None


_visits: set[_Visit] = set()


def cookie_name() -> str:
    """A browser shares its cookies among all the ports of a host."""
    return f"mai_{st.get_option('server.port')}"


def _free(visit: _Visit) -> None:
    if not visit.close():  # the connection came back, which does not always run the page again
        _free_later(visit)
        return
    _visits.discard(visit)
    threading.Timer(1, gc.collect).start()  # a workspace refers to itself, and the server is idle


def _free_later(visit: _Visit) -> None:
    if visit.timer:
        visit.timer.cancel()
    # A little sooner than Streamlit loses track of the session, after which it cannot be closed.
    visit.timer = threading.Timer(0.8 * st.get_option("server.disconnectedSessionTTL"), _free, [visit])
    visit.timer.daemon = True
    visit.timer.start()


def _left(visit: _Visit) -> None:
    visit.seen = time.monotonic()
    if visit in _visits:
        _free_later(visit)


@st.cache_resource(scope="session", on_release=_left, show_spinner=False)
def _while_connected(_visit: _Visit) -> _Visit:
    """Streamlit releases a session's cache when its browser disconnects."""
    return _visit


def _begin() -> _Visit:
    """Go on from this browser's latest tab, if any. The work is copied, so that two tabs stay apart."""
    token = st.context.cookies.get(cookie_name())
    earlier = [visit for visit in list(_visits) if visit.token == token]
    if not earlier:
        return _Visit(secrets.token_urlsafe(32), session(), session_closer())
    latest = max(earlier, key=lambda visit: visit.seen)
    st.session_state.update({key: copy(value) for key, value in latest.widgets.items()})
    st.session_state["session"] = replace(latest.work, tool_inputs=dict(latest.work.tool_inputs))
    return _Visit(latest.token, session(), session_closer())


def _is_kept(key: str, value: object) -> bool:
    """A button's value may not be set, and only its key tells it from a checkbox's."""
    if key in ("session", "visit") or key.startswith(CONTROL):
        return False
    return key in SWITCHES if isinstance(value, bool) else is_plain(value) or is_dataclass(value)


def keep_work() -> str:
    """Call at the start of every run. Gives the token for the browser's cookie."""
    if "visit" not in st.session_state:
        st.session_state["visit"] = _begin()
    visit: _Visit = st.session_state["visit"]
    state = st.session_state.to_dict()
    visit.widgets = {str(key): value for key, value in state.items() if _is_kept(str(key), value)}
    visit.work, visit.seen = session(), time.monotonic()
    _visits.add(visit)
    _while_connected(visit)
    return visit.token
