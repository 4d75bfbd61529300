import numpy as np
import pytest

from mai.tools.risk.methods import incidence_rates
from mai.tools.risk.reading.tables import Strata
from mai.tools.risk.wording import all_measures, measure_sheet
from tests.files import EN
from tests.tools.reference import from_r

R = from_r("risk")
STRATA = Strata("", ("a", "b", "c"), np.array(R["counts"], float).reshape(-1, 2, 2))


def assert_matches(measures, expected):
    for name, values in expected.items():
        assert measures.values[name] == pytest.approx(values, rel=1e-6), name


def test_one_table():
    crude = all_measures(STRATA, True, EN)["Crude"]
    *others, population = R["crude"]
    assert_matches(crude, {name: R["crude"][name] for name in others})
    assert crude.p_association == pytest.approx(R["fisher_p"], rel=1e-5)
    # epiR has other limits for this one; ours are tested by simulation.
    assert crude.values[population][0] == pytest.approx(R["crude"][population][0])


def test_mantel_haenszel():
    adjusted = next(iter(all_measures(STRATA, True, EN).values()))
    assert_matches(adjusted, R["adjusted"])
    assert adjusted.values["attributable"][0] == pytest.approx(1 - 1 / R["adjusted"]["risk_ratio"][0])
    found = adjusted.p_association, adjusted.p_homogeneity
    assert found == pytest.approx((R["association_p"], R["homogeneity_p"]), rel=1e-4)


def test_person_years():
    assert_matches(incidence_rates(np.array(R["cases"], float), np.array(R["years"], float)), R["rates"])


def test_the_table_is_in_the_units_of_its_labels():
    rates = incidence_rates(np.array(R["cases"], float), np.array(R["years"], float))
    measures = {"rates": rates, "crude": all_measures(STRATA, True, EN)["Crude"]}
    values = measure_sheet(measures, False, EN).frame.set_index("statistic")["value"]
    assert values["Incidence if exposed, per 1,000 person-years"] == pytest.approx(5.6)
    assert values["Risk if exposed (%)"] == pytest.approx(100 * R["crude"]["risk_exposed"][0])
    assert values["Risk ratio"] == pytest.approx(R["crude"]["risk_ratio"][0])
