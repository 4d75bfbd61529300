"""One town's own counts beside the ministry's."""

from dataclasses import replace

import numpy as np
import pytest

from mai.domain.ages import AgeBand
from mai.domain.areas import Areas
from mai.domain.counts import Source
from mai.methods.mid_age import mid_age
from mai.methods.outside_reference import in_bands
from mai.present import national
from mai.present.profile import build_profile
from mai.workspace.store import Choice
from tests.builders import FIVE_YEAR_BANDS, STUDY_BANDS, by_sex, workspace_of
from tests.files import EN, as_xlsx, ndb_body, ndb_rows, read
from tests.ui.test_pages import opened, shown

NDB = read(as_xlsx(ndb_rows(ndb_body([["北海道"], ["沖縄県"]])))).tables[0]
NDB.people["male"][1, 0] *= 3
NDB.subtotals["male"][1, 0] *= 3
CHOICE = Choice("ggt", 2021, "municipality")


def town(rule, cutoff, bands=FIVE_YEAR_BANDS):
    """Its prevalence is 1.5 times the nation's under this cut-off, and most of its examinees are men."""
    nation = workspace_of(NDB).counts(Choice("ggt", 2021, "prefecture", cutoffs=(("ggt", cutoff),)))
    nation = in_bands(nation, bands)
    people = np.array([[[4000], [1000]]]) * np.ones(len(bands))
    cases = 1.5 * people * nation.cases.sum(axis=0) / nation.examinees.sum(axis=0)
    source = Source("town.csv", rule, "records" if rule else "table")
    return by_sex(
        people, cases, bands, Areas("municipality", ("47201",), ("那覇市",), ("47",)), "ggt", source=source
    )


def beside(table, hide_below=0):
    workspace = workspace_of(table, NDB)
    return national.beside_nation(
        workspace, CHOICE, build_profile(workspace, CHOICE, "47201", EN, hide_below)
    )["ggt"]


@pytest.mark.parametrize(
    ("rule", "cutoff", "bands"), [("ggt >= 101", ">=101", FIVE_YEAR_BANDS), ("", ">=51", STUDY_BANDS)]
)
def test_the_ratio_is_standardised_against_the_same_limit_and_bands(rule, cutoff, bands):
    found = beside(town(rule, cutoff, bands))
    nation, prefecture = found.references[""], found.references["47"]
    assert nation.ratio.value[0] == pytest.approx(150) and nation.ratio.low[0] < 150 < nation.ratio.high[0]
    assert prefecture.ratio.value[0] > 180  # its prevalence is the lower
    assert nation.mai == pytest.approx(mid_age(nation.curves["all"].prevalence, bands, 75))
    assert ("profile.rule_unstated" in [each.key for each in national.national_cautions(found, EN)]) == (
        not rule
    )


def test_what_does_not_compare_gets_its_reason():
    table = town("ggt >= 51", ">=51")
    for rule in ("ggt >= 60", "ggt >= 51 | alt >= 31", "ggt >= 51 (male)"):
        assert beside(replace(table, source=replace(table.source, title=rule))).key == "profile.other_rule"
    shifted = tuple(AgeBand(band.start - 2, band.stop - 2) for band in FIVE_YEAR_BANDS)
    assert beside(replace(table, bands=shifted)).key == "profile.other_bands"
    table.cases[0, 1, 0] = 3
    assert beside(table, 10).key == "profile.no_counts"


def test_the_profile_of_a_town_alone_leads_with_the_comparison_and_its_caution():
    loaded = replace(workspace_of(NDB).files[0], tables=(town("ggt >= 51", ">=51"), NDB))
    text = shown(opened("profile", loaded=loaded, control_level="municipality"))
    assert "(NDB’s Japan = 100) is 150" in text and "Your insured are other people" in text
    assert "Add the item’s NDB workbook" in shown(
        opened("profile", loaded=replace(loaded, tables=loaded.tables[:1]))
    )
