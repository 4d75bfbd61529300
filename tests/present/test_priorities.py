from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from mai.methods.analysis import Settings
from mai.present.priorities import build_priorities
from mai.present.priority_tables import LOOKS, build_grid, priority_columns
from mai.present.priority_words import better_sentence, headline, reference_name, word
from mai.workspace.store import Choice
from tests.builders import workspace_of
from tests.files import EN, JA, as_xlsx, ndb_rows, printed, with_subtotal
from tests.prefectures import levelled, medical_areas, towns

AREAS, CHOICE = towns(4, 16), Choice("liver", 2021, "municipality", focus="39")


def levels(*first):
    return [*first, *np.linspace(0.97, 1.03, len(AREAS) - len(first))]


def named(entries):
    return [(entry.code, entry.item.key) for entry in entries]


def test_her_areas_are_ranked_against_all_and_worded():
    workspace = workspace_of(
        levelled(AREAS, levels(1, 1.3, 0.7, 1, 1.6)), levelled(AREAS, levels(1.2), item="anemia")
    )
    found = build_priorities(workspace, CHOICE)
    assert named(found.findings) == [("39201", "anemia"), ("39202", "liver")]  # the rarer excess first
    # At level 1 an area has 2,660 cases, and the mean level is 1.03.
    assert word(found, found.findings[1], EN).line == (
        "Muroto City: Liver disorder is 1.26× the 20 areas loaded (no. 2 of 20) · +718 people"
        " · mostly men 40–74 · beyond chance (one year)"
    )
    assert "高知市の貧血" in headline(found, JA) and "安芸市の肝機能障害" in better_sentence(found, JA)
    grid = build_grid(found, JA)
    assert grid.areas[:2] == ("高知市", "室戸市") and len(grid.areas) == 4
    assert [cell.text for cell in grid.cells[1]] == ["126↑", "96"]
    assert len({look.sign for shade, look in LOOKS.items() if shade != "blank"}) == 5
    assert named(build_priorities(workspace, replace(CHOICE, focus="")).findings)[1] == ("02201", "liver")
    within = replace(CHOICE, settings=Settings(prefecture="39"))
    assert reference_name(build_priorities(workspace, within), JA) == "高知県"


def test_nothing_stands_out_and_one_area_cannot_be_compared():
    flat = build_priorities(workspace_of(levelled(AREAS, [1] * 20)), CHOICE)
    assert not flat.findings and headline(flat, EN).startswith("Nothing stands out")
    alone = build_priorities(workspace_of(levelled(towns(1), [1])), CHOICE)
    assert headline(alone, EN).startswith("There is nothing to compare with")


def test_implausible_data_never_leads_and_is_marked():
    raised = np.ones((20, 2, 7))
    raised[0, :, 6], raised[1] = [2.9, 4.7], 1.25
    found = build_priorities(workspace_of(levelled(AREAS, raised)), CHOICE)
    assert found.entries[0].code == "39201" and [entry.code for entry in found.findings] == ["39202", "39201"]
    assert "Muroto" in headline(found, EN) and "implausible" in word(found, found.findings[1], EN).line
    assert build_grid(found, EN).cells[-1][0].text.endswith("?")


def test_a_doubt_is_in_the_title_and_the_headline():
    before, now = levelled(AREAS, levels(1.3), year=2020), levelled(AREAS, levels(1.3))
    before.examinees[0, :, 6] *= 2
    before.cases[0, :, 6] *= 2
    found = build_priorities(workspace_of(before, now), CHOICE)
    assert found.findings[0].doubts == ("changed_examinees",)
    assert headline(found, JA).endswith("［要確認］") and word(found, found.findings[0], EN).title.endswith(
        "[in doubt]"
    )


def test_a_finding_says_in_how_many_years_it_held():
    tables = [
        levelled(AREAS, levels(level), year=year)
        for year, level in ((2019, 1), (2020, 1.3), (2021, 1.3), (2022, 1))
    ]
    found = build_priorities(workspace_of(*tables), CHOICE)
    assert word(found, found.findings[0], EN).verdict == "high in 2 of 3 years"


def test_concealed_areas_lose_every_figure_and_their_rank():
    table = levelled(AREAS, levels(1.4, 1.3, 1.2))
    table.cases[0, 1, 0] = 3
    columns = priority_columns(build_priorities(workspace_of(table), CHOICE, hide_below=10), EN)
    frame = pd.DataFrame(columns).set_index("area_code")
    figures = [
        "examinees",
        "cases",
        "expected",
        "excess",
        "ratio",
        "ratio_low",
        "ratio_high",
        "rank",
        "z",
        "item_rank",
    ]
    assert frame.loc["39201", figures].isna().all() and "Withheld" in frame.loc["39201", "note"]
    assert frame["rank"].dropna().tolist() == [1, 2]


def test_the_command_counts_the_unfavourable_answer(tmp_path, run_mai):
    body = [
        [area if answer == "はい" else None, answer, *with_subtotal([people] * 7) * 2]
        for area, exercising in (("高知県", 100), ("青森県", 300))
        for answer, people in (("はい", exercising), ("いいえ", 500 - exercising))
    ]
    title = "特定健診　標準的な質問票（質問項目10）1回30分以上の運動を週2日以上実施：2021年度"
    (path := tmp_path / "q10.xlsx").write_bytes(as_xlsx(ndb_rows(body, title)))
    for options in ((), ("--cutoff", "はい")):
        code, output, messages = run_mai("priorities", path, *options, "--out", tmp_path / "ranked.csv")
        assert code == 0, messages
        first = printed(output).iloc[0]
        assert first[["area_code", "cases", "expected", "rank"]].tolist() == ["39", 5600, 4200, 1]
        assert ("favourable side" in messages) == bool(options)
    assert (tmp_path / "ranked.csv").read_text(encoding="utf-8-sig") == output
    assert printed(run_mai("priorities", path, "--area", "02")[1])["area_code"].tolist() == ["02"]
    assert run_mai("priorities", path, "--area", "99")[0] == 2
    path.write_bytes(as_xlsx(ndb_rows(body, title.replace("1回30分以上の運動", "入浴"))))
    code, _, messages = run_mai("priorities", path)
    assert code == 2 and "unfavourable one is not known" in messages


@pytest.mark.usefixtures("shared")
@pytest.mark.parametrize(("focus", "code", "item"), [("39", "3901", "hba1c"), ("02", "0204", "q18")])
def test_real_flags_are_among_the_first_findings(focus, code, item):
    found = build_priorities(medical_areas(), Choice("ggt", 2021, "medical_area", focus=focus))
    assert len(found.items) == 17 and len(found.findings) <= 10 and reference_name(found, JA) == "全国"
    assert found.findings[named(found.findings).index((code, item))].group == "HL"


def test_the_command_on_real_workbooks_explains_nishimorokata(shared, run_mai):
    files = [shared / "ndb" / f"{name}.xlsx" for name in ("001258732", "001258738")]
    frame = printed(run_mai("priorities", *files, "--focus", "45")[1])
    assert " ".join(frame.columns[:15]) == (
        "area_code area_name item year examinees cases expected excess ratio ratio_low ratio_high"
        " mai group doubts rank"
    )
    assert frame["rank"].tolist() == list(range(1, 15)) and frame["z"].is_monotonic_decreasing
    row = frame.set_index(["area_name", "item"]).loc["西諸", "hba1c"]
    assert row["group"] == "HL" and row["ratio_low"] < 100 and "weights all ages equally" in row["note"]
