"""The commands against results computed by other programs."""

import numpy as np
import pandas as pd
import pytest

from tests.files import medical_area_workbooks, printed


def assert_rows_match(ours, expected):
    ours = ours.set_index("area_code").loc[expected["area_code"]]
    for name in ("examinees", "adjusted_prevalence", "yphl", "mai", "mai_se", "z_mai", "z_prevalence"):
        np.testing.assert_allclose(ours[name], expected[name], rtol=1e-7, atol=1e-9)
    assert ours["group"].fillna("").tolist() == expected["group"].fillna("").tolist()


def test_analyze_reproduces_every_expected_row(shared, run_mai):
    expected = pd.read_csv(shared / "ndb" / "expected" / "analysis.csv", dtype={"area_code": str})
    for (name, cutoff, sex), rows in expected.groupby(["file", "cutoff", "sex"]):
        ours = printed(run_mai("analyze", shared / "ndb" / name, "--cutoff", cutoff, "--sex", sex)[1])
        assert ours["area_name"].tolist() == rows["area_name"].tolist()
        assert_rows_match(ours, rows)


def test_the_headline_figures(shared, run_mai):
    _, output, messages = run_mai("analyze", shared / "ndb" / "001258737.xlsx")
    table = printed(output)
    (flagged,) = table.dropna(subset="group").itertuples()
    assert table["examinees"].sum() == 29_308_705 and "MAI (overall 38.6) is a ranking" in messages
    assert (flagged.area_name, flagged.group, flagged.firm, round(flagged.mai, 2)) == (
        "沖縄県",
        "HL",
        "true",
        36.67,
    )


def test_each_messy_file_behaves_as_described(shared, run_mai):
    folder = shared / "messy"
    expected = pd.read_csv(folder / "expected.csv", dtype={"area_code": str})
    same = [folder / "clean.csv", *folder.glob("same_*")]
    assert len(same) > 6
    for path in same:
        ours = printed(run_mai("analyze", path)[1])
        assert len(ours) == len(expected)
        assert_rows_match(ours, expected)
    for name, cause in (
        ("namesakes_without_prefecture", "ambiguous"),
        ("no_denominator", "denominator"),
        ("overlapping_bands", "overlap"),
    ):
        code, output, messages = run_mai("analyze", folder / f"refuse_{name}.csv")
        assert (code, output) == (2, "") and cause in messages.split(":", 1)[1]
    notes = (
        printed(run_mai("analyze", folder / "partial_two_bad_areas.csv")[1])
        .set_index("area_code")["note"]
        .dropna()
    )
    assert len(notes) == 2 and "more cases" in notes["01233"] and "missing" in notes["07213"]


def test_regress_reproduces_the_expected_table(shared, run_mai):
    expected = pd.read_csv(shared / "ndb" / "expected" / "regression.csv").set_index(["item", "outcome"])
    files = [shared / "ndb" / f"00125{number}.xlsx" for number in (8737, 8729, 8735, 8761, 8768, 8899)]
    ours = printed(run_mai("regress", *files)[1]).set_index(["item", "outcome"])
    np.testing.assert_allclose(ours.loc[expected.index, expected.columns], expected, rtol=1e-6)


@pytest.mark.usefixtures("shared")
def test_regress_runs_on_all_medical_area_workbooks(run_mai):
    table = printed(run_mai("regress", *medical_area_workbooks(), "--adjust")[1])
    assert len(table) == 17 * 16 and (table["coefficient"].notna() != table["note"].notna()).all()


def test_mortality_reproduces_the_expected_fits(shared, run_mai):
    keys = ["year", "cause", "sex"]
    expected = pd.read_csv(shared / "mortality" / "japan_by_cause_expected.csv").set_index(keys)
    _, output, messages = run_mai("mortality", shared / "mortality" / "japan_by_cause.csv")
    ours = printed(output).set_index(keys)
    assert len(ours) == len(expected) and "2000 liver male: The curve is not monotone" in messages
    np.testing.assert_allclose(ours.loc[expected.index, ["k", "tau"]], expected, rtol=1e-5)


def test_a_mortality_table_without_ages_is_refused(shared, run_mai):
    code, _, messages = run_mai("mortality", shared / "mortality" / "mc190000.csv")
    assert code == 2 and "has no ages" in messages


def test_survey_matches_r(shared, run_mai):
    path = shared / "reference" / "survey" / "apistrat.csv"
    (row,) = printed(
        run_mai("survey", path, "--stratum=stype", "--population=fpc", "--outcome=sch.wide")[1]
    ).itertuples()
    assert (round(row.total, 2), round(row.total_se, 2)) == (5128.31, 150.79)


def test_priorities_takes_the_finest_geography_of_a_whole_edition(shared, run_mai):
    both = [shared / "ndb" / f"00125873{number}.xlsx" for number in (7, 8)]
    _, output, messages = run_mai("priorities", *both, "--focus=39")
    assert len(printed(output)) == 4 and "finest geography: Medical area" in messages
    assert len(printed(run_mai("priorities", *both, "--level=prefecture")[1])) == 47
