"""One check-up in the standard XML (HL7 CDA R2, periods 3 and 4), as a row of cells."""

import re
from functools import partial
from typing import Any

from lxml import etree

from mai.readers import cells
from mai.readers.records import codings, results
from mai.readers.records.criteria import QUESTIONS
from mai.readers.records.dates import day_number
from mai.readers.records.fields import Field, Form, home_of, sex_of

# Item codes (JLAC10), best first: その他 before the second and first pressure, and a measured waist first.
_CODES = {
    "ast": "3B035000002327201 3B035000002399901",
    "alt": "3B045000002327201 3B045000002399901",
    "ggt": "3B090000002327101 3B090000002399901",
    "sbp": "9A755000000000001 9A752000000000001 9A751000000000001",
    "dbp": "9A765000000000001 9A762000000000001 9A761000000000001",
    "total_cholesterol": "3F050000002327101 3F050000002327201 3F050000002399901",
    "ldl": "3F077000002327101 3F077000002327201 3F077000002399901 3F077000002391901",
    "hdl": "3F070000002327101 3F070000002327201 3F070000002399901",
    "tg": "3F015000002327101 3F015000002327201 3F015000002399901",
    "casual_tg": "3F015129902327101 3F015129902327201 3F015129902399901",
    "glucose": "3D010000001926101 3D010000002227101 3D010000001927201 3D010000001999901",
    "casual_glucose": "3D010129901926101 3D010129902227101 3D010129901927201 3D010129901999901",
    "hba1c": "3D046000001906202 3D046000001920402 3D046000001927102 3D046000001999902 "
    "3D045000001906202 3D045000001920402 3D045000001927102 3D045000001999902",
    "bmi": "9N011000000000001",
    "waist": "9N016160100000001 9N016160200000001 9N016160300000001",
    "hemoglobin": "2A030000001930101",
    "creatinine": "3C015000002327101 3C015000002399901",
    "egfr": "8A065000002391901",
    "q1": "9N701000000000011",
    "q2": "9N706000000000011",
    "q3": "9N711000000000011",
    "q8": "9N736000000000011",
    "q18": "9N786000000000011",
}
_JDS = "3D045"
_OID = "1.2.392.200119.6."
# How many answers each code system has: period 4 added some under the same item codes. 1 is yes, or daily.
_ANSWERS = {f"{_OID}2003": 2, f"{_OID}24060": 3, f"{_OID}2005": 3, f"{_OID}24040": 8}
_CHECKUP = "10"

# A row: these, then one cell for each item code.
_HEAD = (POSTAL_CODE, ADDRESS, INSURER, SEX, BIRTH, EXAM, PERSON) = range(7)
_POSITIONS = {code: at for at, code in enumerate(" ".join(_CODES.values()).split(), start=len(_HEAD))}
_BLANK: list[Any] = [None] * (len(_HEAD) + len(_POSITIONS))

_V3 = "{urn:hl7-org:v3}"
_DOCUMENT, _OBSERVATION, _CODE, _VALUE = (
    _V3 + tag for tag in ("ClinicalDocument", "observation", "code", "value")
)
_DECLARED_CP932 = re.compile(
    rb"""<\?xml[^>]*encoding=["'](shift.jis|sjis|windows-31j|cp932|ms932)""", re.IGNORECASE
)


class UnreadableError(Exception):
    """Carries a catalogue key only: lxml's own message may quote the file."""


def new_parser() -> Any:
    return etree.XMLParser(
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        remove_comments=True,
        collect_ids=False,
        remove_blank_text=True,
    )


def _parse(data: bytes, parser: Any) -> Any:
    # The standard has no DTD, and without one there is no entity to expand or fetch.
    if b"<!DOCTYPE" in data.replace(b"\0", b""):  # UTF-16 too
        raise UnreadableError("records.xml_doctype")
    try:
        if _DECLARED_CP932.match(data):  # libxml2 refuses 髙 and ① under that name
            root = etree.fromstring(data.decode("cp932").partition("?>")[2], parser)
        else:
            root = etree.fromstring(data, parser)
    except (etree.LxmlError, ValueError):
        raise UnreadableError("records.xml_broken") from None
    if root.getroottree().docinfo.internalDTD is not None:  # in some rarer encoding
        raise UnreadableError("records.xml_doctype")
    return root


