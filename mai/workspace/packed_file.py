"""Tables and their problems as text, for a tool's part of the saved file."""

import base64

from mai.readers.loaded_file import LoadedFile
from mai.workspace.saved import Saved, load, save


def pack_file(loaded: LoadedFile) -> str:
    return base64.b64encode(save(Saved((loaded,)))).decode()


def unpack_file(packed: str) -> LoadedFile:
    [loaded] = load(base64.b64decode(packed)).files
    return loaded
