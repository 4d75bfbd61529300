"""One check-up in the standard XML (HL7 CDA R2, periods 3 and 4), as a row of cells."""

import re
from functools import lru_cache, partial
from typing import Any

from lxml import etree

from mai.geo.postal import town_of_postal_code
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
_NO_RESULTS = (None,) * len(_POSITIONS)

_V3 = "urn:hl7-org:v3"
_DOCUMENT, _CODE, _VALUE = (f"{{{_V3}}}{tag}" for tag in ("ClinicalDocument", "code", "value"))
_SEPARATOR = "\U0010fffd"  # a private character that no register of names uses
_DECLARED_CP932 = re.compile(
    rb"""<\?xml[^>]*encoding=["'](shift.jis|sjis|windows-31j|cp932|ms932)""", re.IGNORECASE
)


class UnreadableError(Exception):
    """Carries a catalogue key only: lxml's own message may quote the file."""


def _header_path() -> str:
    """What is needed from outside the results, as one text: a walk in Python would cost half the parsing."""
    role = "v3:recordTarget/v3:patientRole"
    parts = (
        "v3:code/@code",
        "v3:documentationOf/v3:serviceEvent/v3:effectiveTime/@value",  # the top-level one is the file's
        f"{role}/v3:patient/v3:administrativeGenderCode/@code",
        f"{role}/v3:patient/v3:birthTime/@value",
        f"{role}/v3:addr/v3:postalCode",  # the clinic has one too
        f"{role}/v3:addr",
        *(f"{role}/v3:id[@root='{_OID}{number}']/@extension" for number in (101, 205, 204)),
        f"{role}/v3:patient/v3:name",
    )
    return "concat(" + f", '{_SEPARATOR}', ".join(parts) + ")"


def _result(code: Any) -> Any:
    """The number beside an item's code; failing that an answer, or H or L, with its code system."""
    coded = None
    while (code := code.getnext()) is not None:
        if code.tag == _VALUE:
            if number := code.get(b"value"):
                return number
            if answer := code.get(b"code"):
                coded = answer, code.get(b"codeSystem")
    return coded


class CheckupReader:
    def __init__(self) -> None:
        self._parser = etree.XMLParser(
            resolve_entities=False,
            no_network=True,
            load_dtd=False,
            remove_comments=True,
            remove_blank_text=True,
            collect_ids=False,
        )
        self._header: Any = etree.XPath(
            _header_path(), namespaces={"v3": _V3}, regexp=False, smart_strings=False
        )
        self._has_town = lru_cache(2**12)(town_of_postal_code)

    def _parse(self, data: bytes) -> Any:
        # The standard has no DTD, and without one there is no entity to expand or fetch.
        if b"<!DOCTYPE" in data.replace(b"\0", b""):  # in UTF-16 too
            raise UnreadableError("records.xml_doctype")
        try:
            if _DECLARED_CP932.match(data):  # libxml2 refuses 髙 and ① under that name
                data = data.decode("cp932").partition("?>")[2].encode()
            root: Any = etree.fromstring(data, self._parser)
        except (etree.LxmlError, ValueError):
            raise UnreadableError("records.xml_broken") from None
        if root.getroottree().docinfo.internalDTD is not None:  # in some rarer encoding
            raise UnreadableError("records.xml_doctype")
        return root

    def row(self, data: bytes) -> list[Any] | None:
        """None for any other XML: an index, a claim, a schema or a record of guidance."""
        root = self._parse(data)
        kind, exam, sex, birth, postal_code, address, insurer, card, *others = self._header(root).split(
            _SEPARATOR
        )
        if kind != _CHECKUP or root.tag != _DOCUMENT:
            return None
        address = "" if self._has_town(postal_code) else address.replace(postal_code, "", 1)
        # A household shares the card's numbers.
        person = card and f"{hash((insurer, card, birth, *others)) % 2**64}"
        row = [postal_code, address, insurer, sex, birth, exam, person, *_NO_RESULTS]
        for code in root.iter(_CODE):  # lxml finds an attribute sooner by its name in bytes
            at = _POSITIONS.get(code.get(b"code"))
            if at and not row[at] and code.getparent().get(b"negationInd") not in ("true", "1"):
                row[at] = _result(code)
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
