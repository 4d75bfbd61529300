"""Give each file to the reader for its layout."""

from dataclasses import replace

import numpy as np

from mai.problems import InputError, Message, Problem
from mai.readers import criteria as criteria_sets
from mai.readers.count_table import TableOptions, read_count_table
from mai.readers.criteria import Criteria
from mai.readers.ndb import is_ndb, read_ndb
from mai.readers.own_areas import is_grouping, read_boundaries, read_grouping
from mai.readers.record_headings import holds_records
from mai.readers.records import Progress, no_progress, read_records
from mai.readers.source import InputFile, located
from mai.reading import Reading


def failure(name: str, error: InputError) -> Reading:
    return Reading(name, problems=(replace(error.problem, file=error.problem.file or name),))


def _read_ndb_sheets(file: InputFile) -> Reading:
    tables, problems = [], file.skipped_sheets
    for grid in file.grids:
        if not is_ndb(grid):
            problems.append(Problem(Message("table.sheet_skipped"), "info", file.name, grid.sheet))
            continue
        with located(file.name, grid.sheet):
            table, found = read_ndb(grid, file.name)
        tables.append(table)
        problems += found
        if share := float(np.isnan(np.concatenate(list(table.people.values()), axis=1)).mean()):
            problems.append(Problem(Message("ndb.hidden_cells", share=share), "info", file.name, grid.sheet))
    return Reading(file.name, Message("ndb.layout_name"), tuple(tables), tuple(problems))


def _read_table(file: InputFile, options: TableOptions | None) -> Reading:
    original = file.data
    try:
        reading = read_count_table(file, options)
    except InputError as error:
        reading = failure(file.name, error)
        if error.problem.message.key.startswith("file."):  # nothing to preview
            return reading
    return replace(reading, original=original)


def read_file(
    file: InputFile,
    options: TableOptions | None = None,
    criteria: Criteria | None = None,
    progress: Progress = no_progress,
) -> Reading:
    """Read any supported file. Bad input does not raise: the Reading then holds the error."""
    try:
        if file.kind == "boundaries":
            return read_boundaries(file)
        grids = file.grids
        if any(map(is_ndb, grids)):
            return _read_ndb_sheets(file)
        if any(map(holds_records, grids)):
            return read_records([file], criteria or criteria_sets.built_in(), progress)
        reading = _read_table(file, options)
        grouping = next(filter(is_grouping, grids), None) if reading.failed else None
        return read_grouping(grouping, file.name) if grouping else reading
    except InputError as error:
        return failure(file.name, error)
