from xml.etree import ElementTree

import numpy as np
import pytest

from mai.charts.base import MARK_COLOURS
from mai.charts.distribution import distribution
from mai.charts.distribution_svg import distribution_svg
from mai.methods.analysis import Settings, analyse
from mai.methods.disclosure import conceal
from tests.builders import count_table
from tests.files import EN, JA
from tests.flagged import official, planted

MEDICAL = planted(official("medical_area"), young="3901", old="0104")


def names(chart):
    """From the top down."""
    return [line.name for line in chart.lines]


def points(chart):
    return {point.code: point for line in chart.lines for point in line.points}


def drawn(chart, tag, t=EN, **options):
    return ElementTree.fromstring(distribution_svg(chart, t, **options)).findall(f"{{*}}{tag}")


def test_the_bars_count_every_area_and_flagged_ones_lie_beyond_the_limits():
    chart, mai = distribution(MEDICAL, EN), MEDICAL.columns["mai"]
    (young,), (old,) = ([bar for bar in chart.bars if bar.group == group] for group in ("HL", "HU"))
    assert sum(bar.areas for bar in chart.bars) == 335
    assert chart.limits == pytest.approx(mai.mean() + np.array([-1.96, 1.96]) * mai.std(ddof=1), abs=1e-3)
    assert young.right <= chart.limits[0] and chart.limits[1] <= old.left
    for left in {bar.left for bar in chart.bars}:  # stacked without gap or overlap
        stack = [bar for bar in chart.bars if bar.left == left]
        assert [bar.below for bar in stack] == [0, *np.cumsum([bar.areas for bar in stack])[:-1]]


def test_each_flagged_area_is_named_on_the_line_of_its_mark_at_its_mai_on_the_axis():
    chart = distribution(MEDICAL, JA)
    texts = {text.text: (float(text.get("x")), float(text.get("y"))) for text in drawn(chart, "text", JA)}
    ticks = sorted((int(text), x) for text, (x, _) in texts.items() if text and text.isdecimal())
    mai_at = np.poly1d(np.polyfit([x for _, x in ticks], [value for value, _ in ticks], 1))
    marks = {each.get("data-code"): each.get("points") for each in drawn(chart, "polygon", JA)}
    for code, name in (("3901", "安芸（高知県）"), ("0104", "札幌（北海道）")):
        x, y = np.array([corner.split(",") for corner in marks[code].split()], float).mean(axis=0)
        assert mai_at(x) == pytest.approx(
            MEDICAL.columns["mai"][MEDICAL.counts.areas.positions[code]], abs=0.02
        )
        assert abs(texts[name][1] - y) < 6
        ends = (each.get("d")[1:].replace("L", " ").split() for each in drawn(chart, "path", JA))
        ((low, high),) = ((x, to_x) for x, at, to_x, _ in np.array(list(ends), float) if abs(at - y) < 3)
        row = MEDICAL.counts.areas.positions[code]
        limits = [MEDICAL.columns[key][row] for key in ("mai_low", "mai_high")]
        assert mai_at([low, high]) == pytest.approx(limits, abs=0.02)
    dashed = [
        each.get("d")[1:].split()[0] for each in drawn(chart, "path", JA) if each.get("stroke-dasharray")
    ]
    assert mai_at(np.array(dashed, float)) == pytest.approx(chart.limits, abs=0.02)


def test_the_bars_stand_on_one_ground_at_the_heights_that_the_axis_says():
    chart = distribution(MEDICAL, EN)
    rects = [(float(each.get("y")), float(each.get("height"))) for each in drawn(chart, "rect")]
    levels = [
        (int(each.text.split()[0]), float(each.get("y")))
        for each in drawn(chart, "text")
        if "areas" in (each.text or "")
    ]
    (few, low), (more, high) = levels[:2]
    unit, ground = (low - high) / (more - few), max(y + height for y, height in rects)
    for bar, (y, _) in zip(chart.bars, rects, strict=True):
        assert (ground - y) / unit == pytest.approx(bar.below + bar.areas, abs=1)


def test_with_a_focus_her_areas_are_named_against_the_nations_limits():
    kochi, hokkaido = (distribution(MEDICAL, JA, focus) for focus in ("39", "01"))
    assert sorted(names(kochi)) == sorted(["安芸", "中央", "高幡", "幡多"]) and names(kochi)[0] == "安芸"
    assert kochi.limits == distribution(MEDICAL, JA).limits
    assert len(points(hokkaido)) == 21 and names(hokkaido)[-2:] == ["札幌", "ほか11地域"]


def test_the_chosen_area_gets_a_line_and_a_band():
    chart = distribution(MEDICAL, EN, chosen="1301")
    (band,) = (each for each in drawn(chart, "rect") if each.get("class"))
    (mark,) = (each for each in drawn(chart, "circle") if each.get("data-code") == "1301")
    assert 0 < float(mark.get("cy")) - float(band.get("y")) < float(band.get("height"))
    assert "Central Wards (Tokyo)" in names(chart)


def test_a_concealed_area_loses_its_interval_and_the_limits_stay():
    analysis = planted(official("medical_area"), young="3901", old="0104", sizes={"3902": 36})
    whole, hidden = (distribution(analysis, EN, "39", shown=each) for each in (None, conceal(analysis, 10)))
    low = analysis.columns["mai_low"][analysis.counts.areas.positions["3902"]]
    assert [low in [point.low for point in points(each).values()] for each in (whole, hidden)] == [
        True,
        False,
    ]
    assert hidden.limits == whole.limits and "nan" not in distribution_svg(hidden, EN)


def test_a_saved_picture_explains_every_colour_and_names_stay_text():
    chart = distribution(MEDICAL, EN, "39")
    key = {entry[-1].text: entry[0].get("fill") for entry in drawn(chart, "g", saved=True)}
    assert key["HU (quiescent)"] == MARK_COLOURS["HU"] and not drawn(chart, "g")
    chart.lines[0] = chart.lines[0]._replace(name="<a>&")
    assert "<a>&" in [each.text for each in drawn(chart, "text")]


def test_it_says_when_the_flags_do_not_follow_its_limits():
    sized = analyse(MEDICAL.counts, Settings(rule="size-aware"))
    assert [EN("chart.limits_differ") in distribution(each, EN).notes for each in (MEDICAL, sized)] == [
        False,
        True,
    ]


@pytest.mark.parametrize("count", [1, 3])
def test_one_area_or_identical_areas_still_give_a_bar(count):
    chart = distribution(analyse(count_table([[500] * 5] * count, [[100] * 5] * count)), EN)
    assert [bar.areas for bar in chart.bars] == [count] and "nan" not in distribution_svg(chart, EN)
