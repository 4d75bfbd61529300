"""2×2 tables in the saved file."""

from typing import Any

import numpy as np

from mai.readers.loaded_file import LoadedFile
from mai.tools.risk.reading.tables import Strata
from mai.workspace.packed_file import pack_file, unpack_file


def pack(strata: Strata) -> dict[str, Any]:
    file = pack_file(LoadedFile(strata.file, problems=strata.problems))
    return {
        "file": file,
        "names": strata.names,
        "tables": strata.tables.tolist(),
        "invented": strata.invented,
    }


def unpack(data: dict[str, Any]) -> Strata:
    """Raises if the data is not what `pack` writes."""
    loaded, names = unpack_file(data["file"]), tuple(map(str, data["names"]))
    tables = np.array(data["tables"], dtype=float).reshape(len(names), 2, 2)
    if not (names and (tables >= 0).all()):
        raise ValueError("not 2×2 tables")
    return Strata(loaded.file, names, tables, bool(data["invented"]), loaded.problems)
