"""The user's answers about files: those given for a file, and those remembered for a shape."""

import hashlib
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from mai.readers import cells, vocabulary
from mai.readers.formats.grid import Row

HEADER = "header"


@dataclass(frozen=True)
class Answers:
    """`given` is keyed "key", or "key@place" where the place is a file, a sheet or "file@sheet"."""

    given: Mapping[str, str] = field(default_factory=dict)
    remembered: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # by shape, then by key

    def given_key(self, key: str, file: str, sheet: str) -> str | None:
        """The entry of `given` that answers `key` here; the most specific one wins."""
        spellings = (f"{key}@{file}@{sheet}", f"{key}@{sheet}", f"{key}@{file}", key)
        return next((each for each in spellings if each in self.given), None)


def shape_of(heading_rows: Iterable[Row]) -> str:
    """The same for next year's file: years in the headings do not count."""
    words = [
        "\t".join(vocabulary.fold(_without_years(cells.text(cell))) for cell in row).rstrip("\t")
        for row in heading_rows
    ]
    return hashlib.sha256("\n".join(words).encode(errors="replace")).hexdigest()[:16]


def _without_years(text: str) -> str:
    year, rest = cells.split_year(text)
    return f"{rest}#" if year else text


def header_rows(answer: str) -> tuple[int, int] | None:
    """(top from 0, depth) for "3" or "3-4", which count rows from 1."""
    if not (match := re.fullmatch(r"([1-9]\d?)(?:-([1-9]\d?))?", answer)):
        return None
    first, last = int(match[1]), int(match[2] or match[1])
    return (first - 1, last - first + 1) if first <= last else None
