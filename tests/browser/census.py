import threading
import time
import weakref
from functools import cache

from mai.methods.analysis import Analysis
from mai.workspace.store import Workspace


def _living(kind, counts=bool):
    """Held weakly: a list such as `gc.get_objects()` keeps them alive if the server collects meanwhile."""
    living, build = weakref.WeakSet(), kind.__init__

    def build_and_enrol(each, *arguments, **options):
        build(each, *arguments, **options)
        if counts(each):
            living.add(each)

    kind.__init__ = build_and_enrol
    return living


@cache
def start(path):
    workspaces, analyses = _living(Workspace, lambda each: each.files), _living(Analysis)

    def count():
        while True:
            outlived = analyses and not workspaces
            path.write_text("only analyses" if outlived else str(len(workspaces)), encoding="ascii")
            time.sleep(0.5)

    threading.Thread(target=count, daemon=True).start()
