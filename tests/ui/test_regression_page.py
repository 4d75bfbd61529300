"""What the regression says, draws and exports."""

from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from mai.charts.forest import forest_chart
from mai.charts.regression import link_chart
from mai.demo.checkups import survey
from mai.methods.regression import regress
from mai.present.regression import focus_note, link_sentences, ratio_text, summary_sentences
from mai.present.regression_tables import points_sheet, ratio_grid, regression_sheets
from mai.workspace.store import Choice, Workspace
from tests.files import EN
from tests.ui.test_pages import opened, shown


@pytest.fixture(scope="module")
def demo():
    results = Workspace((survey().loaded,)).every_item(Choice("liver", 2022, "municipality"))
    return results, regress(results)


def test_the_page_leads_with_the_links_that_survive(demo):
    links = demo[1].links.values()
    tested, surviving = sum(bool(link.fit) for link in links), sum(link.q_value < 0.05 for link in links)
    app = opened("regression", loaded=survey().loaded)
    warning, answer = app.markdown[:2]  # the demo has planted faults
    assert "looks wrong" in warning.value
    assert answer.value.startswith(f"**Of {tested} pairs, {surviving} are still linked")
    assert "Logistic regression" in shown(app) and 0 < surviving < tested


def test_a_link_that_fails_the_correction_is_not_asserted(demo):
    results, regression = demo
    link = regression.links["liver", "anemia"]
    weak = replace(link, q_value=0.359)
    assert "the older the MAI" in link_sentences(link, results, EN)[0]
    (sentence,) = link_sentences(weak, results, EN)
    assert weak.fit.p_value < 0.001 and "no link is shown" in sentence and "q=0.359" in sentence
    alone = replace(regression, links={("liver", "anemia"): weak})
    assert "none is still linked" in summary_sentences(alone, results["liver"], EN)[0]


def test_the_grid_is_on_the_scale_of_the_chart(demo):
    regression = demo[1]
    items, grid = list(regression.items), ratio_grid(regression, True, EN).frame
    for (item, outcome), link in regression.links.items():
        if link.fit:
            cell = grid[str(items.index(item))][items.index(outcome)]
            assert float(cell.lstrip("▼■")) == pytest.approx(np.exp(link.coefficient), abs=0.005)
            assert (cell[0] in "▼■") == (link.q_value < 0.05)


def test_extreme_ratios_are_written_out():
    assert list(map(ratio_text, (0.0002, 0.0123, 0.32, 1e9))) == ["<0.01", "0.012", "0.32", ">999"]
    for values in ([0.001, 1e-9, 0.32], [1.02, 0.95, 1.12], [2, 1.1, 4]):
        axis = forest_chart(["a"], np.array([values]), "", EN, reference=1, ratios=True)["layout"]["xaxis"]
        assert [float(text) for text in axis["ticktext"] if "e" not in text] == axis["tickvals"]
        assert 2 <= sum(values[1] <= tick <= values[2] for tick in axis["tickvals"]) <= 6


def test_the_areas_of_the_focus_are_marked(demo):
    results, regression = demo
    link, liver = regression.links["liver", "anemia"], results["liver"]
    hers = [row for row in link.rows if liver.counts.areas.codes[row].startswith("20")]
    marked = link_chart(link, liver, True, EN, "20")["data"][-1]
    assert hers and marked["name"] == "Nagano" and list(marked["x"]) == list(liver.columns["mai"][hers])
    others = replace(link, rows=tuple(row for row in link.rows if row not in hers))
    assert not focus_note(link, liver, "20", EN) and "Nagano" in focus_note(others, liver, "20", EN)


def test_names_have_a_row_each_and_no_leader_line_runs_through_one(demo):
    results, regression = demo
    link, liver = regression.links["liver", "anemia"], results["liver"]
    for focus in map("{:02}".format, range(1, 48)):
        names = link_chart(link, liver, False, EN, focus)["layout"]["annotations"]
        for one, other in permutations(names, 2):
            assert abs(one["ay"] - other["ay"]) > 8
            is_ahead = (other["x"] > one["x"]) == (one["xanchor"] == "left")
            assert not (is_ahead and min(other["y"], other["ay"]) < one["ay"] < max(other["y"], other["ay"]))


def test_a_hidden_mai_cannot_be_read_back_from_the_exports(demo):
    results, regression = demo
    link, liver = regression.links["liver", "anemia"], results["liver"]
    mai = liver.columns["mai"].copy()
    mai[list(link.rows[:2])] = np.nan, 50
    fitted = points_sheet(link, replace(liver, columns={**liver.columns, "mai": mai}), EN).frame["fitted"]
    assert np.isnan(fitted[0]) and fitted[1] == round(link.curve(np.array([50.0]))[0, 0], 3)
    for hiding in (False, True):
        links, grid, _ = (sheet.frame for sheet in regression_sheets(regression, True, EN, hiding))
        assert ("[Range of MAI]" not in set(grid["row"])) == hiding
        assert links["coefficient"].equals(links["coefficient"].round(3)) == hiding
