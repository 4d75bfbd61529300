"""Sorting out the files of one drop or one command before any is read."""

import re
from collections import defaultdict
from collections.abc import Iterable

from mai.domain.problems import InputError, Message, Problem
from mai.readers import cells
from mai.readers.answers import is_answers_file
from mai.readers.formats.bundles import unpack
from mai.readers.formats.input_file import InputFile
from mai.text.folding import some_of

_START_BYTES = 64
_TWO_FIELDS_AND_A_NUMBER = re.compile(r"\S\s+\d|\d\s+\S")


def kind_of(file: InputFile) -> str:
    """Empty for a file that cannot be read; its reader will say why."""
    try:
        return file.kind
    except InputError:
        return ""


def holds_answers(file: InputFile) -> bool:
    if kind_of(file) != "boundaries":  # as any JSON is at first taken to be
        return False
    with file.open() as stream:
        return is_answers_file(stream.read(_START_BYTES))


def _is_no_table(file: InputFile) -> bool:
    """A damaged workbook is still a table, and must be refused aloud."""
    try:
        if file.kind != "text":
            return file.kind in ("boundaries", "saved")
        if file.name.lower().endswith((".csv", ".tsv")):
            return False
        lines = [line for row in file.grids[0].head if (line := " ".join(map(cells.text, row)).strip())]
    except InputError as error:
        return error.problem.message.key in ("file.empty", "file.wrong_format", "file.not_a_table")
    return sum(bool(_TWO_FIELDS_AND_A_NUMBER.search(line)) for line in lines) < len(lines) / 2


def tables_among(given: Iterable[InputFile]) -> tuple[list[InputFile], list[Problem]]:
    """For a reader that takes all its files at once: zips and folders opened, and what was passed over."""
    files, skipped = [], defaultdict(list)
    for file in unpack(given):
        if file.bundle and _is_no_table(file):
            skipped[file.bundle].append(file.name)
        else:
            files.append(file)
    if not files:
        bundle, names = next(iter(skipped.items()))
        raise InputError(Message("bundle.no_tables", names=some_of(names)), bundle)
    return files, [
        Problem(Message("bundle.skipped", count=len(names), names=some_of(names)), "info", bundle)
        for bundle, names in skipped.items()
    ]
