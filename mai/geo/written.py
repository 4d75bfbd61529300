"""An area as a file writes it, and as it is known afterwards."""

from typing import NamedTuple


class Label(NamedTuple):
    """An area as written."""

    code: str = ""
    name: str = ""
    prefecture: str = ""


class Area(NamedTuple):
    code: str
    name: str
    prefecture: str
