"""Invented people, and the forms in which an office receives them."""

import datetime as dt
import io
import random
import zipfile

from tests.files import as_csv

# Municipality, postal code, address, insurer.
TOWNS = [
    ("20201", "380-0837", "長野県長野市架空町1", "00200014"),
    ("20202", "390-0874", "長野県松本市架空町2", "00200022"),
    ("01100", "060-0000", "北海道札幌市中央区架空町3", "00010017"),
]
# Item code, FKAC167's heading, least and greatest value, decimals.
TESTS = {
    "bmi": ("9N011000000000001", "ＢＭＩ", 17, 32, 1),
    "waist": ("9N016160100000001", "腹囲", 65, 98, 1),
    "sbp": ("9A751000000000001", "収縮期血圧", 100, 170, 0),
    "dbp": ("9A761000000000001", "拡張期血圧", 60, 98, 0),
    "tg": ("3F015000002327101", "中性脂肪（トリグリセリド）", 40, 350, 0),
    "hdl": ("3F070000002327101", "ＨＤＬコレステロール", 30, 90, 0),
    "ldl": ("3F077000002327101", "ＬＤＬコレステロール", 60, 190, 0),
    "ast": ("3B035000002327201", "GOT（ＡＳＴ）", 10, 60, 0),
    "alt": ("3B045000002327201", "GPT（ＡＬＴ）", 10, 60, 0),
    "ggt": ("3B090000002327101", "γ-GT(γ-GTP)", 10, 130, 0),
    "glucose": ("3D010000001926101", "空腹時血糖（電位差法）", 80, 140, 0),
    "casual_glucose": ("3D010129901926101", "随時血糖（電位差法）", 80, 160, 0),
    "hba1c": ("3D046000001906202", "ＨｂＡ１ｃ（NGSP値）", 5, 7.5, 1),
    "hemoglobin": ("2A030000001930101", "血色素量", 10.5, 17, 1),
    "creatinine": ("3C015000002327101", "血清クレアチニン", 0.5, 1.7, 2),
    "egfr": ("8A065000002391901", "eGFR", 35, 98, 1),
}
QUESTIONS = {
    "q1": ("9N701000000000011", "服薬１（血圧）"),
    "q2": ("9N706000000000011", "服薬２（血糖）"),
    "q3": ("9N711000000000011", "服薬３（脂質）"),
    "q8": ("9N736000000000011", "喫煙"),
    "q18": ("9N786000000000011", "飲酒"),
}
_NESTED = ("hemoglobin", "creatinine", "egfr")
_OID = "1.2.392.200119.6."


def invent(count, seed=0):
    """Examined in fiscal 2023. One result in ten is missing, and couples share a card's number."""
    dice = random.Random(seed)
    for number in range(count):
        person = {
            "town": dice.choice(TOWNS),
            "card": number // 2 + 1,
            "name": f"カクウ　ヒト{number}",
            "sex": dice.choice((1, 2)),
            "birth": dt.date(1949, 4, 2) + dt.timedelta(dice.randrange(35 * 365)),
            "exam": dt.date(2023, 4, 1) + dt.timedelta(dice.randrange(366)),
        }
        for test, (_, _, least, most, decimals) in TESTS.items():
            person[test] = round(dice.uniform(least, most), decimals or None) if dice.random() > 0.1 else None
        yield person | {key: dice.random() < 0.3 if dice.random() > 0.1 else None for key in QUESTIONS}


def answer_code(person, question, period):
    """The code, and its system."""
    system, last = {("q8", 4): (24060, 3), ("q18", 3): (2005, 3), ("q18", 4): (24040, 8)}.get(
        (question, period), (2003, 2)
    )
    return 1 if person[question] else 2 + person["card"] % (last - 1), f"{_OID}{system}"


def observation(code, inside, attributes=""):
    return (
        f'<observation classCode="OBS" moodCode="EVN"{attributes}><code code="{code}"/>{inside}</observation>'
    )


