"""Whether two of the ministry's tables count the same people.

Some tests are published twice under one title: from the basic records alone, and with the detailed
records (詳細情報レコード), which hold many times more results. Only the totals tell the two apart.
"""

import math

import numpy as np

from mai.domain.arrays import Floats
from mai.domain.values import Table, ValueTable

# In the workbooks of FY2013 to FY2021, the totals of one series differ by a factor of 1.3 at most.
_LEAST_FACTOR = 2


def people_by_area(table: ValueTable) -> Floats:
    """As far as they are shown."""
    rows = (np.fmax(table.subtotals[sex], np.nansum(table.people[sex], axis=-1)) for sex in table.sexes)
    return np.asarray(np.sum([each.sum(axis=1) for each in rows], axis=0))


def size_gap(first: Table, second: Table) -> float:
    """ln(first's people / second's), in the areas that both have. 0 where that cannot tell anything."""
    if first is second or not (isinstance(first, ValueTable) and isinstance(second, ValueTable)):
        return 0.0
    pair = (first, second)
    common = first.areas.positions.keys() & second.areas.positions.keys()
    if first.areas.level == second.areas.level:
        sizes = [people_by_area(each)[[each.areas.positions[code] for code in common]].sum() for each in pair]
    else:
        sizes = [people_by_area(each).sum() for each in pair]
    return math.log(sizes[0] / sizes[1]) if all(sizes) else 0.0


def same_people(first: Table, second: Table) -> bool:
    return abs(size_gap(first, second)) < math.log(_LEAST_FACTOR)
