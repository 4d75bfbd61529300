import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest, chi2

from mai.domain.problems import InputError
from mai.readers.formats.input_file import InputFile
from mai.tools.risk.methods import (
    incidence_rates,
    is_informative,
    mantel_haenszel,
    steady_prevalence,
    two_by_two,
)
from mai.tools.risk.reading.tables import Strata, read_strata
from mai.tools.risk.wording import all_measures, table_sentences
from tests.files import EN

EXAMPLE = np.array([[80.0, 40], [20, 120]])


def test_the_worked_example():
    values = two_by_two(EXAMPLE).values
    assert [
        round(values[name][0], digits)
        for name, digits in (("risk_ratio", 2), ("difference", 2), ("attributable", 3))
    ] == [4.67, 0.52, 0.786]
    assert set(two_by_two(EXAMPLE, cohort=False).values) == {"odds_ratio", "attributable"}


def assert_matches_r(tables, expected):
    pooled, crude = mantel_haenszel(tables), two_by_two(tables.sum(axis=0))
    for name, (together, alone) in {
        "odds_ratio": ("mh_or", "or_wald"),
        "risk_ratio": ("mh_rr", "rr_wald"),
        "difference": ("mh_rd_sato", "rd_wald"),
    }.items():
        assert pooled.values[name] == pytest.approx(expected[together], rel=1e-8)
        assert crude.values[name] == pytest.approx(expected["crude"][alone], rel=1e-8)
    assert crude.values["population_attributable"][0] == pytest.approx(expected["crude"]["paf"])
    assert pooled.p_homogeneity == pytest.approx(chi2.sf(expected["tarone"], len(tables) - 1), rel=1e-6)
    assert pooled.p_association == pytest.approx(chi2.sf(expected["cmh_chi2_uncorrected"], 1), rel=1e-6)


def test_mantel_haenszel_matches_r(shared):
    folder = shared / "reference"
    admissions = read_strata(InputFile.at(folder / "two_by_two" / "ucb_admissions.csv")).tables
    assert_matches_r(admissions, json.loads((folder / "two_by_two" / "ucb_expected.json").read_bytes()))
    trials = pd.read_csv(folder / "meta" / "bcg.csv")[["tpos", "tneg", "cpos", "cneg"]].to_numpy(float)
    assert_matches_r(
        trials.reshape(-1, 2, 2),
        json.loads((folder / "meta" / "bcg_expected.json").read_bytes())["mantel_haenszel"],
    )


def test_a_zero_cell_is_corrected_and_said_so():
    strata = Strata("", ("",), np.array([[[5.0, 5], [0, 10]]]))
    measures = all_measures(strata, True, EN)
    assert measures["Overall"].values["odds_ratio"][0] == pytest.approx(21)
    assert measures["Overall"].values["difference"][0] == 0.5
    assert "0.5 was added" in " ".join(table_sentences(strata, measures, True, EN))
    with pytest.raises(InputError, match="empty_margin"):
        two_by_two(np.array([[0.0, 0], [3, 4]]))


@given(st.lists(st.integers(0, 4), min_size=8, max_size=8))
def test_sparse_strata_give_ordered_limits(counts):
    tables = np.array(counts, float).reshape(2, 2, 2)
    if any(map(is_informative, tables)):
        for value, low, high in mantel_haenszel(tables).values.values():
            assert low <= value <= high


def test_the_population_fractions_limits_cover():
    tables = np.random.default_rng(0).multinomial(2000, [0.06, 0.24, 0.07, 0.63], 600).reshape(-1, 2, 2)
    limits = np.array([two_by_two(table * 1.0).values["population_attributable"][1:] for table in tables])
    assert 0.92 < ((limits[:, 0] < 3 / 13) & (limits[:, 1] > 3 / 13)).mean() < 0.98


def test_person_years():
    values = incidence_rates(np.array([30.0, 10]), np.array([1000.0, 2000])).values
    share = binomtest(30, 40).proportion_ci()
    assert values["rate_ratio"] == pytest.approx([6, *(2 * end / (1 - end) for end in share)])
    assert steady_prevalence(values["rate_unexposed"][0], 2) == pytest.approx(0.01, rel=0.011)
