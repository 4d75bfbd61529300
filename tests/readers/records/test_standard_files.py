"""The standard XML and FKAC167."""

import datetime as dt

import pytest

from mai.readers.answers import Answers
from mai.readers.inquiry import Inquiries
from mai.readers.records import xml_files
from mai.readers.records.criteria import built_in
from tests.files import as_csv, counts_of, printed, read, said
from tests.readers.records.invented import (
    TOWNS,
    as_fkac167,
    as_plain_csv,
    as_xml,
    as_zip,
    invent,
    observation,
)
from tests.readers.records.test_checkups import totals

PEOPLE = list(invent(150))
ONE = PEOPLE[0] | {"town": TOWNS[0]}
INSURERS = {f"area-{insurer[2:]}": town for town, _, _, insurer in TOWNS}
GGT, HDL = "3B090000002327101", "3F070000002327101"


def towns(loaded):
    return {code for table in loaded.tables for code in table.areas.codes}


def number(value):
    return f'<value xsi:type="PQ" value="{value}"/>'


def coded(code, system="2.16.840.1.113883.5.83"):
    return f'<value xsi:type="CD" code="{code}" codeSystem="{system}"/>'


@pytest.mark.parametrize("criteria", [built_in(), built_in("guidance", age_at="exam"), built_in("2007")])
def test_the_same_people_in_every_form_give_the_same_counts(criteria, monkeypatch):
    monkeypatch.setattr(xml_files, "_BATCH_FILES", 64)
    expected = counts_of(read(as_plain_csv(PEOPLE), criteria=criteria))
    for data in (
        as_zip(as_xml(person, 3) for person in PEOPLE),
        as_zip(as_xml(person, 4) for person in PEOPLE),
        as_fkac167(PEOPLE),
    ):
        loaded = read(data, criteria=criteria, inquiries=Inquiries(Answers(INSURERS)))
        assert counts_of(loaded) == expected
        assert not loaded.read_as.questions and {problem.severity for problem in loaded.problems} == {"info"}


def test_those_counts_are_what_the_people_have():
    counts = counts_of(read(as_zip(map(as_xml, PEOPLE)), criteria=built_in("guidance")))
    tests = {
        "ggt": (["ggt"], lambda p: p["ggt"] >= 51),
        "egfr": (["egfr"], lambda p: p["egfr"] < 60),
        "q8": (["q8"], lambda p: p["q8"]),
        "q18": (["q18"], lambda p: p["q18"]),
        "bp_or_medication": (["sbp", "dbp", "q1"], lambda p: p["sbp"] >= 130 or p["dbp"] >= 85 or p["q1"]),
    }
    for item, (needed, is_case) in tests.items():
        expected = {}
        for person in (each for each in PEOPLE if None not in map(each.get, needed)):
            start = (2024 - person["birth"].year - (person["birth"].month > 3)) // 5 * 5
            key = (
                item,
                2023,
                person["town"][0],
                ["male", "female"][person["sex"] - 1],
                f"{start}-{start + 4}",
            )
            examinees, cases = expected.get(key, (0, 0))
            expected[key] = (examinees + 1, cases + is_case(person))
        assert {key: pair for key, pair in counts.items() if key[0] == item and pair[0]} == expected


def test_zips_folders_and_wildcards_add_up_and_count_nobody_twice(run_mai, tmp_path):
    (tmp_path / "all.csv").write_bytes(as_plain_csv(PEOPLE[:30]))
    (folder := tmp_path / "received").mkdir()
    (folder / "april.zip").write_bytes(as_zip(map(as_xml, PEOPLE[:12])))
    (folder / "may.zip").write_bytes(as_zip(map(as_xml, PEOPLE[10:25])))
    (folder / "counts.csv").write_text(
        "area_code,age_band,examinees,cases\n20201,40-44,9,1\n", encoding="utf-8"
    )
    for at, person in enumerate(PEOPLE[25:30]):
        (folder / f"h{at}.xml").write_bytes(as_xml(person))
    expected = printed(run_mai("tabulate", tmp_path / "all.csv")[1])
    for given in ([folder], [folder / "*.zip", folder / "*.xml"]):
        code, output, errors = run_mai("tabulate", *given, "--out", tmp_path / "out.csv")
        assert (code, output) == (0, "") and "same person. (2 files" in errors
        found = printed((tmp_path / "out.csv").read_text(encoding="utf-8-sig"))
        assert found.pop("note").notna().all() and found.equals(expected)
    assert run_mai("tabulate", folder, "--out", folder / "counts.csv")[0] == 2


