import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mai.methods.analysis import analyse
from mai.methods.hidden_cells import count_cases, fill_hidden
from tests.files import as_xlsx, ndb_body, ndb_rows, read
from tests.studies import hidden

PREFECTURES = [["北海道"], ["青森県"], ["岩手県"], ["宮城県"], ["秋田県"], ["山形県"]]


@given(st.integers(0, 10_000), st.sampled_from(hidden.RULES))
def test_shown_cells_and_subtotals_are_kept(seed, rule):
    random = np.random.default_rng(seed)
    people = random.poisson(random.lognormal(2.5, 1.5, (6, 3, 1)), (6, 3, 7)).astype(float)
    shown, subtotals = hidden.hide(people, rule, random)
    filled = fill_hidden(shown, subtotals)
    assert (filled >= 0).all()
    assert (filled[~np.isnan(shown)] == people[~np.isnan(shown)]).all()
    known = ~np.isnan(subtotals)
    np.testing.assert_allclose(filled.sum(axis=-1)[known], subtotals[known])


def test_the_remainder_follows_the_age_profile_within_its_bounds():
    people = np.array([[[10.0, 20, 40, 80], [1000] * 4]] * 50 + [[[np.nan] * 4, [100] * 4]] * 2)
    subtotals = people.sum(axis=-1)
    subtotals[-2:, 0] = 15, 30
    filled = fill_hidden(people, subtotals)
    assert filled[-2, 0] == pytest.approx([1, 2, 4, 8], rel=0.1)
    assert filled[-1, 0] == pytest.approx([4, 8, 9, 9], rel=0.1) and filled[-1, 0].max() == 9


def test_hidden_cells_widen_the_interval_and_too_many_leave_the_area_unassessed():
    body = ndb_body(PREFECTURES)
    whole = analyse(count_cases(read(as_xlsx(ndb_rows(body))).tables[0], ">=51"))
    body[1][2:4] = "-", "-"
    for row in body[4:6]:
        row[2:9] = row[10:17] = ["-"] * 7
    result = analyse(count_cases(read(as_xlsx(ndb_rows(body))).tables[0], ">=51"))
    assert result.columns["mai_se"][0] > whole.columns["mai_se"][0]
    assert result.columns["mai"][0] == pytest.approx(whole.columns["mai"][0], abs=0.02)
    assert result.columns["hidden_share"][0] == pytest.approx(201 / 2926)
    assert result.reasons["02"].key == "analysis.cases_hidden"


@pytest.mark.parametrize("rule", hidden.RULES)
def test_intervals_cover_on_a_table_of_our_own(rule):
    table = read(as_xlsx(ndb_rows(ndb_body(PREFECTURES)))).tables[0]
    for people in table.people.values():
        people[:, 2] *= np.geomspace(0.03, 0.4, 7) * np.exp(
            np.outer(np.linspace(-0.04, 0.04, 6), np.arange(7))
        )
    figures = hidden.study(table, ">=101", rule, copies=800)
    assert figures["areas"] > 500 and figures["coverage"] >= 0.93


@pytest.mark.parametrize("rule", hidden.RULES)
@pytest.mark.parametrize(("name", "cutoff"), [("001258737.xlsx", ">=51"), ("001258761.xlsx", ">=126")])
def test_intervals_cover_when_cells_of_real_tables_are_hidden(shared, name, cutoff, rule):
    figures = hidden.study(read((shared / "ndb" / name).read_bytes()).tables[0], cutoff, rule)
    assert figures["areas"] > 500 and figures["coverage"] >= 0.93


def test_estimated_medical_areas_add_up_to_the_published_prefectures(shared):
    areas, prefectures = (
        count_cases(read((shared / "ndb" / f"00125873{n}.xlsx").read_bytes()).tables[0], ">=6.5")
        for n in (2, 1)
    )
    sums = np.zeros_like(prefectures.cases)
    np.add.at(sums, [prefectures.areas.positions[code] for code in areas.areas.prefectures], areas.cases)
    assert np.abs(sums - prefectures.cases).sum() < 0.003 * prefectures.cases.sum()
    assert analyse(areas).assessed.sum() >= 300


def test_in_a_sparse_table_a_wholly_hidden_row_is_under_ten():
    people = np.array([[[100.0] * 4, [100] * 4], [[100] * 4, [np.nan] * 4]])
    subtotals = people.sum(axis=-1)
    assert fill_hidden(people, subtotals)[1, 1].sum() > 100
    assert 0 < fill_hidden(people, subtotals, sparse=True)[1, 1].sum() < 4.5


def test_fundus_estimates_agree_with_the_prefectures_and_are_not_given_as_counts(shared):
    areas, prefectures = (
        count_cases(read((shared / name).read_bytes()).tables[0], "I|IIa|IIb|III|IV")
        for name in ("ndb_more/001258752.xlsx", "ndb/001258751.xlsx")
    )
    assert areas.cases.sum() == pytest.approx(prefectures.cases.sum(), rel=0.02)
    tochigi = np.array(areas.areas.prefectures) == "09"
    assert areas.cases[tochigi].sum() == pytest.approx(60, abs=25)
    assert np.isnan(analyse(areas).columns["cases"][tochigi]).all()
