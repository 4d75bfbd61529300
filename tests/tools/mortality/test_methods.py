import json

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad

from mai.demo.checkups import survey
from mai.domain.ages import AgeBand, mid_ages
from mai.domain.problems import InputError
from mai.methods.analysis import analyse
from mai.readers.formats.input_file import InputFile
from mai.tools.mortality.data.deaths import Deaths, series
from mai.tools.mortality.data.hiding import Guard
from mai.tools.mortality.demo import deaths
from mai.tools.mortality.methods.death_rates import ypll
from mai.tools.mortality.methods.gompertz import age_shift, crossing_age, fit_curve
from mai.tools.mortality.methods.life_table import life_table
from mai.tools.mortality.wording.by_area import follow_up, follow_up_labels
from tests.files import EN, as_csv

BANDS = (*(AgeBand(start, start + 5) for start in range(40, 90, 5)), AgeBand(90))
PEOPLE = np.full(len(BANDS), 1e5)


def exact(k, tau):
    return fit_curve(BANDS, k * np.exp(mid_ages(BANDS) / tau), PEOPLE)


def test_an_exact_curve_gives_back_its_figures():
    men, women = exact(3, 10), exact(3 * np.exp(-0.6), 10)
    assert (men.k[0], men.tau[0], men.doubling_years[0]) == pytest.approx((3, 10, 10 * np.log(2)))
    assert age_shift(men, women, 60)[0] == pytest.approx(6)
    assert crossing_age(men, exact(3 * np.exp(7 - 70 / 8), 8))[0] == pytest.approx(70)
    assert crossing_age(men, exact(0.001, 9)) is None
    assert men.life_expectancy == pytest.approx(quad(lambda t: np.exp(-3e-4 * np.expm1(t / 10)), 0, 200)[0])


def test_zero_deaths_take_the_poisson_fit_whose_limits_cover():
    random, covered = np.random.default_rng(0), []
    for _ in range(300):
        fit = fit_curve(BANDS, random.poisson(0.002 * np.exp(mid_ages(BANDS) / 10)).astype(float), PEOPLE)
        assert fit.method == "poisson"
        covered.append(fit.tau[1] < 10 < fit.tau[2])
    assert 0.92 < np.mean(covered) < 0.98


def test_least_squares_matches_r(shared):
    folder = shared / "reference" / "gompertz"
    data, expected = (
        pd.read_csv(folder / "ahmd_2010_female.csv"),
        json.loads((folder / "expected.json").read_bytes()),
    )
    expected = expected["ahmd_2010_female"]["ols_log_rate"]
    fit = fit_curve(
        [AgeBand(age, age + 1) for age in data["age"]],
        data["deaths"].to_numpy(float),
        data["exposure"].to_numpy(),
    )
    assert fit.terms == pytest.approx([expected["log_a"] + np.log(1e5), expected["b"]])
    assert (*np.sqrt(np.diag(fit.covariance)), fit.r_squared) == pytest.approx(
        [*expected["se"], expected["r2"]]
    )


def test_the_life_table_matches_public_health_england(shared):
    path = shared / "reference" / "phe" / "life_expectancy.csv"
    one = series(Deaths.read([InputFile.at(path)]).tables[0], "all")
    table = life_table(one.bands, one.deaths, one.population)
    np.testing.assert_allclose(
        table[["expectancy", "low", "high"]], pd.read_csv(path)[["value", "lowercl", "uppercl"]], atol=1e-5
    )  # their limits use z = 1.96


@pytest.mark.parametrize(("column", "published"), [("qx2005M", 78.56), ("qx2005F", 85.52)])
def test_the_life_table_gives_japans_published_life_expectancy(shared, column, published):
    dying = pd.read_csv(shared / "mortality" / "complete_life_table_qx.csv")[column].dropna().to_numpy()
    bands = [*(AgeBand(age, age + 1) for age in range(len(dying) - 1)), AgeBand(len(dying) - 1)]
    assert life_table(bands, dying, 1 - dying / 2)["expectancy"][0] == pytest.approx(published, abs=0.015)


def test_a_constant_rate_gives_its_reciprocal_and_a_closed_table_is_refused():
    assert life_table(BANDS, PEOPLE / 50, PEOPLE)["expectancy"].to_numpy() == pytest.approx(50)
    with pytest.raises(InputError, match="life_needs_open"):
        life_table(BANDS[:-1], PEOPLE[:-1] / 50, PEOPLE[:-1])


def test_ypll_by_hand():
    bands, people = (AgeBand(60, 65), AgeBand(65, 75), AgeBand(75)), np.full(3, 1000.0)
    standard = 120_287 - 8180 / 5 - 3476 - 2441 - 1406 - 784  # ages 1 to 69
    lost = (5546 * 7.5 * 0.01 + 4511 * 2.5 * 0.02) / standard
    assert ypll(bands, np.array([10.0, 20, 500]), people, 1985, 70).value == pytest.approx(lost)


def test_rates_alone_and_causes_across_are_read():
    rates = [[str(band), f"{3 * np.exp(band.mid / 10):.4f}"] for band in BANDS]
    one = series(
        Deaths.read([InputFile("rates", as_csv([["年齢階級", "死亡率（人口10万対）"], *rates]))]).tables[0],
        "all",
    )
    assert not one.counted and one.fit().k[0] == pytest.approx(3, rel=1e-5)
    rows = [["age", "population", "total", "cancer"], *([band, 1000, 30, 10] for band in BANDS)]
    wide = Deaths.read([InputFile("wide", as_csv(rows))])
    assert series(wide.all_causes(None), "all").deaths.sum() == 330 and list(wide.causes(None)) == [
        "total",
        "cancer",
    ]


def test_the_follow_up_finds_liver_cancer_high_only_where_it_was_planted():
    demo, flags = Deaths.of(deaths()), analyse(survey().tables[-7])
    causes = demo.causes(None)
    sheet = follow_up(Guard(demo, None, 0), flags, causes["liver_cancer"], causes["total"], "all", "", EN)
    assert sheet.frame["kind"].tolist()[:4] == ["all", "group", "group", "area"]
    labels = follow_up_labels(sheet)
    assert labels[2].startswith("HU areas together") and labels[3].endswith(" HL")
    everywhere, young, old = sheet.frame[:3].itertuples()
    assert (young.note, old.note) == ("", "significantly high")
    assert everywhere.share == pytest.approx(causes["liver_cancer"].cases.sum() / causes["total"].cases.sum())
