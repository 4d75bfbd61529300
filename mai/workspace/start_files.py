"""The paths that `mai open` hands to the dashboard's server, through its environment."""

import json
import os
from collections.abc import Sequence
from glob import glob
from pathlib import Path

from mai.domain.problems import InputError, Message

_VARIABLE = "MAI_OPEN"


def hand_over(paths: Sequence[Path]) -> None:
    """Raises InputError for a path that names nothing, before a server has been started for it."""
    for path in paths:
        if not path.exists() and not glob(str(path), recursive=True):  # noqa: PTH207
            raise InputError(Message("workspace.no_such_path"), str(path))
    os.environ[_VARIABLE] = json.dumps([str(path) for path in paths])


def handed_over() -> list[Path]:
    return [Path(path) for path in json.loads(os.environ.get(_VARIABLE, "[]"))]
