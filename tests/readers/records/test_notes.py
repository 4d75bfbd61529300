"""What a title, a footnote or a sheet of codes says about the records."""

import pytest

from tests.files import as_xlsx, read
from tests.readers.records.test_untidy import HEAD, MAN, answered, asked, by, column

CODED = [[*HEAD, "腹囲"], ["長野市", 1, 50, 87], ["長野市", 2, 50, 87], ["長野市", 2, 51, 70]]
ONE_IS_FEMALE = {"female": (1, 0), "male": (2, 1)}


@pytest.mark.parametrize(
    ("note", "cases"),
    [("※HbA1cはJDS値", 1), ("※JDS値から換算した", 0), ("NGSP値（JDS値＋0.4）", 0)],
)
def test_a_note_on_the_hba1c_scale_is_asked_about(note, cases):
    rows = [[note], *column("HbA1c", 6.2, 5.0)]
    assert (by(read(rows)), asked(read(rows))) == ({"hba1c": (2, cases)}, ["hba1c-scale"])
    assert by(answered(rows, hba1c_scale="ngsp" if cases else "jds")) == {"hba1c": (2, 1 - cases)}


def test_a_note_that_agrees_with_the_scale_asks_nothing():
    assert asked(read([["※HbA1cはNGSP値"], *column("HbA1c", 6.2)])) == []


@pytest.mark.parametrize(
    ("note", "smokers", "treated"),
    [
        ("喫煙 1:吸わない 2:吸う", 1, 2),
        ("服薬(血圧) 1:はい 2:いいえ、喫煙 1:いいえ 2:はい", 1, 2),
        ("※問診は 1:いいえ 2:はい", 1, 1),
    ],
)
def test_a_footnote_gives_the_key_to_answers(note, smokers, treated):
    found = by(read([[*HEAD, "喫煙", "服薬1(血圧)"], *([*MAN, code, code] for code in (1, 1, 2)), [note]]))
    assert found == {"q8": (3, smokers), "q1": (3, treated)}


@pytest.mark.parametrize("note", [["※性別は1が女性、2が男性"], ["凡例", "性別", "1:女", "2:男"]])
def test_a_footnote_gives_the_key_to_the_sexes(note):
    assert by(read([*CODED, note]), "sex") == ONE_IS_FEMALE


def test_a_sheet_of_codes_gives_the_key_to_the_sexes():
    codes = [["項目", "値", "内容"], ["性別", 1, "女"], ["性別", 2, "男"]]
    assert by(read(as_xlsx({"データ": CODED, "説明": codes})), "sex") == ONE_IS_FEMALE


def test_a_sheet_that_counts_the_sexes_is_no_key():
    tally = [["コード", "人数"], ["男", 5], ["女", 7]]
    assert by(read(as_xlsx({"データ": CODED, "集計": tally})), "sex") == {"male": (1, 1), "female": (2, 0)}


@pytest.mark.parametrize("codes", [[888], [998, 999]])
def test_other_codes_for_not_measured(codes):
    loaded = read(column("γ-GTP", 30, 80, *codes * 6))
    assert (by(loaded), asked(loaded)) == ({"ggt": (2, 1)}, [f"nines-ggt-{code}" for code in codes])


def test_grades_do_not_pass_for_results():
    rows = [[*HEAD, "γ-GTP", "収縮期血圧"], *([*MAN, 1 + at % 3, 150] for at in range(30))]
    assert read(rows).failed and asked(read(rows)) == ["grades-D"]
    assert by(answered(rows, grades_D="grades")) == {"sbp": (30, 30)}


@pytest.mark.parametrize(
    ("heading", "values", "question"),
    [
        ("区分", ["今回", "前回"], "past-rows"),
        ("人数", [1, 4], "row-weights"),
        ("区分", ["現在", "過去"], None),
    ],
)
def test_rows_that_may_not_be_one_person_each(heading, values, question):
    rows = [["個人番号", *HEAD, "γ-GTP", heading], *([at, *MAN, 80, each] for at, each in enumerate(values))]
    assert (read(rows).failed, asked(read(rows))) == ((True, [question]) if question else (False, []))
