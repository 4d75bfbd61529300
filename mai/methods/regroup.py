"""Adding a count table's areas into larger ones, and joining tables of different areas."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mai.domain.areas import Areas
from mai.domain.arrays import Floats
from mai.domain.counts import CountTable
from mai.domain.problems import Message


def pool_areas(table: CountTable, groups: Areas, group_codes: Sequence[str]) -> CountTable:
    """Add each area to the group named for it ("" for none). A member's fault is its group's fault."""
    used = set(group_codes)
    groups = groups.take(row for row, code in enumerate(groups.codes) if code in used)
    members = [row for row, code in enumerate(group_codes) if code]
    targets = [groups.positions[group_codes[row]] for row in members]

    def add(values: Floats) -> Floats:
        total = np.zeros((len(groups), *values.shape[1:]))
        np.add.at(total, targets, values[members])
        return total

    faults = tuple(
        replace(
            fault,
            code=group_codes[row],
            reason=Message("areas.member_faulty", name=table.areas.names[row], reason=fault.reason),
        )
        for fault in table.faults
        if (row := table.areas.positions.get(fault.code)) is not None and group_codes[row]
    )
    return replace(
        table,
        areas=groups,
        examinees=add(table.examinees),
        cases=add(table.cases),
        faults=faults,
        hidden=table.hidden and table.hidden.mapped(add),
    )


def join_tables(first: CountTable, second: CountTable) -> CountTable | None:
    """One table, if the two have no people in common: other areas, or men and women of the same areas.

    Their hidden cells must not have been filled yet.
    """
    a, b = first.areas, second.areas
    if first.bands != second.bands:
        return None
    if first.sexes == second.sexes and not a.positions.keys() & b.positions.keys():
        along, sexes = 0, first.sexes
        areas = Areas(a.level, a.codes + b.codes, a.names + b.names, a.prefectures + b.prefectures)
    elif a == b and sorted(first.sexes + second.sexes) == ["female", "male"]:
        along, sexes, areas = 1, first.sexes + second.sexes, a
    else:
        return None
    withheld = [np.zeros(t.cases.shape, bool) if t.withheld is None else t.withheld for t in (first, second)]
    invented = first.source.invented or second.source.invented
    return replace(
        first,
        areas=areas,
        sexes=sexes,
        examinees=np.concatenate([first.examinees, second.examinees], along),
        cases=np.concatenate([first.cases, second.cases], along),
        faults=first.faults + second.faults,
        withheld=np.concatenate(withheld, along) if any(marks.any() for marks in withheld) else None,
        source=replace(first.source, file=f"{first.source.file} + {second.source.file}", invented=invented),
    )
