import numpy as np
import pytest

from mai.charts.base import MARK_COLOURS
from mai.charts.distribution import distribution_chart
from mai.methods.analysis import analyse
from mai.methods.disclosure import conceal
from tests.builders import count_table
from tests.files import EN, JA
from tests.flagged import official, planted

MEDICAL = planted(official("medical_area"), young="3901", old="0104")


def names(figure):
    """From the top down."""
    axis = figure["layout"]["yaxis"]
    return [text for y, text in zip(axis["tickvals"], axis["ticktext"], strict=True) if y < 0]


def points(figure):
    traces = [trace for trace in figure["data"] if "customdata" in trace]
    return {
        code: at
        for each in traces
        for code, *at in zip(each["customdata"], each["x"], each["y"], strict=True)
    }


def limits(figure):
    return next(trace["x"] for trace in figure["data"] if trace.get("mode") == "text")


def test_the_bars_count_every_area_and_flagged_ones_lie_beyond_the_limits():
    figure, mai = distribution_chart(MEDICAL, EN), MEDICAL.columns["mai"]
    (bars,) = (trace for trace in figure["data"] if trace["type"] == "bar")
    young, old = (bars["x"][np.equal(bars["marker"]["color"], MARK_COLOURS[each])] for each in ("HL", "HU"))
    assert sum(bars["y"]) == 335
    for x in set(bars["x"]):  # stacked without gap or overlap
        heights = bars["y"][bars["x"] == x]
        assert list(bars["base"][bars["x"] == x]) == [0, *heights.cumsum()[:-1]]
    assert limits(figure) == pytest.approx(mai.mean() + np.array([-1.96, 1.96]) * mai.std(ddof=1), abs=1e-3)
    assert young.max() < limits(figure)[0] and limits(figure)[1] < old.min()


def test_each_flagged_area_is_named_on_the_line_of_its_mark():
    figure = distribution_chart(MEDICAL, JA)
    axis = figure["layout"]["yaxis"]
    name_at = dict(zip(axis["tickvals"], axis["ticktext"], strict=True))
    for code, name in (("3901", "安芸（高知県）"), ("0104", "札幌（北海道）")):
        x, y = points(figure)[code]
        assert (x, name_at[y]) == (MEDICAL.columns["mai"][MEDICAL.counts.areas.positions[code]], name)


def test_with_a_focus_her_areas_are_named_against_the_nations_limits():
    kochi, hokkaido = (distribution_chart(MEDICAL, JA, focus) for focus in ("39", "01"))
    assert sorted(names(kochi)) == sorted(["安芸", "中央", "高幡", "幡多"]) and names(kochi)[0] == "安芸"
    assert limits(kochi) == limits(distribution_chart(MEDICAL, JA))
    assert len(points(hokkaido)) == 21 and names(hokkaido)[-2:] == ["札幌", "ほか11地域"]


def test_the_chosen_area_gets_a_line_and_a_band():
    figure = distribution_chart(MEDICAL, EN, chosen="1301")
    (band,) = figure["layout"]["shapes"]
    assert band["y0"] < points(figure)["1301"][1] < band["y1"] and "Central Wards (Tokyo)" in names(figure)


def test_a_concealed_area_loses_its_interval_and_the_limits_stay():
    analysis = planted(official("medical_area"), young="3901", old="0104", sizes={"3902": 36})
    whole, hidden = (
        distribution_chart(analysis, EN, "39", shown=each) for each in (None, conceal(analysis, 10))
    )
    low = analysis.columns["mai_low"][analysis.counts.areas.positions["3902"]]
    assert [any(low in list(trace["x"]) for trace in each["data"]) for each in (whole, hidden)] == [
        True,
        False,
    ]
    assert limits(hidden) == limits(whole)


@pytest.mark.parametrize("count", [1, 3])
def test_one_area_or_identical_areas_still_give_a_bar(count):
    figure = distribution_chart(analyse(count_table([[500] * 5] * count, [[100] * 5] * count)), EN)
    assert [list(trace["y"]) for trace in figure["data"] if trace["type"] == "bar"] == [[count]]
