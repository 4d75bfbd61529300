"""Give each file to the reader for its layout."""

from dataclasses import replace

import numpy as np

from mai.domain.problems import InputError, Message, Problem
from mai.readers.areas.own_areas import is_grouping, read_boundaries, read_grouping
from mai.readers.formats.input_file import InputFile, located
from mai.readers.loaded_file import LoadedFile
from mai.readers.ndb.workbook import is_ndb, read_ndb
from mai.readers.records import criteria as criteria_sets
from mai.readers.records.checkups import Progress, no_progress, read_records
from mai.readers.records.criteria import Criteria
from mai.readers.records.headings import holds_records
from mai.readers.tables.count_table import TableOptions, read_count_table


def failure(name: str, error: InputError) -> LoadedFile:
    return LoadedFile(name, problems=(replace(error.problem, file=error.problem.file or name),))


def _read_ndb_sheets(file: InputFile) -> LoadedFile:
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
    return LoadedFile(file.name, Message("ndb.layout_name"), tuple(tables), tuple(problems))


def _read_table(file: InputFile, options: TableOptions | None) -> LoadedFile:
    original = file.data
    try:
        loaded = read_count_table(file, options)
    except InputError as error:
        loaded = failure(file.name, error)
        if error.problem.message.key.startswith("file."):  # nothing to preview
            return loaded
    return replace(loaded, original=original)


def read_file(
    file: InputFile,
    options: TableOptions | None = None,
    criteria: Criteria | None = None,
    progress: Progress = no_progress,
) -> LoadedFile:
    """Read any supported file. Bad input does not raise: the Reading then holds the error."""
    try:
        if file.kind == "boundaries":
            return read_boundaries(file)
        grids = file.grids
        if any(map(is_ndb, grids)):
            return _read_ndb_sheets(file)
        if any(map(holds_records, grids)):
            return read_records([file], criteria or criteria_sets.built_in(), progress)
        loaded = _read_table(file, options)
        grouping = next(filter(is_grouping, grids), None) if loaded.failed else None
        return read_grouping(grouping, file.name) if grouping else loaded
    except InputError as error:
        return failure(file.name, error)
