import numpy as np
import pytest

import mai
from mai.domain.ages import AgeBand
from mai.methods.analysis import Settings
from mai.methods.doubts import changed_examinees, odd_bands
from mai.present import findings
from mai.present.doubts import checks_made, loading_warnings, verdict
from mai.workspace.store import Choice
from tests.builders import by_sex, count_table, saved_at, workspace_of
from tests.files import EN, JA, printed
from tests.studies import panels

YOUNG = np.array([1.6, 1.4, 1.2, 1.1, 1.0])


def nation(year, young=True, item="liver"):
    """Thirty large areas, of which the first may be high and young."""
    people = np.full((30, 2, 5), 20_000.0)
    share = np.array([[0.3], [0.1]]) * (1 + np.linspace(-0.01, 0.01, 30)[:, None, None] * [-2, -1, 0, 1, 2])
    share[0] *= YOUNG if young else 1
    return by_sex(people, people * share, year=year, item=item)


def analysed(*tables, **settings):
    choice = Choice(tables[0].item, tables[0].year, "other", settings=Settings(**settings))
    return workspace_of(*tables).analysis(choice)


def test_a_flag_that_recurs_holds_and_unflagged_areas_have_no_verdict():
    result = analysed(nation(2021), nation(2020), nation(2019, young=False))
    assert result.columns["group"][0] == "HL" and not any(result.columns["doubts"])
    assert [verdict(result, row, EN, short=True) for row in (0, 1)] == ["held up", ""] and not checks_made(
        result, EN
    )


def test_one_year_needs_other_years_and_a_check_not_made_is_named():
    assert analysed(nation(2021), nation(2022, young=False)).columns["doubts"].tolist() == [
        "one_year",
        *[""] * 29,
    ]
    alone = analysed(nation(2021))
    assert not alone.columns["doubts"][0] and "year before, other years" in checks_made(alone, EN)


def test_a_flag_made_by_the_mix_of_sexes():
    table = nation(2021, young=False)
    share = table.cases / table.examinees
    table.examinees[0, 0] *= [4, 3, 2, 1, 1]
    table.cases[:] = table.examinees * share
    result = analysed(table)
    assert (result.columns["group"][0], result.columns["doubts"][0]) == ("HL", "sex_mix")
    assert "男女比" in findings.group_sentence(result, "HL", JA)
    assert not any(analysed(table, standardise_sex=True).columns["group"])


def test_a_small_areas_flag_could_be_chance():
    table = nation(2021)
    table.examinees[0], table.cases[0] = table.examinees[0] / 800, table.cases[0] / 700
    assert analysed(table).columns["doubts"][0] == "chance"


@pytest.mark.parametrize(("cases", "odd"), [(282, False), (295, True), (19, False), (15, True)])
def test_an_odd_band_is_three_standard_errors_beyond_three_times_the_odds(cases, odd):
    counts = np.full((5, 5), 100)
    counts[3, 1] = cases
    found = odd_bands(count_table(np.full((5, 5), 1000), counts))
    assert [(each.code, each.band) for each in found] == [("A0003", AgeBand(50, 60))] * odd
    assert not odd or (found[0].own, found[0].usual) == pytest.approx((counts[3, 1] / 1000, 0.1), abs=1e-3)


@pytest.mark.parametrize(("people", "changed"), [(1340, False), (1380, True), (740, False), (710, True)])
def test_examinees_changed_if_one_band_moved_apart_from_the_area_and_the_nation(people, changed):
    before, now = np.full((200, 5), 1000.0), np.full((200, 5), 1000.0)
    now[7, 4] = people
    now[9] *= 3  # a whole area
    before[:, 0] /= 2  # a whole band
    found = changed_examinees(
        count_table(now, now / 10), count_table(before, before / 10).take(range(199, -1, -1))
    )
    assert [(each.code, each.band.start) for each in found] == [("A0007", 70)] * changed


def test_the_checks_rarely_alarm_in_sound_towns():
    alarms = panels.false_alarms(10)
    assert alarms["odd_band"] < 1 and alarms["changed_examinees"] < 1


def test_implausible_data_warns_and_leaving_it_out_restores_the_others_limits(run_mai, tmp_path):
    table = nation(2021)
    table.cases[0] = table.cases[0] ** 0.3 * table.cases[2] ** 0.7
    table.cases[5, :, 4] = 18_000
    (warning,) = loading_warnings(workspace_of(table), EN)
    assert "Area 5 [A0005]: prevalence at 70–74 is 90%" in EN(warning.message)
    path = saved_at(tmp_path / "a.mai", table)
    _, output, messages = run_mai("analyze", path)
    assert (
        printed(output).dropna(subset="group")["doubts"].tolist() == ["odd_band"]
        and "--exclude A0005" in messages
    )
    with pytest.warns(mai.InputWarning, match="may be wrong"):
        mai.analyze(path)
    without = printed(run_mai("analyze", path, "--exclude=A0005")[1])
    assert (
        without.dropna(subset="group")["area_code"].tolist() == ["A0000"] and "Left out" in without["note"][5]
    )
    assert run_mai("analyze", path, "--exclude=nowhere")[0] == 2
    pooled = analysed(nation(2022), table, pool_years=2)
    assert "odd_band" in pooled.columns["doubts"][5]


@pytest.mark.parametrize(
    ("item", "claim", "treated"),
    [("ldl", "concentrated in younger", True), ("q1", "starting treatment", False), ("q18", "habit", False)],
)
def test_a_flag_claims_only_what_its_kind_of_item_supports(item, claim, treated):
    result = analysed(nation(2021, item=item))
    assert claim in findings.group_sentence(result, "HL", EN)
    assert ("findings.treatment" in [each.key for each in findings.cautions(result)]) == treated


def test_iwaki_and_sapporo(shared, run_mai):
    iwaki = printed(run_mai("analyze", shared / "ndb_more" / "001122677.xlsx")[1]).set_index("area_code")
    assert iwaki["doubts"].str.contains("odd_band").pipe(lambda odd: odd[odd].index.tolist()) == ["0707"]
    ggt = printed(
        run_mai("analyze", *(shared / "ndb" / f"{name}.xlsx" for name in ("001258738", "001122689")))[1]
    )
    sapporo = ggt.set_index("area_code").loc["0104"]
    assert (sapporo["group"], round(sapporo["mai"], 4)) == ("HU", 39.9863)
    assert sapporo["doubts"] == "sex_mix;changed_examinees;one_year"
