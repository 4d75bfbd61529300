"""The input of one of the tools, which the workspace holds without knowing what is in it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, eq=False)
class ToolInput:
    """A tool's data and how to turn it into JSON; or, until the tool opens it, the JSON of a saved file."""

    data: Any
    pack: Callable[[Any], Any] | None = None

    def as_json(self) -> Any:
        return self.pack(self.data) if self.pack else self.data
