"""Sex standardisation, pooled years and net onset: their edges, their simulations and the real figures."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from mai.domain.counts import Hidden
from mai.domain.problems import InputError
from mai.methods.analysis import Settings, analyse
from mai.methods.curves import age_curve
from mai.methods.onset import net_onset
from mai.methods.sex_mix import standardise_sexes
from mai.methods.year_pooling import correlations
from mai.workspace.loading import load_paths
from mai.workspace.store import Choice
from tests.builders import FIVE_YEAR_BANDS, by_sex, count_table, numbered_areas, workspace_of
from tests.files import printed
from tests.studies import panels

EVERY = np.ones(2, dtype=bool)
LEVEL = np.array([[0.3] * 5, [0.1] * 5])


def test_the_mix_of_sexes_alone_makes_no_difference():
    people = np.array([[[900, 700, 500, 300, 100], [100, 300, 500, 700, 900]], [[500] * 5] * 2])
    table = by_sex(people, people * LEVEL)
    assert np.ptp(analyse(table).columns["mai"]) > 4
    adjusted = analyse(table, Settings(standardise_sex=True))
    assert np.ptp(adjusted.columns["mai"]) < 1e-9
    assert age_curve(adjusted, [0]).cases.tolist() == [280, 240, 200, 160, 120]
    men = analyse(table, Settings("male", standardise_sex=True))
    assert not men.is_standardised and men.columns["adjusted_prevalence"] == pytest.approx(0.3)


def test_a_band_with_nobody_of_one_sex_is_left_as_counted_and_an_impossible_count_stays_refused():
    people = np.array([[[0, *[400] * 4], [600] * 5], [[500] * 5] * 2], dtype=float)
    cases = people * LEVEL
    standardised = standardise_sexes(by_sex(people, cases), EVERY)
    assert (standardised.examinees[0, 0, 0], standardised.cases[0, 0, 0]) == (600, 60)
    assert standardised.cases[0, 0, 1] / standardised.examinees[0, 0, 1] == pytest.approx(
        0.45 * 0.3 + 0.55 * 0.1
    )
    cases[1, 0, 2] = 1001
    assert analyse(by_sex(people, cases), Settings(standardise_sex=True)).assessed.tolist() == [True, False]


def test_hidden_cells_carry_through_both_adjustments():
    people = np.array([[[200] * 5, [800] * 5], [[800] * 5, [200] * 5]], dtype=float)
    estimated, covariance = np.zeros_like(people), np.zeros((2, 2, 5, 5))
    estimated[0, 0, 0], covariance[0, 0, 0, 0] = 8, 9
    table = by_sex(people, people * LEVEL, hidden=Hidden(estimated, 2 * estimated, covariance, estimated / 2))
    hidden = standardise_sexes(table, EVERY).hidden  # n* = 640, so a man counts for 0.5 × 640/200
    assert_allclose(
        [each[0, 0].ravel()[0] for each in vars(hidden).values()], [8 * 1.6, 16 * 1.6, 9 * 1.6**2, 4 * 1.6]
    )
    settings = Settings(standardise_sex=True, pool_years=2)
    plain = replace(table, hidden=None)
    wide, narrow = (
        analyse(each, settings, [replace(plain, year=2020)]).columns["mai_se"] for each in (table, plain)
    )
    assert wide[0] > 1.005 * narrow[0] and wide[1] == pytest.approx(narrow[1])


def test_the_correlation_of_years_has_a_floor_and_a_ceiling_and_follows_the_calendar():
    ones = np.ones((3, 4))
    assert_allclose(
        correlations([2017, 2018, 2021], 9 * ones * [[0], [1], [2]], ones)[0], [1, 0.5, 0.5 * 0.85**3]
    )
    assert correlations([2017, 2018, 2019], ones, ones)[0].tolist() == [1, 0.95, 0.95]
    assert correlations([1, 2], np.array([[0.0], [0.8]]), ones[:2, :1])[0, 1] == pytest.approx(1 - 0.64 / 2)
    assert correlations([1, 2], np.nan * ones[:2], ones[:2])[0, 1] == 0.5


def towns(year, sizes=(40, 4000, 4000), **extra):
    people = np.array(sizes)[:, None] * np.ones(5)
    tilt = np.array([-2, -1, 0, 1, 2]) * 0.02 * (-1) ** (year + np.arange(len(sizes))[:, None])
    return count_table(people, people * (0.1 + tilt), year=year, **extra)


def test_pooling_rescues_a_small_town_within_its_window_only():
    workspace = workspace_of(*(towns(year) for year in (2015, 2019, 2020, 2021, 2022)))

    def pooled(years):
        return workspace.analysis(Choice("liver", 2021, "other", settings=Settings(pool_years=years)))

    assert not pooled(1).assessed[0] and pooled(5).assessed[0]
    assert [[each.year for each in pooled(years).observed] for years in (2, 5)] == [
        [2020, 2021],
        [2019, 2020, 2021],
    ]
    with pytest.raises(InputError):
        pooled(0)


def test_areas_are_pooled_by_code_over_the_years_that_they_have():
    before = towns(2020, (3000, 5000)).take([1])
    result = analyse(towns(2021, (3000, 5000, 4000)), Settings(pool_years=2), [before])
    assert_allclose(result.counts.examinees[:, 0, 0], [3000, 10_000 / 1.5, 4000])
    other_bands = count_table([[9] * 7], [[1] * 7], FIVE_YEAR_BANDS, year=2020)
    assert len(analyse(towns(2021), Settings(pool_years=2), [other_bands]).observed) == 1


def test_five_pooled_years_find_most_planted_areas_and_cover():
    figures = panels.pooling(25, 5)
    assert figures["found"] >= 13 and figures["false"] < 1 and 0.94 < figures["coverage"] < 0.97


@pytest.mark.parametrize("scenario", ["common", "active"])
def test_onset_recovers_the_simulators_incidence(scenario):
    figures = panels.onset(400, 20_000, scenario)
    assert figures["error"] < 0.02 * figures["peak"] and 0.93 < figures["coverage"] < 0.98


def test_a_town_is_too_small_for_an_onset_curve_and_a_city_is_not():
    assert (panels.onset(20, 2200)["too small"], panels.onset(20, 20_000)["too small"]) == (1, 0)


def test_onset_needs_three_years_and_each_of_them_for_an_area():
    years = [analyse(towns(year)) for year in (2019, 2020, 2021)]
    with pytest.raises(InputError):
        net_onset(years[1:])
    years[0] = analyse(replace(towns(2019, (40, 4000)), areas=numbered_areas(2)))
    onset = net_onset(years)
    assert onset.ages == (50, 60, 65, 70) and np.isnan(onset.by_area.value).all(axis=1).tolist() == [
        False,
        False,
        True,
    ]


def rows(run_mai, *arguments):
    code, output, messages = run_mai(*arguments)
    assert code == 0, messages
    return printed(output).set_index("area_code")


def test_the_real_figures_standardised_and_pooled(shared, run_mai):
    ggt = [shared / "ndb" / f"{name}.xlsx" for name in ("001258738", "001122689", "001262383")]
    prefectures = rows(run_mai, "analyze", shared / "ndb" / "001258737.xlsx", "--standardise-sex")
    pooled = rows(run_mai, "analyze", *ggt, "--pool-years=3")
    found = [
        *prefectures.loc[["01", "47"], ["mai", "mai_se"]].to_numpy(),
        *pooled.loc[["0104", "4703"], ["mai", "mai_se"]].to_numpy(),
    ]
    assert np.round(found, 4).tolist() == [
        [38.7543, 0.0399],
        [36.3633, 0.0683],
        [39.2354, 0.0489],
        [36.4605, 0.0781],
    ]
    sapporo = rows(run_mai, "analyze", ggt[0], "--standardise-sex", "--focus=北海道")
    assert (
        len(sapporo) == 21 and round(sapporo["mai"]["0104"], 4) == 39.1599 and sapporo["group"].isna()["0104"]
    )


def test_the_real_onset_of_treatment_for_blood_pressure(shared, run_mai):
    names = ("0000177326", "000347822", "000712015", "000539841", "000824106", "001262499")
    paths = [shared / "ndb_more" / f"{name}.xlsx" for name in names]
    workspace, _ = load_paths(paths, lambda problems: None)
    onset = workspace.onset(Choice("q1", 2019, "prefecture", settings=Settings("male")))
    assert (1000 * onset.reference.value).round(2).tolist() == [11.79, 18.62, 24.87, 29.16, 32.32, 32.49]
    table = rows(run_mai, "onset", *paths, "--sex=male")
    assert list(table.columns[:5]) == ["area_name", "age", "net_onset", "onset_low", "onset_high"]
    assert_allclose(table["net_onset"], onset.by_area.value.ravel())
