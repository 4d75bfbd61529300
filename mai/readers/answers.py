"""The user's answers about files: those given for a file, and those remembered for a shape."""

import hashlib
import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from mai.domain.problems import InputError, Message
from mai.readers import cells, vocabulary
from mai.readers.formats.grid import Grid, Row, column_letter
from mai.readers.layout import Decision, Layout

HEADER, KIND = "header", "kind"
# By the fingerprint of a shape or of one very file, then by key. It holds no text of any file.
Remembered = Mapping[str, Mapping[str, str]]
# The shape of a file that has no headings, such as check-ups in XML.
NO_SHEETS = "no-sheets"
FILE_MARK = "mai-answers"


@dataclass(frozen=True)
class Answers:
    """`given` is keyed "key", or "key@place" where the place is a file, a sheet or "file@sheet"."""

    given: Mapping[str, str] = field(default_factory=dict)
    remembered: Remembered = field(default_factory=dict)
    typed: bool = True  # then an answer that is none of the choices is an error, not one grown stale
    taken: set[str] = field(default_factory=set, compare=False)  # the entries of `given` that a file took

    def given_key(self, key: str, file: str, sheet: str) -> str | None:
        """The entry of `given` that answers `key` here; the most specific one wins."""
        spellings = (f"{key}@{file}@{sheet}", f"{key}@{sheet}", f"{key}@{file}", key)
        found = [each for each in spellings if each in self.given]
        self.taken.update(found)
        return found[0] if found else None


def _fingerprint(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]


def _timeless(cell: cells.Cell) -> str:
    year, rest = cells.split_year(cells.text(cell))
    return vocabulary.fold(rest) + ("#" if year else "")


def shape_of(heading_rows: Iterable[Row]) -> str:
    """The same for next year's file: years in the headings do not count."""
    return _fingerprint("\n".join("\t".join(map(_timeless, row)).rstrip("\t") for row in heading_rows))


def identity_of(file: str, grid: Grid) -> str:
    """The same for this very sheet only."""
    return _fingerprint(repr((file.rpartition("/")[2], grid.sheet, grid.head)))


def memory_key(decision: Decision) -> str:
    return f"{decision.key}#{_fingerprint(_timeless(decision.about))}" if decision.about else decision.key


def header_rows(answer: str) -> tuple[int, int] | None:
    """(top from 0, depth) for "3" or "3-4", which count rows from 1."""
    if not (match := re.fullmatch(r"([1-9]\d?)(?:-([1-9]\d?))?", answer)):
        return None
    first, last = int(match[1]), int(match[2] or match[1])
    return (first - 1, last - first + 1) if first <= last else None


def header_answer(top: int, depth: int) -> str:
    return f"{top + 1}-{top + depth}"


def learnt_from(layouts: Iterable[Layout]) -> Remembered:
    """The answers in these layouts, for reading the same files again and others of their shape."""
    learnt: Remembered = {}
    for layout in layouts:
        answered = [decision for decision in layout.decisions if decision.basis == "answered"]
        lasting = {memory_key(each): each.value or "" for each in answered if each.carries}
        own = {memory_key(each): each.value or "" for each in answered if not each.carries}
        learnt = merged(learnt, {} if layout.sheets else {NO_SHEETS: lasting})
        used_shapes = {sheet.shape for sheet in layout.sheets if sheet.is_used}
        for sheet in layout.sheets:
            columns = enumerate(sheet.columns)
            answers = {column_letter(at): each.role for at, each in columns if each.basis == "answered"}
            if sheet.header_answered or KIND in lasting:
                answers[HEADER] = header_answer(sheet.top, sheet.depth)
            # Leaving out one of several like sheets says nothing about the others.
            scope = sheet.identity if sheet.shape in used_shapes and not sheet.is_used else sheet.shape
            learnt = merged(learnt, {scope: answers | (lasting if sheet.is_used else {})})
            learnt = merged(learnt, {sheet.identity: own})
    return learnt


def merged(earlier: Remembered, later: Remembered) -> Remembered:
    return {**earlier, **{key: {**earlier.get(key, {}), **its} for key, its in later.items() if its}}


def remembered_from(data: object) -> Remembered:
    """Checked after JSON has been read. Raises ValueError."""
    if isinstance(data, dict) and all(
        isinstance(answers, dict) and all(isinstance(value, str) for value in answers.values())
        for answers in data.values()
    ):
        return data
    raise ValueError("not a set of answers")


def answers_file(remembered: Remembered) -> bytes:
    return json.dumps({FILE_MARK: 1, "layouts": remembered}, indent=1).encode()


def is_answers_file(start: bytes) -> bool:
    return bool(re.match(rb'(\xef\xbb\xbf)?\s*\{\s*"%b"' % FILE_MARK.encode(), start))


def read_answers_file(data: bytes) -> Remembered:
    try:
        content = json.loads(data)
        if content[FILE_MARK] == 1:
            return remembered_from(content["layouts"])
    except (ValueError, KeyError, TypeError, RecursionError):
        pass
    raise InputError(Message("ask.not_answers"))