@pytest.mark.parametrize(
    ("entries", "expected"),
    [
        ([observation(GGT, coded("H") + number(1200))], {"ggt": (1, 1)}),
        ([observation(GGT, coded("H")), observation(HDL, coded("L"))], {"ggt": (1, 1), "hdl": (1, 1)}),
        (
            [observation(GGT, number(90), ' negationInd="true"'), observation(HDL, number(50))],
            {"hdl": (1, 0)},
        ),
        (
            [observation("9A751000000000001", number(150)), observation("9A752000000000001", number(130))],
            {"sbp": (1, 0)},
        ),
        ([observation("3D045000001906202", number(6.1))], {"hba1c": (1, 1)}),
        ([observation("3F015129902327101", number(160))], None),
        ([observation("9N736000000000011", coded(2, "1.2.392.200119.6.24060"))], {"q8": (1, 0)}),
        (
            [observation("9N736000000000011", coded(1, "1.2.3")), observation(HDL, number(50))],
            {"hdl": (1, 0)},
        ),
    ],
)
def test_results(entries, expected):
    loaded = read(as_xml(ONE, entries=entries))
    assert totals(loaded) == expected if expected else loaded.failed


@pytest.mark.parametrize(
    ("postal_code", "address", "insurer", "town"),
    [
        ("390-0874", "長野県長野市", "00200014", "20202"),
        ("", "長野県長野市架空町", "00200014", "20201"),
        ("498-0000", "三重県桑名郡木曽岬町", "00200014", "24303"),
        ("", "", "39202015", "20201"),
    ],
)
def test_the_town_is_by_postal_code_then_address_then_insurer(postal_code, address, insurer, town):
    assert towns(read(as_xml(ONE | {"town": ("", postal_code, address, insurer)}))) == {town}


def test_people_without_a_town_are_left_out_unless_it_is_given():
    lost = PEOPLE[9] | {"town": ("", "", "秘密町9", "00200014")}
    data = as_zip(map(as_xml, [ONE, ONE | {"card": 77}, lost]))
    assert towns(read(data)) == {"20201"} and "gives a municipality; left out. (h000002.xml)" in said(
        read(data)
    )
    assert towns(read(data, inquiries=Inquiries(Answers({"area": "20203"})))) == {"20201", "20203"}
    assert [question.key for question in read(as_xml(lost)).read_as.questions] == ["area-200014"]


def test_bad_files_are_left_out_and_nobody_is_quoted(tmp_path):
    (secret := tmp_path / "secret.txt").write_text("380-0837", encoding="utf-8")
    good = as_xml(ONE, entries=[observation(GGT, number(90))])

    def with_entity(declaration):
        doctype = f"?><!DOCTYPE ClinicalDocument [<!ENTITY e {declaration}>]>".encode()
        return good.replace(b"380-0837", b"&e;").replace(b"?>", doctype)

    documents = [
        good[:900],
        with_entity(f'SYSTEM "{secret.as_uri()}"'),
        with_entity('"380-0837"').decode().replace("UTF-8", "UTF-16").encode("utf-16"),
        as_xml(ONE, kind=21),
        as_xml(ONE | {"sex": 7, "birth": dt.date(1961, 2, 3)}),
        as_xml(ONE | {"card": 5}, entries=[observation(GGT, number(77777))]),
        good,
    ]
    loaded = read(as_zip(documents))
    assert totals(loaded) == {"ggt": (1, 1)}
    for finding in (
        "damaged; left out. (h000000.xml)",
        "DOCTYPE",
        "(2 files",
        "the sex",
        "2 XML files that are not",
    ):
        assert finding in said(loaded)
    assert not any(word in repr(loaded) for word in ("カクウ", "架空町", "1961", "77777", "380-0837"))
    assert "山田" not in repr(read(good[:900], name="山田太郎.xml").problems)


