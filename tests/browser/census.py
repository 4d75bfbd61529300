import gc
import threading
import time
from functools import cache

from mai.workspace.store import Workspace


@cache
def start(path):
    def count():
        while True:
            loaded = sum(type(each) is Workspace and bool(each.files) for each in gc.get_objects())
            path.write_text(str(loaded), encoding="ascii")
            time.sleep(1)

    threading.Thread(target=count, daemon=True).start()
