"""Reading a table with the user's answers, and seeing what was asked."""

import math

import pytest

from mai.readers.answers import Answers
from mai.readers.formats.input_file import InputFile
from mai.readers.inquiry import Inquiries
from mai.readers.tables.count_table import read_deaths
from tests.files import as_csv, counts_of, read


def inquiries_with(answers):
    return Inquiries(Answers({key.replace("_", "-"): value for key, value in answers.items()}))


def answering(data, **answers):
    return read(data, inquiries=inquiries_with(answers))


def asked(loaded):
    """{key: default} for each open question."""
    return {question.key: question.value for question in loaded.read_as.questions}


def deaths_from(*files, **answers):
    """What was read, and {key: default} for each open question."""
    inquiries = inquiries_with(answers)
    given = [InputFile(f"file{n}", f if isinstance(f, bytes) else as_csv(f)) for n, f in enumerate(files)]
    loaded = read_deaths(given, inquiries)
    return loaded, {q.key: q.value for layout in inquiries.layouts.values() for q in layout.questions}


AGES = [(age, f"{age}～{age + 4}歳") for age in range(40, 75, 5)]
TOWNS = {"20201": "長野市", "20202": "松本市", "20203": "上田市", "33202": "倉敷市"}
HEAD = ["市区町村名", "年齢階級", "受診者数", "該当者数"]


def examined(code, age):
    return (300 + 410 * list(TOWNS).index(code)) * 2 + (age * 37) % 200


def found(code, age):
    return round(examined(code, age) * (age - 22) / 170) + int(code) % 7


def percent(people, cases):
    return round(100 * cases / people, 3)


def each_band(row):
    """Rows made by `row(town, band, examinees, cases)`."""
    return [
        row(TOWNS[code], band, examined(code, age), found(code, age)) for code in TOWNS for age, band in AGES
    ]


def truth(item="unnamed", year=None, sex="all", codes=TOWNS):
    return {
        (item, year, code, sex, f"{age}-{age + 4}"): (examined(code, age), found(code, age))
        for code in codes
        for age, _ in AGES
    }


OLD_AGES = [(age, f"{age}～{age + 4}歳") for age in range(40, 90, 5)]
PEOPLE = 80_000


def died(age, level=1.0):
    return round(level * PEOPLE * 1e-5 * math.exp((age + 2.5) / 10))


def true_deaths(item="unnamed", year=None, code="", sex="all", level=1.0, years=1):
    return {
        (item, year, code, sex, f"{age}-{age + 4}"): (PEOPLE * years, died(age, level) * years)
        for age, _ in OLD_AGES
    }


def rates_of(loaded):
    """Deaths per person."""
    return {key: deaths / people for key, (people, deaths) in counts_of(loaded).items()}


def true_rates(**about):
    return pytest.approx({key: d / n for key, (n, d) in true_deaths(**about).items()}, rel=1e-3)
