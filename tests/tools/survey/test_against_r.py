import numpy as np
import pytest

from mai.tools.survey.data.areas import compare_areas
from mai.tools.survey.data.hiding import Guard
from tests.tools.reference import from_r
from tests.tools.survey.surveys import survey_of

R = from_r("survey")
ROWS = [list(R["cells"]), *zip(*R["cells"].values(), strict=True)]


@pytest.fixture(scope="module")
def survey():
    return survey_of(ROWS)


@pytest.mark.parametrize("domain", ["everyone", "alone"])
def test_totals_and_domains(survey, domain):
    found = survey.estimates(survey.everyone if domain == "everyone" else survey.domains(["alone"])["yes",])
    for name, keys in {
        "total": ("total", "total_se", "total_low", "total_high"),
        "prevalence": ("prevalence", "se", "prevalence_low", "prevalence_high"),
        "logit": ("logit_low", "logit_high"),
    }.items():
        assert [found[key] for key in keys] == pytest.approx(R[domain][name], rel=1e-7)
    assert found["df"] == R[domain]["df"]
    assert found["share_of_all"] == pytest.approx(R[domain]["total"][0] / 3785)


@pytest.mark.parametrize(("model", "name"), [(None, "standardised"), (1985, "to_1985")])
def test_standardisation(survey, model, name):
    ages, areas = survey.domains(["age"]), survey.domains(["area"]).values()
    standard = survey.standard(ages, model)
    results = [survey.sample.standardised([area & age for age in ages.values()], standard) for area in areas]
    np.testing.assert_allclose([(each.value, each.se) for each in results], R[name], rtol=1e-7)


def test_pooling_and_interaction(survey):
    found = compare_areas(Guard(survey, (), 0), "area", ["age"], None, False)
    assert [each.values[0] for each in found.areas.values()] == pytest.approx(
        [v for v, _ in R["standardised"]]
    )
    assert found.pooled.values == pytest.approx(R["pooled"], rel=1e-6)
    fit = found.fit
    assert (fit.tau2, fit.q, fit.p_heterogeneity, fit.i2) == pytest.approx(R["heterogeneity"], rel=1e-6)
    assert found.p_interaction == pytest.approx(R["interaction_p"], rel=1e-6)
