import numpy as np
import pytest

from mai.domain.ages import AgeBand
from mai.methods.analysis import Settings, analyse
from mai.tools.mortality.data.areas import shares
from mai.tools.mortality.data.hiding import Guard
from mai.tools.mortality.methods.gompertz import age_shift
from mai.tools.mortality.wording import by_age, by_area
from tests.files import EN
from tests.tools.mortality.tables import deaths_of
from tests.tools.reference import from_r

R = from_r("mortality")
BANDS = list(map(AgeBand, R["start"], [*R["start"][1:], None]))
RARE = np.array([[0] * 9 + R["rare"], [0] * 9 + [4] * 10])[:, None]
DEATHS = deaths_of(
    BANDS, np.array(R["people"])[:, None], {"total": np.array(R["deaths"])[:, None], "rare": RARE}, ("all",)
)
GUARD, (TOTAL, CAUSE) = Guard(DEATHS, None, 0), DEATHS.tables
ONE = GUARD.series(TOTAL, "all", "A")


def with_limits(frame, name):
    return frame[[name, f"{name}_low", f"{name}_high"]].to_numpy(float)


@pytest.mark.parametrize(("table", "method"), [(TOTAL, "least_squares"), (CAUSE, "poisson")])
def test_the_fits(table, method):
    fit, expected = GUARD.series(table, "all", "A").fit(), R[method]
    assert fit.method == method
    found = (*fit.k, *fit.tau, fit.r_squared)
    assert found == pytest.approx((*expected["k"], *expected["tau"], expected["r_squared"]), rel=1e-5)
    assert fit.doubling_years == pytest.approx(np.log(2) * np.array(expected["tau"]), rel=1e-5)


def test_what_follows_from_the_fits():
    fit = ONE.fit()
    assert fit.life_expectancy == pytest.approx(R["life_under_curve"])
    assert age_shift(fit, GUARD.series(TOTAL, "all", "B").fit(), 60) == pytest.approx(R["shift"])


def test_rates_years_lost_and_shares():
    causes = {"total": (ONE, ONE), "rare": (GUARD.series(CAUSE, "all", "A"), ONE)}
    frame = by_age.rates_sheet(causes, 1985, 70, False, EN).frame
    for name in ("crude", "adjusted", "ypll"):
        assert with_limits(frame, name)[0] == pytest.approx(1e5 * np.array(R[name]), rel=1e-6), name
    assert with_limits(frame, "share")[1] == pytest.approx(R["share"])
    assert frame["deaths"].tolist() == [sum(R["deaths"][0]), sum(R["rare"])]


def test_the_life_table():
    first = by_age.life_sheet(ONE, False, EN).frame.iloc[0]
    assert first[["expectancy", "low", "high"]].tolist() == pytest.approx(R["life_expectancy"], rel=1e-7)


def test_each_areas_smr_and_adjusted_rate():
    analysis = analyse(TOTAL, Settings(first_age=40, model_year=1985))
    sheet = by_area.area_death_sheet(GUARD, analysis, TOTAL, "", EN)
    np.testing.assert_allclose(with_limits(sheet.shown(), "smr"), 100 * np.array(R["smr"]), rtol=1e-7)
    assert with_limits(sheet.frame, "adjusted")[0] == pytest.approx(1e5 * np.array(R["adjusted"]), rel=1e-6)
    assert by_area.smr_sentences(GUARD, analysis, TOTAL, "", EN) == [
        "Of 2 areas, the SMR is clearly high in 1 and low in 1 (all 2 areas loaded = 100).",
        f"Highest: B {100 * R['smr'][1][0]:.0f}",
    ]


def test_a_share_against_all_areas():
    found = shares(GUARD, CAUSE, TOTAL, "all", [["A", "B"], ["A"]])
    assert (found.share.value[1], found.p_value[1]) == pytest.approx((R["share"][0], R["share_p"]))
