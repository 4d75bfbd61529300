"""What one heading of individual records says of its column."""

import re
from dataclasses import dataclass
from typing import Literal

from mai.readers import cells, vocabulary
from mai.readers.layout import IGNORE
from mai.readers.records.criteria import POSSIBLE, QUESTIONS

# A column of both pressures, as 137/93.
BOTH_PRESSURES = "blood_pressure"
MEASURES = (*POSSIBLE, *QUESTIONS, BOTH_PRESSURES)
_PARTS = ("test", "scale", "reading", "method", "about", "harmless")
_FLAG = re.compile(r"^hl ?| ?\(?hl\)?$")
_KEY = re.compile(r"\([^()]*\d[:=]?[^()\d]+\d[^()]*\)")  # (1:はい 2:いいえ)


@dataclass(frozen=True)
class Heading:
    role: str = IGNORE
    kind: str = ""  # of area, age, number or reading, as words/checkups.toml names it
    # Text that was not understood: an "aside" to a test's name, or part of the "name" itself.
    unclear: Literal["", "aside", "name"] = ""
    year: int | None = None
    scale: str = ""
    is_flag: bool = False  # holds H or L for a result beyond what can be entered
    is_past: bool = False


def _test(text: str) -> Heading:
    year, undated = cells.split_year(text)
    undated = _KEY.sub("", vocabulary.fold(undated))
    name = _FLAG.sub("", undated)
    found = vocabulary.understand(name, *(f"checkups.{part}" for part in _PARTS))
    meant = {section.partition(".")[2]: meaning for section, meaning in found.meanings.items()}
    if "test" not in meant:
        perhaps = vocabulary.meaning("checkups.perhaps", name)
        return Heading(perhaps, unclear="name") if perhaps and "about" not in meant else Heading()
    if "about" in meant:
        return Heading(is_past=meant["about"] == "past")
    rest = found.rest.replace(" ", "")
    is_aside = rest.isdecimal() or all(part in vocabulary.asides(name) for part in found.rest.split())
    return Heading(
        meant["test"],
        meant.get("reading", ""),
        "" if not rest else "aside" if is_aside else "name",
        year,
        meant.get("scale", ""),
        name != undated,
    )


def _label(text: str) -> Heading:
    role, _, kind = (vocabulary.meaning("checkups.heading", text) or IGNORE).partition(".")
    return Heading(role, kind)


def read_heading(cell: cells.Cell) -> Heading:
    if not isinstance(cell, str):
        return Heading()
    text = cells.text(cell)
    label = _label(text)
    if label.role == IGNORE and vocabulary.fold(text).startswith(("性別", "sex")):  # 性別 1:女 2:男
        label = _label(re.split(r"[\d:]", text)[0])
    if label.role in (IGNORE, BOTH_PRESSURES) and (test := _test(text)) != Heading():
        return test
    about = vocabulary.mention("checkups.about", vocabulary.asides(text))
    if about == "past" or (about and label.role == BOTH_PRESSURES):
        return Heading(is_past=about == "past")
    return label
