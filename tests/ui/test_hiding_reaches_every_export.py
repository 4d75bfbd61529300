"""The checkbox and the options reach everything that leaves the product.

Two towns with small counts trade places. Every sum stays as it was, so a file that hides both stays the
same, and one that does not changes.
"""

import json

import numpy as np
import pytest

from mai.ui import widgets
from tests.builders import STUDY_BANDS, by_sex, saved_at, workspace_of
from tests.exports.reading import book_of, unpacked
from tests.files import as_csv, printed
from tests.prefectures import towns
from tests.tools.mortality.tables import as_rows, deaths_of
from tests.tools.test_pages import CROSSED, RISK
from tests.tools.test_pages import opened as opened_tool
from tests.ui.test_overview import opened

AREAS = towns(30, 30)
FIRST = AREAS.codes[0]
YEARS = (2019, 2020, 2021)
HIDING = {"hide_small": True, "hide_threshold": 20}  # the small counts lie between 10 and 20


def tables(traded=False, items=("liver",), years=(2021,), size=80):
    """With three bands a hidden town keeps no figure, not even a rounded one."""
    random, people = np.random.default_rng(1), np.full((len(AREAS), 2, 3), 900)
    people[:2] = size
    tilt = random.uniform(-0.15, 0.15, (len(AREAS), 1, 1))
    levels = {
        "liver": random.choice([0.7, 1.3], tilt.shape) * (1 + tilt * [-1, 0, 1]),
        "anemia": np.where(tilt + random.normal(0, 0.04, tilt.shape) > 0, 1.3, 0.7),  # follows liver's MAI
    }
    levels["liver"][2] = 2.5, 1.5, 1  # flagged
    for item in items:
        for year in years:
            cases = random.binomial(people, 0.2 * levels[item])
            cases[:2] = np.array([[[14, 16, 17]], [[17, 15, 16]]])[:: -1 if traded else 1]
            yield by_sex(people, cases, STUDY_BANDS[2:], AREAS, item, year)


def content(name, data):
    return unpacked(data) if name.endswith((".xlsx", ".pptx")) else data


def text_of(workbook):
    return " ".join(str(cell) for sheet in book_of(workbook) for row in sheet.values for cell in row)


@pytest.fixture
def visit(monkeypatch):
    """Opens a page; gives what builds each download, and each picture that can be saved."""
    builders = {}
    monkeypatch.setattr(
        widgets.st, "download_button", lambda _, build, name, *__, **___: builders.update({name: build})
    )

    def run(page, counts, **state):
        builders.clear()
        app = opened(workspace_of(*counts), "39", page, area=FIRST, **state)
        charts = [json.loads(each.proto.bytes) for each in app.get("bidi_component") if each.proto.bytes]
        pictures = {
            its["file"]: its["content"] or each.get("saved") or each.get("figure") or each["map"]
            for each in charts
            if (its := each.get("picture")) and its["allowed"]
        }
        return dict(builders), pictures

    return run


@pytest.mark.parametrize(
    ("page", "years", "state", "telling"),
    [
        (
            "overview",
            YEARS[2:],
            {"map_colouring": "mai"},
            "mai_report.html mai_report.xlsx map.csv map.png distribution.csv distribution.png "
            "age_curve.csv age_curve.png",
        ),
        ("overview", YEARS[2:], {"details": "all"}, "mai_all.csv"),
        ("priorities", YEARS[2:], {}, "mai_briefing.html mai_briefing.xlsx"),
        (
            "profile",
            YEARS[1:],
            {},
            "mai_profile.html mai_profile.xlsx mai_profile.csv curve_male.csv curve_male.png "
            "spine.csv spine.png years_mai.csv years_mai.png",
        ),
        ("trend", YEARS, {}, "years_mai.csv years_mai.png"),
    ],
    ids=["overview", "table", "priorities", "profile", "trend"],
)
def test_the_checkbox_hides_the_towns_in_all_that_a_page_gives(visit, page, years, state, telling):
    def given(traded, **hiding):
        builders, pictures = visit(page, tables(traded, years=years), **state, **hiding)
        found = pictures | {name: content(name, builders[name]()) for name in names if name in builders}
        return [found.get(name) for name in names]

    names = telling.split()
    for hiding, changing in (({}, names), (HIDING, [])):
        pairs = zip(names, given(False, **hiding), given(True, **hiding), strict=True)
        assert [name for name, one, other in pairs if one != other] == changing


