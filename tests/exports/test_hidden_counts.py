"""Attempts to get a hidden count back from the briefing, by someone who knows every area's examinees
and every count that is not hidden."""

from dataclasses import replace

import numpy as np
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from mai.methods.disclosure import concealed_areas
from mai.workspace.store import Choice
from tests.builders import FIVE_YEAR_BANDS, by_sex, workspace_of
from tests.exports.reading import (
    book_of,
    briefing_files,
    charts_of,
    deck_of,
    embedded_sheet,
    page_of,
    page_tables,
    slide_tables,
    unpacked,
)
from tests.files import JA
from tests.prefectures import RATES, towns

AREAS, CHOICE = towns(4, 3), Choice("liver", 2021, "municipality", focus="39")


def table_with(seed, band, count):
    """The first town stands out, and has this few cases among the men of one band."""
    random = np.random.default_rng(seed)
    examinees = random.integers(500, 900, (len(AREAS), 2, 7))
    cases = random.binomial(examinees, RATES * np.array([1.6, 1.3, 1.3, 1.3, 1, 1, 1])[:, None, None])
    examinees[0, 0, band], cases[0, 0, band] = 40, count
    return by_sex(examinees, cases, FIVE_YEAR_BANDS, AREAS)


def curves(deck):
    """(name, sex, percentages) of each age curve, from the workbook inside its chart."""
    return [
        (column[0], int("女性" in chart.chart_title.text_frame.text), np.array(column[1:8], dtype=float))
        for slide in deck.slides
        for chart in charts_of(slide)
        if "該当率" in chart.chart_title.text_frame.text
        for column in list(embedded_sheet(chart).iter_cols(values_only=True))[1:3]
    ]


def test_without_hiding_a_chart_gives_the_count():
    deck = deck_of(briefing_files(workspace_of(table_with(0, 2, 7)), CHOICE, JA)["pptx"])
    assert [
        round(values[2] * 40 / 100) for name, sex, values in curves(deck) if (name, sex) == ("高知市", 0)
    ] == [7]


@settings(max_examples=5, phases=[Phase.generate])  # shrinking a failure takes minutes
@given(st.integers(0, 1000), st.integers(0, 6), st.integers(1, 8), st.sampled_from([10, 20]))
def test_a_hidden_count_cannot_be_recovered(seed, band, count, threshold):
    table = table_with(seed, band, count)
    workspace = workspace_of(table)
    hidden = concealed_areas(workspace.analysis(CHOICE), threshold)
    files = briefing_files(workspace, CHOICE, JA, threshold)
    deck, names = deck_of(files["pptx"]), {name for name, its in zip(AREAS.names, hidden, strict=True) if its}
    assert "高知市" in names and 2 <= len(names) < 4

    # Directly: expected × ratio, or expected + excess, would be the town's cases.
    rows = [row for sheet in book_of(files["xlsx"]).worksheets[:2] for row in sheet.values]
    rows += [row for each in (*slide_tables(deck), *page_tables(page_of(files["html"]))) for row in each]
    about = [row[1 + at :] for row in rows for at, cell in enumerate(row[:2]) if cell in names]
    assert len(about) >= 3 * len(names)
    assert not any(
        each.isdigit() for row in about for cell in row if "/" not in str(cell) for each in str(cell)
    )
    figures = [row for row in book_of(files["xlsx"]).worksheets[2].values if row[2] in names]
    assert len(figures) == len(names) and {
        cell for row in figures for cell in (row[0], *row[4:11], *row[12:14])
    } == {None}

    # By subtraction: the reference curve, less the areas that are shown, must leave nothing.
    drawn = curves(deck)
    assert drawn and not names & {name for name, _, _ in drawn}
    shown = 100 * table.cases[~hidden].sum(axis=0) / table.examinees[~hidden].sum(axis=0)
    references = [(sex, values) for name, sex, values in drawn if name not in AREAS.names]
    assert references and all(np.allclose(values, shown[sex], atol=0.051) for sex, values in references)

    # By any means: another count, with all published sums kept, gives the very same files.
    cases, partner = table.cases.copy(), np.flatnonzero(hidden)[1]
    cases[0, :, band] += [1, -1]
    cases[partner, :, band] -= [1, -1]
    twin = briefing_files(workspace_of(replace(table, cases=cases)), CHOICE, JA, threshold)
    assert twin["html"] == files["html"]
    assert all(unpacked(twin[kind]) == unpacked(files[kind]) for kind in ("pptx", "xlsx"))
