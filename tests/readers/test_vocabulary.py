import tomllib
from pathlib import Path

import pytest

from mai.readers import vocabulary

FILES = sorted((Path(vocabulary.__file__).parent / "words").glob("*.toml"))


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_every_word_compiles_and_only_a_blank_matches_an_empty_cell(path):
    for section in tomllib.loads(path.read_text(encoding="utf-8")).keys() - {"parts"}:
        for meaning, words in vocabulary.patterns(f"{path.stem}.{section}").items():
            assert bool(words.fullmatch("")) == (meaning == "blank"), (section, meaning)


@pytest.mark.parametrize(
    "heading",
    ["area_code", "Area Code", "AREACODE", "ａｒｅａ－ｃｏｄｅ", "市区町村\nコード", "地域コード（注1）"],
)
def test_spelling_does_not_change_a_meaning(heading):
    assert vocabulary.meaning("common.label", heading) == "area_code"


def test_numbers_keep_their_signs_when_folded():
    assert vocabulary.fold("４０-４４ 歳_HbA1c 6.5") == "40-44歳hba1c 6.5"


def test_text_that_is_not_understood_is_handed_back():
    assert vocabulary.meaning("common.label", "前回 性別") is None
    assert vocabulary.asides("性別（1:女）") == "(1:女)"
    found = vocabulary.understand("性別（前回）", "common.label")
    assert (found.meanings, found.rest) == ({"common.label": "sex"}, "前回")


def test_an_english_word_is_not_found_inside_another():
    assert vocabulary.mention("common.label", "by sex") == "sex"
    assert vocabulary.mention("common.label", "Sussex") is None
