"""Try to get hidden deaths back from every export together."""

from itertools import product

import numpy as np
import pytest

from mai.domain.ages import AgeBand
from mai.methods.analysis import Settings, analyse
from mai.tools.mortality.data.hiding import Guard
from mai.tools.mortality.methods.hiding import cause_families
from mai.tools.mortality.wording import by_age, by_area
from tests.files import EN, as_csv, printed
from tests.tools.mortality.tables import as_rows, deaths_of
from tests.tools.recovery import determined, range_of

BANDS = (AgeBand(0, 20), AgeBand(20, 40), AgeBand(40, 55), AgeBand(55, 65), AgeBand(65, 75), AgeBand(75))
# Which of the four causes that nobody shares each listed cause holds.
LISTS = {
    "with a remainder": {"total": [0, 1, 2, 3], "cancer": [0, 1], "heart": [2]},
    "exhaustive": {"total": [0, 1, 2, 3], "cancer": [0, 1], "heart": [2], "other": [3]},
    "nested": {
        "heart": [2],
        "lung": [0],
        "total": [0, 1, 2, 3],
        "cancer": [0, 1],
        "other": [3],
        "liver": [1],
    },
}


def invented(seed):
    """People [area, sex, band] and deaths [cause, area, sex, band], with a few small cells."""
    random = np.random.default_rng(seed)
    sizes = 10 ** random.uniform([3.5, 4, 4.5, 5, 5], [5, 5.3, 5.5, 6, 6])
    people = np.round(sizes[:, None, None] * random.uniform(0.7, 1.3, (5, 2, len(BANDS))))
    rates = np.array([1, 2, 6, 15, 40, 120]) * 2e-4 * random.uniform(0.5, 3, (4, 1, 1, 1))
    return people, random.poisson(people * rates).astype(float)


def listed(people, truth, causes):
    return deaths_of(BANDS, people, {name: truth[parts].sum(axis=0) for name, parts in causes.items()})


def cells(shape, parts, sex, area, band):
    mask = np.zeros(shape)
    layers = {"male": [0], "female": [1], "all": [0, 1]}[sex]
    areas = range(shape[1]) if area is None else ["ABCDE".index(area)]
    mask[np.ix_(parts, areas, layers, range(shape[3]) if band is None else [band])] = 1
    return mask.ravel()


@pytest.mark.parametrize("seed", range(12))
def test_no_hidden_count_follows_from_the_published_ones(seed):
    causes, hide_below = list(LISTS.values())[seed % 3], (10, 20)[seed % 2]
    people, truth = invented(seed)
    deaths = listed(people, truth, causes)
    guard, published, hidden = Guard(deaths, None, hide_below), [], []
    for table, sex, area in product(deaths.tables, ("male", "female", "all"), (None, *"ABCDE")):
        one = guard.series(table, sex, area)
        for band, count in zip((*range(len(BANDS)), None), (*one.deaths, one.total), strict=True):
            row = cells(truth.shape, causes[table.item], sex, area, band)
            (hidden if np.isnan(count) else published).append(row)
            assert np.isnan(count) or hide_below <= count == row @ truth.ravel()
    published, truth = np.array(published), truth.ravel()
    assert hidden and len(published) > len(hidden) / 2
    unlisted = [row for row in np.eye(len(truth)) if row @ truth < hide_below]
    assert not determined(published, hidden + unlisted).any()
    for row in sorted(hidden, key=lambda row: row @ truth)[:3]:
        least, most = range_of(published, truth, row)
        assert most - least >= 1


def test_the_attack_works_on_a_table_with_only_its_small_cells_hidden():
    _, truth = invented(0)
    keys = product(([0], [1], [2], [3]), ("male", "female", "all"), (None, *"ABCDE"), range(len(BANDS)))
    rows = np.array([cells(truth.shape, *key) for key in keys])
    is_small = rows @ truth.ravel() < 10
    assert determined(rows[~is_small], rows[is_small]).any()


def every_sheet(deaths, hide_below):
    guard, (total, cause) = Guard(deaths, None, hide_below), deaths.tables
    sheets = []
    for table, sex in product(deaths.tables, ("male", "all")):
        every = {str(area): guard.series(table, sex, area) for area in (None, *"ABCDE")}
        fits = {name: one.fit() for name, one in every.items()}
        analysis = analyse(table, Settings(sex=sex, first_age=40))
        sheets += [
            by_age.fit_sheet(fits, False, EN),
            by_age.crossing_sheet(fits, False, EN),
            by_age.points_sheet(every, fits, False, EN),
            by_age.curve_sheet({name: one.curve(BANDS) for name, one in every.items()}, False, EN),
            by_age.rates_sheet(
                {name: (one, guard.series(total, sex)) for name, one in every.items()}, 2015, 70, False, EN
            ),
            *(by_age.life_sheet(one, False, EN) for one in every.values()),
            by_area.area_death_sheet(guard, analysis, table, "", EN),
            by_area.follow_up(guard, FLAGS, cause, total, sex, "", EN),
        ]
    return [sheet.shown().select_dtypes("number").to_numpy() for sheet in sheets]


def flagged():
    people, truth = invented(0)
    analysis = analyse(listed(people, truth, {"total": [0]}).tables[0], Settings(first_age=40))
    analysis.columns["group"][:] = ["HL", "", "HU", "", "HL"]
    return analysis


FLAGS = flagged()