def test_a_damaged_member_of_the_zip_does_not_stop_the_rest():
    data = bytearray(as_zip(map(as_xml, PEOPLE[:3])))
    data[data.index(b"h000001.xml") + 300] ^= 0xFF
    loaded = read(bytes(data))
    assert counts_of(loaded) == counts_of(read(as_plain_csv(PEOPLE[:3:2])))
    assert "damaged; left out. (h000001.xml)" in said(loaded)


def test_xml_in_shift_jis():
    text = as_xml(ONE | {"name": "髙①"}).decode().replace("UTF-8", "Shift_JIS")
    assert totals(read(text.encode("cp932"))) == totals(read(as_xml(ONE)))


def test_the_shared_sample(shared):
    counts = counts_of(read((shared / "xml" / "invented_checkup.xml").read_bytes()))
    assert {key: pair for key, pair in counts.items() if pair[0]} == {
        (item, 2024, "01100", "female", "60-64"): (1, item != "q8")
        for item in ("alt", "sbp", "ggt", "egfr", "q8")
    }


def test_each_insurer_is_asked_about_and_its_number_is_no_municipal_code(run_mai, tmp_path):
    assert {question.key for question in read(as_fkac167(PEOPLE)).read_as.questions} == set(INSURERS)
    assert towns(read(as_fkac167(PEOPLE, insurer="39202015"))) == {"20201"}
    (path := tmp_path / "FKAC167.csv").write_bytes(as_fkac167(PEOPLE, insurer="00011002"))
    code, output, errors = run_mai("tabulate", path)
    assert (code, output) == (2, "") and "--area CODE" in errors and "011002" in errors
    for area in ("20201", "202011", "長野市"):
        code, output, errors = run_mai("tabulate", path, "--area", area)
        assert set(printed(output)["area_name"]) == {"長野市"} and "Warning" not in errors
    assert run_mai("tabulate", path, "--area", "府中市")[0] == 2


def test_files_without_an_area_can_each_be_given_a_town(run_mai, tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.csv").write_bytes(as_csv([["性別", "年齢", "BMI"], ["男", 50, 30]]))
    answers = ("--area", "20201", "--answer", "area@b.csv=20202")
    table = printed(run_mai("tabulate", tmp_path, *answers)[1])
    assert table.groupby("area_code")["cases"].sum().to_dict() == {"20201": 1, "20202": 1}


def test_a_numbered_person_in_two_files_of_one_town_is_counted_once(run_mai, tmp_path):
    for name in "ab":
        (tmp_path / f"{name}.csv").write_bytes(as_csv([["id", "性別", "年齢", "BMI"], [1, "男", 50, 30]]))
    assert printed(run_mai("tabulate", tmp_path, "--area", "20201")[1])["cases"].sum() == 1


def test_an_area_that_nobody_needs_is_not_taken_for_a_filter(run_mai, tmp_path):
    (path := tmp_path / "r.csv").write_bytes(as_plain_csv(PEOPLE[:5]))
    assert "--area was not used" in run_mai("tabulate", path, "--area", "20201")[2]


def test_twins_on_one_card_are_two_people():
    twins = [
        as_xml(ONE | {"name": name}, entries=[observation(GGT, number(90))]) for name in ("甲", "乙", "甲")
    ]
    assert totals(read(as_zip(twins))) == {"ggt": (2, 2)}
