import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from mai.demo.checkups import survey
from mai.domain.problems import Message
from mai.methods.analysis import Settings
from mai.methods.logistic import firth, is_separated, logistic
from mai.methods.regression import regress
from mai.readers.loaded_file import LoadedFile
from mai.workspace.store import Choice, Workspace
from tests.files import as_xlsx, ndb_body, ndb_rows, read


def with_intercept(values):
    return np.column_stack([np.ones(len(values)), values]).astype(float)


@pytest.fixture(scope="module")
def demo():
    return Workspace((survey().loaded,)).every_item(Choice("liver", 2022, "municipality"))


@pytest.mark.parametrize(("name", "outcome"), [("sex2", "case"), ("endometrial", "HG")])
def test_firth_matches_logistf(shared, name, outcome):
    data, expected = (
        pd.read_csv(shared / "reference" / "logistic" / f"{name}{end}.csv") for end in ("", "_firth_expected")
    )
    design, y = with_intercept(data.drop(columns=outcome)), data[outcome].to_numpy(float)
    assert logistic(design, y).method == "firth"
    for term, row in enumerate(expected.itertuples()):
        fit = firth(design, y, term)
        assert fit.coefficients[term] == pytest.approx(row.logistf_coef, abs=1e-6)
        assert (fit.low, fit.high) == pytest.approx(
            (row.logistf_profile_lower, row.logistf_profile_upper), abs=1e-4
        )


def test_maximum_likelihood_matches_r(shared):
    folder = shared / "reference" / "logistic"
    groups, expected = (
        pd.read_csv(folder / "esoph_grouped.csv"),
        json.loads((folder / "esoph_expected.json").read_bytes()),
    )
    parts = [
        np.repeat(groups.iloc[:, :3].to_numpy(), groups[column], axis=0) for column in ("cases", "controls")
    ]
    fit = logistic(with_intercept(np.vstack(parts)), np.repeat([1.0, 0.0], list(map(len, parts))))
    assert fit.method == "logit" and fit.coefficients == pytest.approx(expected["coef"], rel=1e-7)


def test_firth_on_a_two_by_two_table_adds_a_half_to_each_cell():
    fit = logistic(with_intercept([0] * 10 + [1] * 6), np.array([1.0] * 3 + [0] * 7 + [1] * 6))
    assert fit.method == "firth" and fit.coefficients[1] == pytest.approx(np.log(6.5 * 7.5 / (0.5 * 3.5)))
    assert fit.low > 0 and fit.p_value < 0.05


def test_separation_by_a_combination_of_terms_is_seen():
    terms = np.random.default_rng(0).normal(size=(40, 2))
    y = (terms.sum(axis=1) > 0).astype(float)
    assert is_separated(with_intercept(terms), y)
    assert not is_separated(with_intercept(terms[:, 0]), y)


@pytest.mark.parametrize(("condition", "adjusted"), [("", False), ("alcoholic_liver", False), ("", True)])
def test_the_demos_planted_links_are_found_and_no_other(demo, condition, adjusted):
    links = [link for link in regress(demo, condition, adjusted).links.values() if link.item == "liver"]
    found = {link.outcome: link.coefficient > 0 for link in links if link.q_value < 0.05}
    assert found == {"anemia": True, "kidney": True, "cholesterol": True}


def test_a_cell_without_a_fit_has_its_reason(demo):
    elsewhere = Message("workspace.other_level")
    links = regress({**demo, "ggt": elsewhere}, condition="alcoholic_liver").links
    assert links["liver", "ggt"].reason == links["ggt", "liver"].reason == elsewhere
    assert links["liver", "alcoholic_liver"].reason.key == "regression.all_high"
    few = Workspace((survey().loaded,)).every_item(
        Choice("liver", 2022, "municipality", settings=Settings(prefecture="31"))
    )
    assert regress(few).links["liver", "anemia"].reason.key == "regression.too_few"


def test_the_fitted_curve_averages_to_the_share_of_high_areas(demo):
    link = regress(demo).links["liver", "anemia"]
    fitted, low, high = link.curve(link.mai)
    assert (
        fitted.mean() == pytest.approx(link.outcome_mean) and (low < fitted).all() and (fitted < high).all()
    )


@pytest.mark.parametrize(("subtotal", "rows"), [(np.nan, (0, 1)), (1, (0, 1, 2))])
def test_an_unassessed_area_has_an_outcome_only_if_subtotals_fix_its_count(subtotal, rows):
    body = ndb_body([["北海道"], ["青森県"], ["岩手県"]], 200)
    whole = read(as_xlsx(ndb_rows(body))).tables[0]
    people = {sex: its.copy() for sex, its in whole.people.items()}
    for its in people.values():
        its[2, :, :5] = np.nan
    subtotals = {sex: its * np.array([[1], [1], [subtotal]]) for sex, its in whole.subtotals.items()}
    tables = (replace(whole, item="a"), replace(whole, item="b", people=people, subtotals=subtotals))
    cutoffs = (("a", ">=51"), ("b", ">=51"))
    results = Workspace((LoadedFile("both", tables=tables),)).every_item(
        Choice("a", whole.year, "prefecture", cutoffs=cutoffs)
    )
    assert not results["b"].assessed[2] and results["b"].counts.cases[2].sum() > 0
    every_area = replace(results["a"], columns={**results["a"].columns, "high": np.ones(3, bool)})
    assert regress({**results, "a": every_area}).links["a", "b"].rows == rows
