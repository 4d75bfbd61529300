from dataclasses import replace

import pytest

from mai.present.findings import group_sentence
from tests.files import EN
from tests.flagged import official, planted

KOCHI = ("3901", "3902", "3903")


@pytest.mark.parametrize(
    ("doubted", "noted"),
    [(0, [False, False, False]), (1, [False, True, True]), (3, [True, True, True])],
)
def test_a_doubt_never_seems_to_be_about_the_names_before_it(doubted, noted):
    analysis = planted(official("medical_area"), young="3901", old="0104")
    rows = [analysis.counts.areas.positions[code] for code in KOCHI]
    group, doubts = analysis.columns["group"].copy(), analysis.columns["doubts"].copy()
    group[rows], doubts[rows[:doubted]] = "HL", "sex_mix"
    marked = replace(analysis, columns=analysis.columns | {"group": group, "doubts": doubts})
    names = group_sentence(marked, "HL", EN, "39").partition(":")[0].split(", ")
    assert [name.endswith("]") for name in names] == noted
    assert sum(EN("doubts.sex_mix_short") in name for name in names) == doubted
