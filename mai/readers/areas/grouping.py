"""A grouping table: the medical area or district that each municipality belongs to."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import takewhile

from mai.domain.areas import Areas
from mai.domain.problems import InputError, Message, Problem
from mai.geo.gazetteer import places
from mai.geo.grouping import Grouping
from mai.geo.resolve import Area, Label, resolve
from mai.readers import cells, vocabulary
from mai.readers.areas.grouping_columns import find_columns
from mai.readers.areas.grouping_columns import is_grouping as is_grouping
from mai.readers.formats.grid import Grid, Row, cell_at
from mai.readers.formats.input_file import located
from mai.readers.inquiry import Inquiry
from mai.readers.loaded_file import LoadedFile
from mai.readers.tables.headings import is_place

# Official tables list a group's towns in one cell.
_BETWEEN_TOWNS = re.compile(
    r"(?<=[市区町村]) ?[、,・/] ?|(?<=[町村]) (?=\S{2})|(?<=\S市) (?=\S+[市町村](?: |$))"
)
# The columns of our template, whose blanks are towns not yet filled in.
_TEMPLATE = {"prefecture": 0, "town_code": 1, "town_name": 2, "group_name": 3}


@dataclass(frozen=True)
class _Entry:
    row: int
    town: Label
    group: tuple[str, str]  # code and name


def _overflow(headings: Row, columns: Mapping[str, int]) -> list[int]:
    """Columns with no heading of their own, into which a group's list of towns may run on."""
    first = columns.get("town_name", len(headings))
    same = ("", cells.text(cell_at(headings, first)))
    return list(takewhile(lambda at: cells.text(headings[at]) in same, range(first + 1, len(headings))))


def _entries(grid: Grid, start: int, columns: Mapping[str, int], skipped: list[Problem]) -> Iterator[_Entry]:
    prefecture, above = "", ["", ""]
    overflow = _overflow(grid.rows[start - 1], columns)
    for number, row in enumerate(grid.rows[start:], start=start + 1):
        code, name, written, *group = (
            cells.code(cell_at(row, columns.get(role)))
            for role in ("town_code", "town_name", "prefecture", "group_code", "group_name")
        )
        group = [
            last if text and text in cells.DITTO else text for text, last in zip(group, above, strict=True)
        ]
        above = group if any(group) else above
        texts = list(filter(None, map(cells.text, row)))
        is_note = len(texts) == 1 and vocabulary.mention("grouping.note", texts[0])
        if not texts or row == grid.rows[start - 1] or cells.is_unit_row(texts):
            continue
        if is_note or not (code or name) or cells.is_total(name or code):
            skipped.append(Problem(Message("own.row_skipped", text=" ".join(texts)[:40]), "info", row=number))
            if any(group) and not is_note and len(texts) <= 2:  # a caption over the group's towns
                yield _Entry(number, Label(), (group[0], group[1]))
            prefecture = prefecture if is_note else written or prefecture
            continue
        prefecture = written or prefecture
        beside = [text for at in overflow if is_place(text := cells.text(cell_at(row, at)))]
        for each in [name] if code else filter(None, [*_BETWEEN_TOWNS.split(name), *beside]):
            yield _Entry(number, Label(code, each, prefecture), (group[0], group[1]))


def _with_blanks_settled(
    entries: Sequence[_Entry], grid: Grid, inquiry: Inquiry, is_template: bool
) -> list[_Entry]:
    """A blank group is a merged cell, or a town that was given none."""
    blank = next((entry for entry in entries if not any(entry.group)), None)
    written = list({entry.row: entry.group for entry in entries if any(entry.group)}.values())
    fill = False
    if blank and written:
        looks_merged = not is_template and any(entries[0].group) and len(set(written)) == len(written)
        choices = {"above": Message("own.blank_above"), "none": Message("own.blank_none")}
        question = Message("own.blank_groups", name=blank.town.name or blank.town.code)
        default = "above" if looks_merged else "none"
        fill = inquiry.ask("blank-groups", question, choices, default, grid.sheet, blank.row) == "above"
    # A group may have its code in every row and its name in one, or the other way round.
    both = [group for group in written if all(group)]
    names, codes = dict(both), {name: code for code, name in both}
    settled, above = [], ("", "")
    for entry in entries:
        code, name = above = above if fill and not any(entry.group) else entry.group
        if any(entry.town) and (code or name):
            settled.append(replace(entry, group=(code or codes.get(name, ""), name or names.get(code, ""))))
    return settled


def _grouping(towns: Sequence[tuple[_Entry, Area]]) -> Grouping:
    several = len({town.prefecture for _, town in towns}) > 1
    members: dict[str, str] = {}
    groups: dict[str, tuple[str, str]] = {}
    for entry, town in towns:
        code, name = entry.group
        if len(code) == 3 and f"0{code}".startswith(town.prefecture):  # a medical-area code without its zero
            code = f"0{code}"
        # A name alone, or a number that starts again in each prefecture, is made unique by its prefecture.
        prefix = places()[town.prefecture].name if several and town.prefecture else ""
        name, code = name or code, code or prefix + name
        if groups.get(code, (name, ""))[0] != name:
            if groups[code][1] == town.prefecture:
                raise InputError(
                    Message("own.two_names", code=code, names=(groups[code][0], name)), row=entry.row
                )
            code = prefix + code
        if members.setdefault(town.code, code) != code:
            raise InputError(Message("own.two_groups", name=town.name), row=entry.row)
        groups.setdefault(code, (name, town.prefecture))
    names, prefectures = zip(*groups.values(), strict=True)
    return Grouping(Areas("group", tuple(groups), names, prefectures), members)


def read_grouping(grid: Grid, file: str, inquiry: Inquiry) -> LoadedFile:
    problems: list[Problem] = []
    with located(file, grid.sheet):
        start, headings, columns = find_columns(grid, inquiry)
        listed = list(_entries(grid, start, columns, problems))
        found = resolve(list(dict.fromkeys(entry.town for entry in listed if any(entry.town))))
        if found.level != "municipality":
            raise InputError(Message("own.no_municipalities"))
        entries = _with_blanks_settled(listed, grid, inquiry, columns == _TEMPLATE)
        towns = [(entry, found.areas[entry.town]) for entry in entries if entry.town in found.areas]
        if not towns:
            raise InputError(Message("own.no_groups"))
        grouping = _grouping(towns)
    problems += [
        Problem(found.warnings[entry.town], row=entry.row)
        for entry in entries
        if entry.town in found.warnings
    ]
    problems += [
        Problem(Message("own.split_city", name=places()[city].name))
        for city, its_groups in grouping.groups_of_town.items()
        if len(its_groups) > 1
    ]
    column = headings[columns.get("group_code", columns.get("group_name", 0))]
    layout = Message("own.grouping", towns=len(grouping.members), groups=len(grouping.groups), column=column)
    placed = tuple(replace(problem, file=file, sheet=grid.sheet) for problem in problems)
    return LoadedFile(file, layout, problems=placed, grouping=grouping)
