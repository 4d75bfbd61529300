"""Every use of Streamlit beyond its documented API. Each has a fallback that keeps the page working."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from typing import Any


@cache
def _warn_once(what: str) -> None:
    logging.getLogger(__name__).warning("This version of Streamlit does not let the dashboard %s", what)


@contextmanager
def _if_possible(what: str) -> Iterator[None]:
    try:
        yield
    except Exception:
        _warn_once(what)


def _server() -> Any:
    from streamlit import runtime

    return runtime.get_instance() if runtime.exists() else None


def _script_run() -> Any:
    from streamlit.runtime.scriptrunner import get_script_run_ctx

    return get_script_run_ctx()


def forget_uploads(uploads: Sequence[Any]) -> None:
    """Free the uploaded bytes, which may be records. Failing that, they stay until the visitor leaves."""
    with _if_possible("free uploads once they are read"):
        run = _script_run()
        for upload in uploads:
            run.uploaded_file_mgr.remove_file(run.session_id, upload.file_id)


def session_closer() -> Callable[[], bool]:
    """A function, for any thread, that closes this visitor's session unless it is connected, and says if so.

    Streamlit stops resuming a disconnected session after a while, but keeps its data and downloads
    until another visitor leaves. Without these calls, that is when they are freed.
    """
    server = visitor = None
    with _if_possible("close sessions"):
        if server := _server():
            visitor = server.get_app_session(_script_run().session_id)

    def close(server: Any, visitor: Any) -> None:
        with _if_possible("close sessions"):
            server.close_session(visitor.id)
            visitor.session_state.clear()  # the server's loop still refers to the session that it served last
            visitor._fragment_storage.clear()  # and fragments hold their arguments

    def close_unless_connected() -> bool:
        with _if_possible("close sessions"):
            if server and visitor:
                if server.is_active_session(visitor.id):
                    return False
                server.stopped.get_loop().call_soon_threadsafe(close, server, visitor)
        return True

    return close_unless_connected
