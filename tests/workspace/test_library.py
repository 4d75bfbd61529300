from dataclasses import replace

import pytest

from mai.domain.problems import Message
from mai.domain.questionnaire import question_key
from mai.readers.ndb.title import identified
from mai.workspace.request import Request, resolve_choice
from mai.workspace.store import Choice, Workspace
from tests.files import EN, as_xlsx, ndb_body, ndb_rows, read

AREAS = [["北海道"], ["青森県"]]
SUPPER, SNACKS = (
    "夕食後に間食をとることが週に3回以上ある",
    "朝昼夕の3食以外に間食や甘い飲み物を摂取していますか",
)


def question(number, wording, year):
    body = [row for row in ndb_body(AREAS) if row[1] != "101以上"]
    for row, answer in zip(body, ["はい", "いいえ"] * 2, strict=True):
        row[1] = answer
    title = f"特定健診 標準的な質問票（質問項目{number}） {wording}　：{year}年度"
    return read(as_xlsx(ndb_rows(body, title)), str(year))


def measured(item, year, size):
    return read(
        as_xlsx(ndb_rows(ndb_body(AREAS, size), f"特定健診（{item})：{year}年度")), f"{item} {year} {size}"
    )


@pytest.mark.parametrize(
    ("number", "wording", "answers", "year", "key"),
    [
        ("13", "この1年間で体重の増減が±3kg以上あった", 2, 2017, "q13_2008"),
        ("13", "食事をかんで食べる時の状態はどれにあてはまりますか", 3, 2018, "q13"),
        ("13", "", 2, 2016, "q13_2008"),
        ("8", "現在、たばこを習慣的に吸っている。", 2, 2021, "q8"),
        ("8", "現在、たばこを習慣的に吸っていますか。", 3, 2024, "q8_2024"),
        ("18", "お酒（日本酒、焼酎、ビール、洋酒など）を飲む頻度はどのくらいですか", 8, 2024, "q18_2024"),
        ("22", "生活習慣の改善について、これまでに特定保健指導を受けたことがありますか", 2, 2022, "q22_2024"),
        ("9", "毎日歯をみがきますか。", 2, 2030, "q9:毎日歯をみがきますか"),
    ],
)
def test_a_question_is_known_by_its_wording_and_answers(number, wording, answers, year, key):
    assert question_key(number, wording, answers, year) == key


def test_questions_under_one_number_share_no_trend_but_answer_to_it():
    workspace = Workspace().adding(
        [question(16, SUPPER, 2016), question(16, SUPPER, 2017), question(16, SNACKS, 2018)]
    )
    assert list(workspace.every_year(Choice("q16_2008", 2017, "prefecture"))) == [2016, 2017]
    assert list(workspace.every_year(Choice("q16", 2018, "prefecture"))) == [2018]
    assert "not the same question" in EN.problem(workspace.problems[-1])

    def chosen(workspace, **request):
        choice = resolve_choice(workspace, Request(**request), None, lambda problems: None)
        return choice.item, choice.year

    assert chosen(workspace, item="q16") == chosen(workspace) == ("q16", 2018)
    assert chosen(workspace, item="q16", year=2016) == ("q16_2008", 2016)
    assert (
        chosen(workspace.without("2018"), item="q16")
        == chosen(workspace, item="q16_2008")
        == ("q16_2008", 2017)
    )


def test_a_table_saved_under_a_bare_number_is_identified_by_its_title():
    assert identified(replace(question(16, SUPPER, 2017).tables[0], item="q16")).item == "q16_2008"


def test_the_choice_of_coverage_holds_across_years_and_items():
    sizes = [
        ("γ-GT", 2021, 100),
        ("γ-GT", 2021, 4000),
        ("γ-GT", 2020, 3900),
        ("γ-GT", 2020, 90),
        ("γ-GT", 2015, 80),
    ]
    workspace = Workspace().adding(
        [measured(*each) for each in [*sizes, ("GOT", 2021, 110), ("GOT", 2021, 4100)]]
    )

    def files(results):
        return [
            each.key if isinstance(each, Message) else each.counts.source.file for each in results.values()
        ]

    wide = Choice("ggt", 2021, "prefecture", cutoffs=(("ast", ">=51"),))
    narrow = replace(wide, file="γ-GT 2021 100")
    assert files(workspace.every_year(wide)) == ["ndb.other_people", "γ-GT 2020 3900", "γ-GT 2021 4000"]
    assert files(workspace.every_year(narrow)) == ["γ-GT 2015 80", "γ-GT 2020 90", "γ-GT 2021 100"]
    assert files(workspace.every_item(wide)) == ["γ-GT 2021 4000", "GOT 2021 4100"]
    assert files(workspace.every_item(narrow)) == ["γ-GT 2021 100", "GOT 2021 110"]
    assert EN(workspace.file_label(workspace.table(narrow))) == "Basic only: γ-GT 2021 100"
    assert "γ-GT 2021 100 (28,252) does not" in EN.problem(workspace.problems[0])


def test_the_real_pairs_are_told_apart(shared):
    names = ["ndb_more/001258739", "ndb/001260940", "ndb_more/001258908", "faults/ndb_q22_reworded"]
    workspace = Workspace().adding(read((shared / f"{name}.xlsx").read_bytes(), name) for name in names)
    assert workspace.items() == ["hemoglobin", "q22", "q22_2024"]
    assert workspace.narrow_files == {names[0]}
