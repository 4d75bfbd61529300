import numpy as np
import pytest

from mai.domain.problems import InputError
from mai.tools.risk.methods import incidence_rates, is_confounded


@pytest.mark.parametrize(("cases", "years"), [([3, 4], [0, 100]), ([3, 4], [100, 0]), ([0, 0], [100, 100])])
def test_rates_need_time_in_both_groups_and_a_case_in_one(cases, years):
    with pytest.raises(InputError, match="needs_person_years"):
        incidence_rates(np.array(cases, float), np.array(years, float))


def test_without_an_unexposed_case_the_rate_ratio_has_only_a_lower_limit():
    """All of 4 cases are exposed: the share's exact lower limit is 0.025^(1/4)."""
    share = 0.025**0.25
    ratio = incidence_rates(np.array([4.0, 0]), np.array([100.0, 200])).values["rate_ratio"]
    assert ratio == pytest.approx((np.inf, 2 * share / (1 - share), np.inf))


@pytest.mark.parametrize(("crude", "confounded"), [(3.5, True), (3.7, False), (4.3, False), (4.5, True)])
def test_confounding_is_a_change_of_over_a_tenth(crude, confounded):
    assert is_confounded(crude, 4) == confounded
