"""The ministry's NDB open-data health-check workbooks (特定健診), as downloaded.

Cell A1 names the item and year. Each sex has a run of age columns and a subtotal (中計). To the
left of the runs stand the area and the value band: once, or once for each sex (haemoglobin).
"""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np

from mai.domain import items
from mai.domain.areas import Areas
from mai.domain.counts import Source
from mai.domain.problems import InputError, Message, Problem
from mai.domain.values import ValueTable
from mai.readers import cells
from mai.readers.formats.grid import Grid, Row
from mai.readers.formats.input_file import InputFile, located
from mai.readers.inquiry import Inquiry
from mai.readers.loaded_file import LoadedFile
from mai.readers.ndb import title as titles
from mai.readers.ndb.body import Block, Findings, Side, index_rows, read_block

_SIDE_HEADINGS = {
    "prefecture": re.compile("都道府県名?$"),
    "code": re.compile("二次医療圏番号$"),
    "name": re.compile("二次医療圏名$"),
    "label": re.compile("検査値階層|回答"),
}


def _is_checkups(grid: Grid) -> bool:
    headings = (cells.fold(cell) for row in grid.head[: titles.HEADER_ROWS] for cell in row if cell)
    return bool(titles.find_title(grid)) and any(
        re.match("検査値階層|回答$|検査項目$|中計$", text) for text in headings
    )


def is_ndb(grid: Grid) -> bool:
    """Also true of the open data's other tables, which are refused by name."""
    return _is_checkups(grid) or bool(titles.other_statistics(grid))


def _blocks(header: Sequence[Row]) -> list[Block]:
    """The last row of `header` holds the ages."""
    ages = [cells.age_band(cell) if "歳" in cells.text(cell) else None for cell in header[-1]]
    blocks = []
    side: dict[str, int] = {}
    for column in range(len(ages)):
        headings = [cells.fold(row[column]) for row in header if row[column]]
        side |= {part: column for part, words in _SIDE_HEADINGS.items() if any(map(words.match, headings))}
        if ages[column] and not (column and ages[column - 1]):
            end = next((at for at in range(column, len(ages)) if not ages[at]), len(ages))
            sex = next((each for each in map(cells.sex, headings) if each in ("male", "female")), None)
            has_subtotal = end < len(ages) and cells.is_total(header[-1][end])
            if not (sex and has_subtotal and {"label", "prefecture"} <= side.keys()):
                raise InputError(Message("ndb.layout"))
            blocks.append(Block(sex, tuple(filter(None, ages[column:end])), column, Side(**side)))
    if sorted(block.sex for block in blocks) != ["female", "male"] or blocks[0].bands != blocks[1].bands:
        raise InputError(Message("ndb.layout"))
    return blocks


def read_ndb(grid: Grid, file: str) -> tuple[ValueTable, list[Problem]]:
    title_at, title = titles.find_title(grid) or (0, "")
    if refusal := titles.why_no_counts(title) or titles.other_statistics(grid):
        raise InputError(refusal)
    rows = grid.rows
    header = range(title_at + 1, min(title_at + titles.HEADER_ROWS, len(rows)))
    ages_at = next((at for at in header if any("歳" in cells.text(cell) for cell in rows[at][1:])), None)
    if ages_at is None:
        raise InputError(Message("ndb.layout"))
    blocks = _blocks(rows[title_at + 1 : ages_at + 1])
    side = blocks[0].side
    # The row under the ages gives the unit (人数); data begins with the first value band.
    start = next((at for at in range(ages_at + 1, len(rows)) if cells.text(rows[at][side.label])), len(rows))

    indexes = {side: index_rows(rows, start, block) for side, block in {b.side: b for b in blocks}.items()}
    areas = list(dict.fromkeys(area for index in indexes.values() for area in index.rows))
    if not areas:
        raise InputError(Message("table.no_rows"))
    if repeated := [code for code, uses in Counter(area.code for area in areas).items() if uses > 1]:
        raise InputError(Message("ndb.code_repeated", code=repeated[0]))
    findings = Findings(file, grid.sheet)
    arrays = {block.sex: read_block(rows, indexes[block.side], areas, block, findings) for block in blocks}
    for key, count in indexes[side].skipped.items():
        findings.problems.append(Problem(Message(key, count=count), "info", file, grid.sheet))

    found = titles.item_and_year(title, len(arrays["male"][0]))
    assert found
    unit = re.search(r"\((.+?)\)", cells.text(rows[title_at + 1][side.label]))
    table = ValueTable(
        *found,
        areas=Areas("prefecture" if side.code is None else "medical_area", *zip(*areas, strict=True)),
        bands=blocks[0].bands,
        labels={sex: labels for sex, (labels, _) in arrays.items()},
        people={sex: values[..., :-1] for sex, (_, values) in arrays.items()},
        subtotals={sex: values[..., -1] for sex, (_, values) in arrays.items()},
        source=Source(file, titles.without_notes(title), "ndb", bool(cells.INVENTED.search(title))),
        faults=tuple(findings.faults),
        unit=unit[1] if unit else "",
    )
    return table, findings.problems


def _state_layout(table: ValueTable, sheet: str, inquiry: Inquiry) -> None:
    """Such a workbook says everything of itself, so nothing is asked and nothing can be overruled."""
    stated: dict[str, Message | str] = {
        "item": items.label(table.item),
        "year": Message("common.fiscal_year", year=table.year) if table.year else Message("common.no_year"),
        "level": Message(f"common.{table.areas.level}"),
        "values": Message("ndb.listed", values=tuple(dict.fromkeys(sum(table.labels.values(), ())))),
        "dash": Message("ndb.dash_is_hidden"),
    }
    for key, value in stated.items():
        inquiry.stated(f"ndb-{key}", Message(f"ndb.topic_{key}"), key, {key: value}, sheet)


def read_ndb_sheets(file: InputFile, inquiry: Inquiry | None = None) -> LoadedFile:
    tables, problems = [], file.skipped_sheets
    grids = file.grids
    wanted = list(filter(_is_checkups, grids)) or list(filter(is_ndb, grids))
    for grid in grids:
        if grid not in wanted:
            problems.append(Problem(Message("table.sheet_skipped"), "info", file.name, grid.sheet))
            continue
        with located(file.name, grid.sheet):
            table, found = read_ndb(grid, file.name)
        if inquiry:
            _state_layout(table, grid.sheet, inquiry)
        tables.append(table)
        problems += found
        if share := float(np.isnan(np.concatenate(list(table.people.values()), axis=1)).mean()):
            problems.append(Problem(Message("ndb.hidden_cells", share=share), "info", file.name, grid.sheet))
    return LoadedFile(file.name, Message("ndb.layout_name"), tuple(tables), tuple(problems))
