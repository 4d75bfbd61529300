from dataclasses import replace

import numpy as np

from mai.demo.checkups import survey
from mai.domain.areas import Areas
from mai.methods.analysis import Settings, analyse
from mai.methods.disclosure import conceal
from mai.methods.trend import breaks, flag_histories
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
    assert [each.key for each in breaks(years)] == ["trend.gap"]


def test_a_lone_small_cell_takes_a_neighbour_with_it():
    areas = Areas("municipality", tuple("abcde"), tuple("abcde"), ("01", "01", "01", "02", "02"))
    examinees = [[200] * 5, [900] * 5, [500] * 5, [300] * 5, [300] * 5]
    cases = [[9, 21, 23, 22, 20], [90] * 5, [50] * 5, [30] * 5, [30] * 5]
    whole = analyse(count_table(examinees, cases, areas=areas))
    shown = conceal(whole).table
    assert shown["concealed"].tolist() == [True, False, True, False, False]
    left = shown.loc[0].dropna()
    assert {name for name in left.index if isinstance(left[name], float)} == {"mai", "adjusted_prevalence"}
    assert left["mai"] == round(whole.columns["mai"][0], 1)
    assert shown.loc[1, "cases"] == 450


def test_one_sex_cannot_be_worked_back_from_the_other_and_both():
    table = survey().tables[0]
    small = (table.cases < 10).any(axis=(1, 2))
    for sex in ("all", "male", "female"):
        assert np.isnan(conceal(analyse(table, Settings(sex=sex))).columns["cases"][small]).all()
