import threading
import time
import weakref
from functools import cache

from mai.workspace.store import Workspace


@cache
def start(path):
    # Weakly: a list such as `gc.get_objects()` keeps them all alive if the server collects meanwhile.
    loaded = weakref.WeakSet()
    build = Workspace.__init__

    def build_and_enrol(workspace, *arguments, **options):
        build(workspace, *arguments, **options)
        if workspace.files:
            loaded.add(workspace)

    def count():
        while True:
            path.write_text(str(len(loaded)), encoding="ascii")
            time.sleep(0.5)

    Workspace.__init__ = build_and_enrol
    threading.Thread(target=count, daemon=True).start()
