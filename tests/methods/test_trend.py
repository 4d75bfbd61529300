from dataclasses import replace

import numpy as np

from mai.methods.analysis import analyse
from mai.methods.trend import breaks, changed_flags, flag_histories
from tests.builders import count_table


def flagged(*groups):
    """An analysis with these groups; None is an area not assessed."""
    result = analyse(count_table([[1000] * 5] * len(groups), [[100] * 5] * len(groups)))
    changed = {
        "group": np.array([g or "" for g in groups], object),
        "assessed": np.array([g is not None for g in groups]),
    }
    return replace(result, columns={**result.columns, **changed})


def test_how_long_each_flag_has_held():
    years = {
        2018: flagged("HL", "HL", "", "HU", "", "HL", "HL"),
        2019: flagged("HL", "", "HL", "HU", None, "HL", ""),
        2021: flagged("HL", "HL", "HU", "", "HU", None, ""),
    }
    assert sorted((h.code[-1], h.group, h.change, h.years_held) for h in flag_histories(years)) == [
        ("0", "HL", "held", 3),
        ("1", "HL", "new", 1),
        ("2", "HU", "new", 1),
        ("3", "HU", "gone", 0),
        ("4", "HU", "first_assessed", 1),
        ("5", "HL", "no_longer_assessed", 0),
    ]
    assert breaks(years) == [("gap", 2019, 2021)]


def test_what_another_method_changes():
    pair = flagged("HL", "HL", "", None, "HU", ""), flagged("HL", "HU", "HU", "HL", "", None)
    assert changed_flags([pair, pair], "") == [4, 6, 2]
