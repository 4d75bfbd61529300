import numpy as np
import pytest

from mai.domain.ages import AgeBand
from mai.domain.areas import Areas
from mai.domain.counts import Source
from mai.domain.items import describe
from mai.domain.values import ValueTable, counts_the_favourable, cutoff_note, default_cutoff
from mai.present.names import cutoff_name, item_name, year_name
from tests.files import EN, JA

PRESSURES = ("140以上", "130以上140未満", "130未満")


def value_table(item, labels):
    def both(value):
        return {"male": value, "female": value}

    people = np.ones((1, len(labels), 1))
    areas = Areas("prefecture", ("01",), ("北海道",), ("01",))
    return ValueTable(
        item,
        2021,
        areas,
        (AgeBand(40, 45),),
        both(labels),
        both(people),
        both(people[..., 0]),
        Source("test"),
    )


@pytest.mark.parametrize(
    ("item", "labels", "usual", "unfavourable", "guidance", "referral"),
    [
        ("sbp", PRESSURES, ">=140", ">=140", ">=130", ">=140"),
        (
            "glucose",
            ("126以上", "110以上126未満", "100以上110未満", "100未満"),
            ">=110",
            ">=110",
            ">=100",
            ">=126",
        ),
        ("q8", ("はい", "いいえ"), "はい", "はい", "はい", "はい"),
        ("q10", ("はい", "いいえ"), "はい", "いいえ", "いいえ", "いいえ"),
        ("q20", ("はい", "いいえ"), "はい", "いいえ", "いいえ", "いいえ"),
        ("q13", ("1", "2", "3"), None, "2|3", "2|3", "2|3"),
        ("q19", ("1合未満", "1~2合未満", "2~3合未満", "3合以上"), None, *["2~3合未満|3合以上"] * 3),
        ("our own", ("はい", "いいえ"), "はい", "はい", "はい", "はい"),
    ],
)
def test_each_set_gives_its_cutoff(item, labels, usual, unfavourable, guidance, referral):
    table = value_table(item, labels)
    assert default_cutoff(table) == usual
    found = [default_cutoff(table, name) for name in ("unfavourable", "guidance", "referral")]
    assert found == [unfavourable, guidance, referral]
    assert cutoff_note(table, "guidance") is None


def test_an_official_limit_that_cannot_be_used_is_said():
    coarse = value_table("sbp", ("140以上", "140未満"))
    assert default_cutoff(coarse, "guidance") == ">=140"
    assert "inside a band" in EN(cutoff_note(coarse, "guidance"))
    hdl = value_table("hdl", ("40未満", "40以上"))
    assert default_cutoff(hdl, "referral") == "<40" and not describe("hdl").referral
    assert "do not cover HDL" in EN(cutoff_note(hdl, "referral"))


def test_kinds_and_treatment():
    kinds = [describe(item).kind for item in ("hba1c", "q1", "q18", "q4", "q22", "むし歯")]
    assert kinds == ["measured", "medication", "habit", "history", "other", "other"]
    hiding = [
        item
        for item in ("ldl", "sbp", "ggt", "q1", "bp_or_medication")
        if describe(item).treatment_hides_cases
    ]
    assert hiding == ["ldl", "sbp"]


def test_a_cutoff_on_the_good_side_is_recognised():
    good = [("q10", "はい"), ("q8", "いいえ"), ("hdl", ">=40"), ("sbp", "<130")]
    others = [("q10", "いいえ"), ("hdl", "<40"), ("q18", "毎日|時々"), ("むし歯", "はい"), ("sbp", "")]
    assert [pair for pair in good + others if counts_the_favourable(*pair)] == good


def test_names():
    for t in (JA, EN):
        short = {item_name(f"q{number}", t, short=True) for number in range(1, 23)}
        assert len(short) == 22 and not any(character.isdigit() for name in short for character in name)
    assert cutoff_name(">=6.5", JA, "hba1c") == "6.5%以上"
    assert cutoff_name("<40", EN, "hdl") == "< 40 mg/dL"
    assert cutoff_name("2|3", JA, "q13") == "「かみにくいことがある、ほとんどかめない」"
    assert cutoff_name("毎日", EN, "q18") == "“daily”"
    years = [year_name(year, JA) for year in (2021, 2019, 2018)]
    assert years == ["令和3年度（2021年度）", "令和元年度（2019年度）", "平成30年度（2018年度）"]
    assert (year_name(2021, JA, short=True), year_name(2021, EN)) == ("令和3年度", "FY2021")