@pytest.mark.parametrize("bands", [(0, 1), (2, 3), (0, 4)])
def test_moving_hidden_deaths_changes_no_exported_figure(bands):
    """So no rate, limit, fit or life table can tell which of the two tables it came from."""
    people, truth = invented(3)
    truth += 40
    truth[0, :2][..., bands] = 6
    moved = truth.copy()
    moved[0, :2][..., bands] += np.einsum("i,j,k", *[[1, -1]] * 3)
    moved[1, :2][..., bands] -= np.einsum("i,j,k", *[[1, -1]] * 3)
    tables = [listed(people, each, {"total": [0, 1, 2, 3], "rare": [0]}) for each in (truth, moved)]
    first, second = (every_sheet(each, 10) for each in tables)
    for one, other in zip(first, second, strict=True):
        np.testing.assert_allclose(one, other, rtol=1e-12)
    first, second = (every_sheet(each, 0) for each in tables)
    assert not all(np.array_equal(*pair, equal_nan=True) for pair in zip(first, second, strict=True))


def test_what_is_exported_is_true_to_half_a_percent():
    deaths = listed(*invented(1), {"total": [0, 1, 2, 3], "rare": [0]})
    pairs = [
        (a, b)
        for a, b in zip(every_sheet(deaths, 10), every_sheet(deaths, 0), strict=True)
        if a.shape == b.shape
    ]
    shown, whole = (np.concatenate([each.ravel() for each in side]) for side in zip(*pairs, strict=True))
    known = ~np.isnan(shown)
    assert 0.3 < known.mean() < (~np.isnan(whole)).mean()
    np.testing.assert_allclose(shown[known], whole[known], rtol=0.006)


def test_a_group_of_flagged_areas_is_hidden_with_any_member_and_keeps_its_verdict():
    people, truth = invented(3)
    truth[0, 0], truth[0, 4] = 0, truth[0, 4] * 2
    deaths = listed(people, truth, {"total": [0, 1, 2, 3], "rare": [0]})
    sheet = by_area.follow_up(Guard(deaths, None, 10), FLAGS, *deaths.tables[::-1], "all", "", EN).shown()
    rows = sheet.set_index("area_name")
    assert rows["deaths"].isna().to_dict() == {
        "all 5 areas loaded": False,
        "HL areas together (2)": True,
        "HU areas together (1)": False,
        **{"A": True, "E": False, "C": False},
    }
    together = rows.loc["HL areas together (2)"]
    assert together["note"].startswith("significantly high, Hidden")
    assert together[["share", "share_low", "share_high", "p_value"]].isna().all()


@pytest.mark.parametrize(("people", "total", "cancer"), [(105, 100, 50), (1000, 100, 97)])
def test_few_survivors_and_few_deaths_of_other_causes_are_small_counts_too(people, total, cancer):
    shape = (3, 2, len(BANDS))
    counts = [np.full(shape, each) for each in (5000.0, 400.0, 200.0)]
    for its, count in zip(counts, (people, total, cancer), strict=True):
        its[0, 0, -1] = count
    deaths = deaths_of(BANDS, counts[0], {"total": counts[1], "cancer": counts[2]})
    assert np.isnan(Guard(deaths, None, 10).series(deaths.tables[people > 200], "male", "A").deaths[-1])
    assert not Guard(deaths, None, 3).series(deaths.tables[people > 200], "male", "A").hidden.any()


def test_hidden_cells_never_add_to_a_small_count():
    counts = np.full((4, 1, len(BANDS)), 50.0)
    counts[:2, 0, :2] = 0
    deaths = deaths_of(BANDS, counts * 0 + 5000, {"total": counts}, ("all",))
    areas = Guard(deaths, None, 10).each_area(deaths.tables[0], "all")
    assert areas.hidden[:2, :2].all()
    for axis in (0, 1):
        sums = np.sum(counts[:, 0], axis, where=areas.hidden)
        assert (sums[areas.hidden.any(axis)] >= 10).all()


def test_sums_among_causes_are_found_in_any_order():
    _, truth = invented(1)
    causes = np.array([truth[parts].sum(axis=0).ravel() for parts in LISTS["nested"].values()])
    assert cause_families(causes, 2) == ([[1, 5, 3], [0, 3, 4, 2]], [])
    sums, beside_rest = cause_families(causes[[0, 2, 3]], 1)
    assert (sums, sorted(beside_rest)) == ([], [0, 2])


def test_the_command_hides_fits_at_its_threshold(run_mai, tmp_path):
    counts = np.tile([30.0, 30, 30, 60, 120, 300], (3, 2, 1)) * np.array([1, 2, 3])[:, None, None]
    counts[0, 0, 2] = 15
    path = tmp_path / "deaths.csv"
    path.write_bytes(as_csv(as_rows(deaths_of(BANDS, counts * 0 + 10_000, {"total": counts}))))
    whole = printed(run_mai("mortality", path)[1])
    assert whole["k"].notna().all() and printed(run_mai("mortality", path, "--hide-small")[1]).equals(whole)
    output = run_mai("mortality", path, "--hide-below", 20, "--out", tmp_path / "out.csv")[1]
    assert (tmp_path / "out.csv").read_text(encoding="utf-8-sig") == output
    hidden = printed(output)
    assert hidden.select_dtypes("number").isna().all(axis=1).tolist() == [True] * 4 + [False] * 2
    assert hidden["k"][4:].equals(whole["k"][4:]) and hidden["note"][0].startswith("Hidden")