@pytest.mark.parametrize(
    ("command", "options", "kind"),
    [
        ("analyze", [], "xlsx"),
        ("analyze", ["--area", FIRST], "html"),
        ("priorities", [], "csv"),
        ("priorities", [], "xlsx"),
    ],
)
def test_the_option_hides_the_towns_in_what_a_command_writes(run_mai, tmp_path, command, options, kind):
    def written(traded, *hiding):
        path, out = saved_at(tmp_path / "a.mai", *tables(traded)), tmp_path / f"{traded}{len(hiding)}.{kind}"
        assert run_mai(command, path, *options, *hiding, "--out", out)[0] == 0
        return content(out.name, out.read_bytes())

    assert written(False) != written(True)
    assert written(False, "--hide-below=20") == written(True, "--hide-below=20")


def test_the_reference_onset_leaves_the_hidden_towns_out(visit):
    def reference(counts, **hiding):
        return printed(visit("trend", counts, **hiding)[0]["onset.csv"]().decode("utf-8-sig")).iloc[-2:, 2]

    whole, others = list(tables(years=YEARS)), list(range(2, len(AREAS)))
    without = [
        by_sex(each.examinees[others], each.cases[others], each.bands, AREAS.take(others), year=each.year)
        for each in whole
    ]
    assert list(reference(whole, **HIDING)) == list(reference(without)) != list(reference(whole))


def test_a_picture_and_the_trends_workbook_name_the_threshold(visit):
    app = opened(workspace_of(*tables()), **HIDING)
    notes = json.loads(app.get("bidi_component")[0].proto.bytes)["picture"]["notes"]
    assert "20人未満" in "".join(notes)
    for hiding in ({}, HIDING):
        builders, _ = visit("trend", tables(years=YEARS), **hiding)
        assert ("20人未満" in text_of(builders["mai_trend.xlsx"]())) == bool(hiding)


@pytest.mark.parametrize("hiding", [{}, HIDING], ids=["whole", "hiding"])
def test_the_regression_page_blanks_the_towns_and_rounds_the_fit(visit, hiding):
    builders, pictures = visit("regression", tables(items=("liver", "anemia"), size=40), **hiding)
    points = builders["regression_curve.csv"]().decode("utf-8-sig").splitlines()
    (first,) = (line for line in points if AREAS.names[0] in line)
    assert (",," in first) == ("regression_curve.png" not in pictures) == bool(hiding)
    for name in ("mai_regression.csv", "regression_forest.csv"):
        coefficients = printed(builders[name]().decode("utf-8-sig")).filter(like="係数").iloc[:, 0]
        assert coefficients.equals(coefficients.round(3)) == bool(hiding)


@pytest.mark.parametrize("options", [[], ["--hide-small"], ["--hide-below=20"]])
def test_the_regression_command_rounds_the_fit(run_mai, tmp_path, options):
    path = saved_at(tmp_path / "a.mai", *tables(items=("liver", "anemia"), size=40))
    coefficients = printed(run_mai("regress", path, *options)[1])["coefficient"]
    assert coefficients.notna().all() and coefficients.equals(coefficients.round(3)) == bool(options)


@pytest.mark.parametrize("options", [[], ["--hide-below=23"]])
def test_the_mortality_workbook_names_the_threshold(run_mai, tmp_path, options):
    deaths = np.tile([30.0, 60, 120], (2, 2, 1))
    path, out = tmp_path / "deaths.csv", tmp_path / "out.xlsx"
    path.write_bytes(as_csv(as_rows(deaths_of(STUDY_BANDS[2:], deaths * 0 + 10_000, {"total": deaths}))))
    assert run_mai("mortality", path, *options, "--out", out)[0] == 0
    notes = book_of(out.read_bytes()).worksheets[-1].values
    assert any(" 23 " in text for _, text in notes) == bool(options)


def test_the_risk_page_says_that_it_hides_nothing():
    plain, hiding = (
        {each.value for each in opened_tool(RISK, CROSSED, risk_tab="file", hide_small=on).caption}
        for on in (False, True)
    )
    (added,) = hiding - plain
    assert "small" in added.lower()