def _observations(person, period):
    usual = '<low value="1" unit="1"/><high value="2" unit="1"/>'
    usual = f'<observationRange><value xsi:type="IVL_PQ">{usual}</value></observationRange>'
    usual = f"<referenceRange>{usual}</referenceRange>"
    for test, (code, *_) in TESTS.items():
        if person.get(test) is not None:
            entry = observation(code, f'<value xsi:type="PQ" value="{person[test]}" unit="1"/>{usual}')
        elif person["card"] % 2:
            entry = observation(code, "", ' negationInd="true"')
        else:
            entry = observation(code, f'<value xsi:type="PQ" nullFlavor="NI"/>{usual}')
        group = '<observation><code nullFlavor="NA"/><entryRelationship>{}</entryRelationship></observation>'
        yield group.format(entry) if test in _NESTED else entry
    for question, (code, _) in QUESTIONS.items():
        if person.get(question) is not None:
            answer, system = answer_code(person, question, period)
            yield observation(code, f'<value xsi:type="CD" code="{answer}" codeSystem="{system}"/>')


def as_xml(person, period=4, entries=None, kind=10):
    _, postal_code, address, insurer = person["town"]
    postal_code = f"<postalCode>{postal_code}</postalCode>" if postal_code else ""
    body = "\n".join(f"<entry>{each}</entry>" for each in entries or _observations(person, period))
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<ClinicalDocument xmlns="urn:hl7-org:v3" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
<code code="{kind}" codeSystem="{_OID}1001"/>
<effectiveTime value="20250601"/>
<recordTarget><patientRole>
<id extension="{insurer}" root="{_OID}101"/>
<id extension="記" root="{_OID}204"/>
<id extension="{person["card"]}" root="{_OID}205"/>
<addr>{postal_code}{address}</addr>
<patient><name>{person["name"]}</name>
<administrativeGenderCode code="{person["sex"]}"/><birthTime value="{person["birth"]:%Y%m%d}"/></patient>
</patientRole></recordTarget>
<author><assignedAuthor><representedOrganization>
<addr><postalCode>100-0001</postalCode>東京都千代田区</addr>
</representedOrganization></assignedAuthor></author>
<documentationOf><serviceEvent>
<effectiveTime value="{person["exam"]:%Y%m%d}"/></serviceEvent></documentationOf>
<component><structuredBody><component><section><code code="01010"/>
{body}
</section></component></structuredBody></component>
</ClinicalDocument>""".encode()


def as_zip(documents, target=None):
    """As a clinic sends it, with an index and a schema."""
    target = target or io.BytesIO()
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("root/root/ix08_V08.xml", '<?xml version="1.0"?><index/>')
        archive.writestr("root/root/XSD/hc08_V08.xsd", '<?xml version="1.0"?><schema/>')
        for number, document in enumerate(documents):
            archive.writestr(f"root/root/DATA/h{number:06}.xml", document)
    return target.getvalue() if isinstance(target, io.BytesIO) else target


def _results(person, period):
    answers = ["" if person[key] is None else answer_code(person, key, period)[0] for key in QUESTIONS]
    return [*("" if person[test] is None else person[test] for test in TESTS), *answers]


def as_fkac167(people, insurer=None):
    tests = [heading for _, heading, *_ in (*TESTS.values(), *QUESTIONS.values())]
    head = ["保険者番号", "被保険者証番号", "生年月日元号", "生年月日", "性別", "健診実施年月日", *tests]
    more = [
        "ＨｂＡ１ｃ（JDS値）",
        "収縮期血圧",
        "服薬確認者（血圧）",
        "飲酒量",
        "既往歴",
        "既往歴",
        "ＨＬＢＭＩ",
        "ＨＬ収縮期血圧",
    ]
    rows = [
        [
            insurer or person["town"][3],
            person["card"],
            3,
            f"{person['birth'].year - 1925}{person['birth']:%m%d}",
            person["sex"],
            f"{person['exam']:%Y%m%d}",
            *_results(person, 3),
            *["", "", 1, 1, 1, "架空", "", ""],
        ]
        for person in people
    ]
    return as_csv([["1", "FKAC167", "20240601"], head + more, ["1"], *rows, ["3"]], "cp932")


def as_plain_csv(people):
    head = ["area_code", "sex", "birth_date", "exam_date", *TESTS, *QUESTIONS]
    return as_csv([head, *([p["town"][0], p["sex"], p["birth"], p["exam"], *_results(p, 4)] for p in people)])