def _child(element: Any, *tags: str) -> Any:
    for tag in tags:
        element = None if element is None else next(element.iterchildren(_V3 + tag), None)
    return element


def _attribute(element: Any, name: str) -> str | None:
    return None if element is None else element.get(name)


def _read_patient(role: Any, row: list[Any]) -> None:
    numbers, name = {}, ""
    for part in role:
        tag = part.tag
        if tag == f"{_V3}id":
            numbers[part.get("root")] = part.get("extension")
        elif tag == f"{_V3}addr":
            postal_code = _child(part, "postalCode")
            row[POSTAL_CODE] = None if postal_code is None else postal_code.text
            row[ADDRESS] = "".join(part.itertext()).replace(row[POSTAL_CODE] or "", "", 1)
        elif tag == f"{_V3}patient":
            details = {detail.tag: detail for detail in part}
            row[SEX] = _attribute(details.get(f"{_V3}administrativeGenderCode"), "code")
            row[BIRTH] = _attribute(details.get(f"{_V3}birthTime"), "value")
            name = getattr(details.get(f"{_V3}name"), "text", "")
    row[INSURER] = numbers.get(f"{_OID}101")
    if number := numbers.get(f"{_OID}205"):  # a household shares it
        row[PERSON] = f"{hash((row[INSURER], numbers.get(f'{_OID}204'), number, row[BIRTH], name)) % 2**64}"


def _result(observation: Any) -> Any:
    """Its number; failing that its code, which is an answer or H or L, with the code's system."""
    coded = None
    for value in observation.iterchildren(_VALUE):
        if number := value.get("value"):
            return number
        if code := value.get("code"):
            coded = code, value.get("codeSystem")
    return coded


def read_checkup(data: bytes, parser: Any) -> list[Any] | None:
    """None for any other XML: an index, a claim, a schema or a record of guidance."""
    root = _parse(data, parser)
    if root.tag != _DOCUMENT or _attribute(_child(root, "code"), "code") != _CHECKUP:
        return None
    row = _BLANK.copy()
    if (role := _child(root, "recordTarget", "patientRole")) is not None:
        _read_patient(role, row)
    row[EXAM] = _attribute(_child(root, "documentationOf", "serviceEvent", "effectiveTime"), "value")
    for code in root.iter(_CODE):
        if at := _POSITIONS.get(code.get("code")):
            observation = code.getparent()
            if observation.get("negationInd") not in ("true", "1") and not row[at]:
                row[at] = _result(observation)
    return row


def _measurement(cell: Any, test: str, is_jds: bool) -> float:
    if isinstance(cell, tuple):
        return results.out_of_range(cell[0], test)
    return results.measurement(cell, test, is_jds=is_jds)


def _answer(cell: Any) -> float:
    if cell is None:
        return float("nan")
    code, system = cell if isinstance(cell, tuple) else ("", "")
    is_known = code.isdecimal() and 1 <= int(code) <= _ANSWERS.get(system, 0)
    return float(int(code) == 1) if is_known else results.UNREADABLE


def _field(test: str, code: str) -> Field:
    measurement = partial(_measurement, test=test, is_jds=code.startswith(_JDS))
    return Field([_POSITIONS[code]], _answer if test in QUESTIONS else measurement)


def _day(cell: str | None) -> float:
    return day_number(cells.date(cell[:8]) if cell and len(cell) >= 8 else None)


def checkup_form() -> Form:
    return Form(
        Field([POSTAL_CODE, ADDRESS, INSURER], home_of),
        Field([SEX], partial(sex_of, codes={"1": codings.MALE, "2": codings.FEMALE})),
        {test: [_field(test, code) for code in codes.split()] for test, codes in _CODES.items()},
        dates={"birth_date": Field([BIRTH], _day), "exam_date": Field([EXAM], _day)},
        person=[PERSON],
        may_have_nines=False,
    )
